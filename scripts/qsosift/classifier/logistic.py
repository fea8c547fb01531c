"""Logistic regression with an offset, which scikit-learn lacks and classifying must not import."""

import numpy as np
from scipy.special import expit

from qsosift.arrays import Flags, Floats


def logistic_regression(
    design: Floats,
    outcome: Flags | Floats,
    weight: Floats,
    ridge: float,
    offset: Floats | float = 0.0,
) -> Floats:
    """The slopes in log odds = offset + design @ slopes, under a Gaussian prior of precision
    `ridge`. Newton's method, with limited steps."""
    slopes = np.zeros(design.shape[1])
    for _ in range(30):
        p = expit(offset + design @ slopes)
        gradient = design.T @ (weight * (outcome - p)) - ridge * slopes
        hessian = design.T * (weight * p * (1 - p)) @ design + ridge * np.eye(len(slopes))
        step = np.linalg.solve(hessian, gradient)
        largest = np.abs(step).max()
        slopes += step / max(1.0, 2 * largest)
        if largest < 1e-6:
            break
    return slopes
