"""The words for a method's verdict on an object."""

import numpy as np
from numpy.typing import ArrayLike

QSO, NOT_QSO, AMBIGUOUS, UNKNOWN = "qso", "not_qso", "ambiguous", ""
THRESHOLD = 0.5  # a probability above it selects


def verdicts(selected: ArrayLike, known: ArrayLike) -> np.ndarray:
    """QSO or NOT_QSO where the method has what it needs, and UNKNOWN elsewhere."""
    return np.where(known, np.where(selected, QSO, NOT_QSO), UNKNOWN)


def from_probability(p_qso: ArrayLike) -> np.ndarray:
    return verdicts(np.greater(p_qso, THRESHOLD), np.isfinite(p_qso))
