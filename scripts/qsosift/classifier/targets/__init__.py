"""From classified sources to a list for an observer."""
