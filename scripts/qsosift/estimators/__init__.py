"""Estimators of one light curve: arrays in, a small result out, no I/O."""
