"""The `qsosift` command. A command imports its libraries only when it runs."""
