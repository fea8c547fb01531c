"""For the sky features: one band's structure function, distribution and periodogram."""

from typing import NamedTuple

import numpy as np

from qsosift._compat.features import band_shapes
from qsosift.arrays import Floats
from qsosift.kernels import nightly

_LAG_EDGES = np.array([0.0, 6, 25, 100, 400, 1e5])  # days
_LAGS = ("days", "weeks", "months", "year", "years")
_FASTEST, _SLOW = 0.125, 0.025  # per day
INNOVATIONS = ("skewness", "kurtosis", "memory", "clustering", "bulk")
STRUCTURE = (
    *(f"variance_{lag}" for lag in _LAGS), *(f"share_{lag}" for lag in _LAGS),
    "rise_weeks", "rise_months", "trend",
    "log_rms", "log_core", "von_neumann", "inner_skew", "outer_skew", "bright_tail", "faint_tail",
    "core_share", "slow_skewness", "slow_kurtosis", "slow_concentration", "step_concentration",
    "log_brightest", "log_faintest",
)  # fmt: skip
POWER = ("slow_power", "slow_cycles", "slow_sharpness", "fast_power")


class Shapes(NamedTuple):
    structure: band_shapes.Values  # as named in STRUCTURE
    power: band_shapes.Values  # as named in POWER


def measure_shapes(
    time: Floats, mag: Floats, ordered: Floats, smooth: Floats, weight: Floats, white: float
) -> Shapes:
    """`mag` is about the median and clipped, `ordered` the same unclipped and sorted, and `smooth`
    its slow part. The weights sum to 1, and `white` is the noise's variance in mag^2."""
    offset, residual, total, trend = band_shapes.detrend(time, mag, weight)
    moments = nightly.lag_moments(time, mag, weight, _LAG_EDGES)
    variances, shares, rises = band_shapes.lag_shapes(moments, total, white).tolist()
    distribution = band_shapes.distribution_shapes(mag, smooth, ordered, total)
    step = 1 / (2.5 * min(max(float(time[-1] - time[0]), 200), 6000))
    power = nightly.fourier_power(offset, residual, step, int(_FASTEST / step))
    return Shapes(
        (*variances, *shares, *rises[1:3], trend, *distribution),
        band_shapes.power_shapes(power, int(_SLOW / step), total),
    )
