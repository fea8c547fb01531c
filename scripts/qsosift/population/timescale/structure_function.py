"""A line through the structure function at short lags. Its intercept is the fast variance."""

from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.errors import UnusableCurveError

_FEWEST_PAIRS = 8
_WIDEST_EXTRAPOLATION = 4.0  # the lags' mean over their spread
_TYPICAL_TAU = 500.0  # days; gives the line the slight curvature of a typical quasar
_HALF_WEIGHT_LAG = 30.0  # days


class Line(NamedTuple):
    """Half the mean squared difference between nights, against their lag."""

    jump: float  # mag^2 at zero lag: the variance that is uncorrelated from night to night
    slope: float  # mag^2/day: the slow variability


class NightPairs:
    """The pairs of nights up to `longest_lag` days apart, and a weighted line through them.

    The line is linear in the products, so its mean over objects is free of bias.
    """

    def __init__(self, time: Floats, longest_lag: float) -> None:
        partners = (
            np.searchsorted(time, time + longest_lag, side="right") - np.arange(len(time)) - 1
        )
        self._first = np.repeat(np.arange(len(time)), partners)
        starts = np.repeat(np.cumsum(partners) - partners, partners)
        self._second = self._first + 1 + np.arange(len(self._first)) - starts
        if len(self._first) < _FEWEST_PAIRS:
            raise UnusableCurveError("too_few_nights", "too few nights lie close together")
        lag = time[self._second] - time[self._first]
        growth = -_TYPICAL_TAU * np.expm1(-lag / _TYPICAL_TAU)
        weight = (1 + lag / _HALF_WEIGHT_LAG) ** -2.0
        weight /= weight.sum()
        centre = weight @ growth
        spread = weight @ (growth - centre) ** 2
        if centre**2 > _WIDEST_EXTRAPOLATION**2 * spread:
            raise UnusableCurveError("too_few_nights", "the lags between nights are all alike")
        self._to_slope = weight * (growth - centre) / spread
        self._to_jump = weight - centre * self._to_slope

    def line(self, mag: Floats, other: Floats | None = None) -> Line:
        """With `other`, a second band on the same nights, the line of their covariance."""
        other = mag if other is None else other
        change = (mag[self._second] - mag[self._first]) * (other[self._second] - other[self._first])
        return Line(self._to_jump @ change / 2, self._to_slope @ change / 2)

    def noise_jump(self, variance: Floats) -> float:
        """The jump that independent errors of these variances give on average."""
        return float(self._to_jump @ (variance[self._first] + variance[self._second]) / 2)
