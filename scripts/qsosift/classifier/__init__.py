"""The classifier, in order: features/, training_set/, training/, model files, calibration/ to a
survey, prediction, and its summary and report."""
