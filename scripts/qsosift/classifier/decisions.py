"""The words for a method's verdict on an object, and the methods' names."""

import numpy as np
from numpy.typing import ArrayLike

QSO, NOT_QSO, AMBIGUOUS, UNKNOWN = "qso", "not_qso", "ambiguous", ""
THRESHOLD = 0.5  # a probability above it selects

BASELINE = "All quasars (baseline)"
VARIABILITY_METHODS = {
    "sf": "SF, S10 region",
    "sf_svm": "SF, SVM",
    "car1": "CAR(1) region",
    "car1_strict": "CAR(1), stricter tau",
    "bb11": "BB11, published",
    "bb11_fitted": "BB11, fitted",
    "swv": "SWV, published laws",
    "swv_refitted": "SWV, refitted laws",
}
COLOUR_METHODS = {
    "mateos": "Mateos",
    "stern": "Stern",
    "assef_r90": "Assef R90",
    "assef_r75": "Assef R75",
    "assef_c90": "Assef C90",
    "assef_c75": "Assef C75",
}
LEARNERS = {
    "random_forest": "Random forest",
    "extra_trees": "Extra trees",
    "adaboost": "AdaBoost",
    "gradient_boosting": "Gradient boosting",
}


def verdicts(selected: ArrayLike, known: ArrayLike) -> np.ndarray:
    """QSO or NOT_QSO where the method has what it needs, and UNKNOWN elsewhere."""
    return np.where(known, np.where(selected, QSO, NOT_QSO), UNKNOWN)


def from_probability(p_qso: ArrayLike) -> np.ndarray:
    return verdicts(np.greater(p_qso, THRESHOLD), np.isfinite(p_qso))
