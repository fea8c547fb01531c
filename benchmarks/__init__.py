"""Measurements of speed, scale and calibration. None of them is a test."""

import os

# One thread on both sides of every ratio. This must come before NumPy is imported.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"
