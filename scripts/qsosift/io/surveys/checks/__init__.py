"""Checks that a table holds no more than its layout accounts for. Most refuse it on failure."""
