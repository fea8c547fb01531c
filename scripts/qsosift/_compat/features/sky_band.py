"""The sky features of one band's light curve."""

import math
from typing import NamedTuple

import numpy as np

from qsosift._compat.features import band_shapes as shape
from qsosift._compat.features.shapes import INNOVATIONS, POWER, STRUCTURE, measure_shapes
from qsosift.arrays import Floats, upper_median
from qsosift.curves.gate import Curve
from qsosift.errors import UnusableCurveError
from qsosift.kernels import nightly

# Not shared with today's features, so that tuning those cannot change a stored model.
MIN_NIGHTS = 6
NIGHT_GAP, _LONGEST_NIGHT = 0.4, 0.6  # days
_TAUS = np.array([1.5, 5, 15, 45, 120, 300, 800, 2500])  # days
_RATIOS = np.append(0, np.geomspace(0.04, 3000, 13))  # of red to white variance

# Gains in ln L add up over bands. The other features are averaged.
GAINS = ("red_gain", "red_evidence", "slow_over_fast", "long_over_month")
SHAPES = (
    "log_tau", "log_tau_spread", "log_red_rms", "log_drift", "red_to_white", "white_excess",
    *(f"miss_{name}" for name in INNOVATIONS), *STRUCTURE,
    "spike_share", "within_excess", "within_to_white", *POWER,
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
    mag, noise, spikes = shape.without_spikes(raw, variance, typical, reach)
    weight = 1 / noise
    weight /= weight.sum()

    # The white noise has a free level, so that misquoted errors cannot mislead the fit.
    grid = nightly.red_noise_grid(time, mag, noise, _TAUS, _RATIOS)
    gains, red, (tau, red_variance, white, level) = shape.red_noise_shapes(grid, _TAUS, _RATIOS)
    innovations, smooth = nightly.innovations(time, mag - level, white * noise, tau, red_variance)
    measured = measure_shapes(time, mag, ordered - median, smooth, weight, white)
    shapes = (
        *red,
        math.log10(white / typical),
        *shape.miss_shapes(innovations),
        *measured.structure,
        spikes / len(mag),
        math.log10(within[0] + 1e-3),
        math.log10(within[1] / white + 1e-3),
        *measured.power,
    )
    information, error = len(time) / (typical + 0.02**2), upper_median(curve.mag_err)
    return BandMeasurement(gains, shapes, information, time, mag, smooth, weight, median, error)


def nightly_means(curve: Curve) -> tuple[Floats, Floats, Floats, tuple[float, float]]:
    """Time, mag and variance; and the variance within nights, over the quoted one and in mag^2."""
    time, mag, variance, chi2, squares = shape.average_nights(
        *curve.arrays, NIGHT_GAP, _LONGEST_NIGHT
    )
    repeats = len(curve) - len(time)
    within = (chi2 / repeats, squares / repeats) if repeats >= 8 else (math.nan, math.nan)
    return time, mag, variance, within
