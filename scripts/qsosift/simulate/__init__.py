"""Simulated light curves and surveys. Nothing made here is evidence about quasars."""
