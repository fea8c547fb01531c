"""Exposures taken together, averaged into visits."""

from dataclasses import dataclass

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.errors import UnusableCurveError

# Days. Short beside a star's period, and not round, so that rounded times do not fall on its edge.
VISIT_LENGTH = 0.04713
MIN_VISITS = 6


@dataclass(frozen=True)
class Visits:
    """Exposures minutes apart share their weather and their phase, so they count as one."""

    time: Floats  # days since the first epoch
    mag: Floats  # less the weighted mean
    variance: Floats  # mag^2, from the quoted errors
    weight: Floats  # sums to 1; flatter than 1/variance, since errors are often misquoted
    within: float  # mag^2: the variance of exposures about their visit; NaN if too few repeat


def average_visits(curve: Curve) -> Visits:
    """Raises `UnusableCurveError` if the visits are too few, or all alike."""
    time = curve.time - curve.time[0]
    visit = _visit_numbers(time)
    if visit[-1] + 1 < MIN_VISITS:
        raise UnusableCurveError(
            "too_few_visits", f"{visit[-1] + 1} separate visits, where {MIN_VISITS} are needed"
        )
    precision = curve.mag_err**-2.0
    variance = 1 / np.bincount(visit, precision)
    mag = np.bincount(visit, precision * curve.mag) * variance
    if np.ptp(mag) < 1e-9:
        raise UnusableCurveError("constant", "every visit has the same magnitude")
    repeats = len(time) - len(mag)
    within = ((curve.mag - mag[visit]) ** 2).sum() / repeats if repeats >= 10 else np.nan
    weight = 1 / (variance + np.median(variance))
    weight /= weight.sum()
    middle = np.bincount(visit, precision * time) * variance
    return Visits(middle, mag - weight @ mag, variance, weight, within)


def _visit_numbers(time: Floats) -> Ints:
    """A gap starts a new visit, and an unbroken run is cut into visits of VISIT_LENGTH."""
    after_gap = np.append(True, time[1:] - time[:-1] > VISIT_LENGTH)
    run_start = np.maximum.accumulate(np.where(after_gap, time, 0.0))
    piece = (time - run_start) // VISIT_LENGTH
    return np.cumsum(after_gap | np.append(True, piece[1:] != piece[:-1])) - 1
