"""The features of one band's light curve. docs/classifier.md defines each.

None is an epoch count, date, position, mean magnitude or raw error. Stored models depend on these
definitions: add a feature under a new name rather than change one.
"""

import math
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.nights import NIGHT_GAP
from qsosift.errors import UnusableCurveError
from qsosift.kernels import band_shapes as shape
from qsosift.kernels import nightly

MIN_NIGHTS = 6
_LONGEST_NIGHT = 0.6  # days; an unbroken run, as from space, is cut into pieces this long
_TAUS = np.array([1.5, 5, 15, 45, 120, 300, 800, 2500])  # days
_RATIOS = np.append(0, np.geomspace(0.04, 3000, 13))  # of red to white variance
_LAG_EDGES = np.array([0.0, 6, 25, 100, 400, 1e5])  # days
_LAGS = ("days", "weeks", "months", "year", "years")
_FASTEST, _SLOW = 0.125, 0.025  # per day

# Gains in ln L add up over bands. The other features are averaged.
GAINS = ("red_gain", "red_evidence", "slow_over_fast", "long_over_month")
SHAPES = (
    "log_tau", "log_tau_spread", "log_red_rms", "log_drift", "red_to_white", "white_excess",
    "miss_skewness", "miss_kurtosis", "miss_memory", "miss_clustering", "miss_bulk",
    *(f"variance_{lag}" for lag in _LAGS), *(f"share_{lag}" for lag in _LAGS),
    "rise_weeks", "rise_months", "trend",
    "log_rms", "log_core", "von_neumann", "inner_skew", "outer_skew", "bright_tail", "faint_tail",
    "core_share", "slow_skewness", "slow_kurtosis", "slow_concentration", "step_concentration",
    "log_brightest", "log_faintest", "spike_share", "within_excess", "within_to_white",
    "slow_power", "slow_cycles", "slow_sharpness", "fast_power",
)  # fmt: skip


class BandMeasurement(NamedTuple):
    gains: shape.Values
    shapes: shape.Values  # NaN for those that the sampling does not allow
    information: float  # how well the band can show a quasar, from its nights and errors
    time: Floats  # of the nights
    mag: Floats  # less their median, and without lone spikes
    smooth: Floats  # the slow part of that
    weight: Floats
    median: float
    median_err: float


def measure_band(curve: Curve) -> BandMeasurement:
    """Raises `UnusableCurveError` if the nights are too few, or all alike."""
    time, raw, variance, within = nightly_means(curve)
    if len(time) < MIN_NIGHTS:
        raise UnusableCurveError("too_few_visits", f"{len(time)} nights, of {MIN_NIGHTS} needed")
    ordered = np.sort(raw)
    if ordered[-1] - ordered[0] < 1e-9:
        raise UnusableCurveError("constant", "every night has the same magnitude")
    median, typical = float(ordered[round((len(raw) - 1) / 2)]), upper_median(variance)
    raw -= median
    reach = 3 * max(upper_median(np.abs(raw - np.concatenate([raw[2:3], raw[:-1]]))), 1e-4)
    mag, noise, spikes = nightly.without_spikes(raw, variance, typical, reach)
    weight = 1 / noise
    weight /= weight.sum()

    # The white noise has a free level, so that misquoted errors cannot mislead the fit.
    grid = nightly.red_noise_grid(time, mag, noise, _TAUS, _RATIOS)
    gains, red, (tau, red_variance, white, level) = shape.red_noise_shapes(grid, _TAUS, _RATIOS)
    innovations, smooth = nightly.innovations(time, mag - level, white * noise, tau, red_variance)
    offset, residual, total, trend = shape.detrend(time, mag, weight)
    moments = nightly.lag_moments(time, mag, weight, _LAG_EDGES)
    variances, shares, rises = shape.lag_shapes(moments, total, white).tolist()
    step = 1 / (2.5 * min(max(float(time[-1] - time[0]), 200), 6000))
    power = nightly.fourier_power(offset, residual, step, int(_FASTEST / step))
    shapes = (
        *red,
        math.log10(white / typical),
        *shape.innovation_shapes(innovations),
        *variances,
        *shares,
        *rises[1:3],
        trend,
        *shape.distribution_shapes(mag, smooth, ordered - median, total),
        spikes / len(mag),
        math.log10(within[0] + 1e-3),
        math.log10(within[1] / white + 1e-3),
        *shape.power_shapes(power, int(_SLOW / step), total),
    )
    information, error = len(time) / (typical + 0.02**2), upper_median(curve.mag_err)
    return BandMeasurement(gains, shapes, information, time, mag, smooth, weight, median, error)


def nightly_means(curve: Curve) -> tuple[Floats, Floats, Floats, tuple[float, float]]:
    """Time, mag and variance; and the variance within nights, over the quoted one and in mag^2."""
    time, mag, variance, chi2, squares = nightly.average_nights(
        *curve.arrays, NIGHT_GAP, _LONGEST_NIGHT
    )
    repeats = len(curve) - len(time)
    within = (chi2 / repeats, squares / repeats) if repeats >= 8 else (math.nan, math.nan)
    return time, mag, variance, within


def upper_median(values: Floats) -> float:
    ordered = values.copy()
    ordered.sort()
    return float(ordered[len(ordered) // 2])
