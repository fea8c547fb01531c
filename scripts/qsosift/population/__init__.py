"""Statistics of whole populations of quasars."""
