"""The estimators applied to chunks of objects. Every object keeps its row, with a status."""
