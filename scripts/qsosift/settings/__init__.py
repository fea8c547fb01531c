"""The schema of config.yaml, a module per stage. These modules import nothing heavy."""
