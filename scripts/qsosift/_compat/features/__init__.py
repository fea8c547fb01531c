"""Frozen feature sets. Stored models depend on these definitions, so they never change."""
