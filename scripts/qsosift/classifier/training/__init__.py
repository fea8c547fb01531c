"""From a training set to a calibrated model, and to its scores out of fold."""
