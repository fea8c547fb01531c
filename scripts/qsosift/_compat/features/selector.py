"""The selector's features of one light curve.

None is an epoch count, date, position, mean magnitude or raw error. Stored models depend on these
definitions: add a feature under a new name rather than change one.

Curves are cleaned as in the paper. A visit is the weighted mean of exposures within 68 minutes.
Gains are differences of ln L. They, the wavelet levels and the skewnesses are stored as asinh.

wavelet_16d, wavelet_64d, wavelet_256d, wavelet_1024d
    2 tau (Slepian variance - noise term), in units of 0.001 mag^2.
wavelet_slope_short, wavelet_slope_long, wavelet_slope_raw
    The rise from 16 to 256 d and from 64 to 1024 d; the log-log slope with the noise left in.
car1_log_tau, car1_log_sigma2, car1_gain
    The CAR(1) fit, and its gain over white noise.
red_log_tau, red_log_rms, red_to_white, white_excess
    CAR(1) plus white noise of a free level, fitted to the visits; and the log of that white
    variance over the quoted one.
red_gain, red_over_fast, red_evidence
    That model's gain at tau >= 90 d over white noise, and over tau <= 8 d; the gain summed over
    usual quasar amplitudes.
fast_power, slow_power, slow_log_period
    The best Lomb-Scargle peak at periods of 0.14 to 20 d, without daily aliases, and beyond 20 d.
fast_over_red, slow_over_red
    Each sinusoid's gain less red_gain.
night_to_total, night_to_season
    The log of the variance within visits over that between visits, and between half-years.
    Missing with under 10 repeat exposures.
log_rms, season_share, von_neumann
    The visits' scatter, its share between half-years, and the log of successive differences
    over it.
skewness, kurtosis, rise_asymmetry
    The shape of the magnitudes' distribution, and the skewness of the steps between visits.
"""

import math

import numpy as np

from qsosift._compat.features.band_shapes import USUAL_LOG_RMS
from qsosift._compat.features.periodogram import best_periods
from qsosift._compat.features.red_noise import likelihood_grid
from qsosift._compat.features.visits import Visits, average_visits
from qsosift.curves.gate import Curve
from qsosift.estimators.car1 import best_car1
from qsosift.estimators.wavelet import measure_wavelet_variance

WAVELET_SCALES = (16, 64, 256, 1024)  # days
FEATURES = (
    *(f"wavelet_{scale}d" for scale in WAVELET_SCALES),
    "wavelet_slope_short", "wavelet_slope_long", "wavelet_slope_raw",
    "car1_log_tau", "car1_log_sigma2", "car1_gain",
    "red_gain", "red_evidence", "red_over_fast", "red_log_tau", "red_log_rms", "red_to_white",
    "white_excess",
    "fast_power", "fast_over_red", "slow_power", "slow_over_red", "slow_log_period",
    "log_rms", "night_to_total", "night_to_season", "season_share", "von_neumann",
    "skewness", "kurtosis", "rise_asymmetry",
)  # fmt: skip

_TAUS = np.array([2.0, 8, 30, 90, 250, 700, 2000])  # days
_QUASAR_LIKE = _TAUS > 50
_RATIOS = np.append(0, np.geomspace(0.05, 1000, 11))  # of red to white variance
_SEASON = 182.63  # days
_FAINTEST_VARIANCE = 1e-3  # mag^2; where the wavelet features turn from logarithmic to linear
Features = dict[str, float]


def variability_features(curve: Curve) -> list[float]:
    """FEATURES of a cleaned curve. Those that compare exposures within a night may be NaN."""
    visits = average_visits(curve)
    red_gain, red = _red_noise(visits)
    values = _wavelets(curve) | _car1(curve) | red | _periodicity(visits, red_gain)
    values |= _scatter(visits) | _shape(curve, visits)
    return [float(values[name]) for name in FEATURES]


def _wavelets(curve: Curve) -> Features:
    """Beyond the scales that a curve has, the nearest one stands in."""
    measured = measure_wavelet_variance(curve)
    excess = 2 * measured.tau * (measured.variance - measured.noise_variance)
    log_tau = np.log(measured.tau)
    grid = np.interp(np.log(WAVELET_SCALES), log_tau, np.arcsinh(excess / _FAINTEST_VARIANCE))
    offset = log_tau - log_tau.mean()
    return {
        **{f"wavelet_{scale}d": value for scale, value in zip(WAVELET_SCALES, grid, strict=True)},
        "wavelet_slope_short": grid[2] - grid[0],
        "wavelet_slope_long": grid[3] - grid[1],
        "wavelet_slope_raw": offset @ np.log(measured.variance + 1e-30) / (offset @ offset),
    }


def _car1(curve: Curve) -> Features:
    fit = best_car1(curve)
    return {
        "car1_log_tau": math.log10(fit.tau),
        "car1_log_sigma2": math.log10(fit.sigma2),
        "car1_gain": math.asinh(fit.log_likelihood - fit.white_log_likelihood),
    }


def _red_noise(visits: Visits) -> tuple[float, Features]:
    """CAR(1) plus white noise of a free level, so that misquoted errors cannot mislead it.

    Also returns the gain in ln L of a quasar-like tau over white noise alone.
    """
    noise = visits.weight.mean() / visits.weight
    log_likelihood, white = likelihood_grid(visits.time, visits.mag, noise, _TAUS, _RATIOS)
    gain = log_likelihood - log_likelihood[0, 0]
    posterior = np.exp(gain - gain.max())[:, 1:]
    posterior /= posterior.sum()
    log_white = np.vdot(posterior, np.log10(white[:, 1:]))
    log_ratio = posterior.sum(axis=0) @ np.log10(_RATIOS[1:])
    red_gain = gain[_QUASAR_LIKE].max()
    log_rms = np.log10(white[:, 1:] * _RATIOS[1:]) / 2
    log_prior = -0.5 * ((log_rms - USUAL_LOG_RMS[0]) / USUAL_LOG_RMS[1]) ** 2
    evidence = np.logaddexp.reduce((gain[:, 1:] + log_prior)[_QUASAR_LIKE], axis=None)
    return red_gain, {
        "red_gain": math.asinh(red_gain),
        "red_evidence": math.asinh(evidence),
        "red_over_fast": math.asinh(red_gain - gain[:2].max()),
        "red_log_tau": posterior.sum(axis=1) @ np.log10(_TAUS),
        "red_log_rms": np.vdot(posterior, log_rms),
        "red_to_white": log_ratio,
        "white_excess": log_white - math.log10(visits.weight @ visits.variance),
    }


def _periodicity(visits: Visits, red_gain: float) -> Features:
    fast, slow = best_periods(visits)
    fast_gain, slow_gain = (
        -0.5 * (len(visits.time) - 3) * math.log1p(-peak.power) for peak in (fast, slow)
    )
    return {
        "fast_power": fast.power,
        "fast_over_red": math.asinh(fast_gain - red_gain),
        "slow_power": slow.power,
        "slow_over_red": math.asinh(slow_gain - red_gain),
        "slow_log_period": -math.log10(slow.frequency),
    }


def _scatter(visits: Visits) -> Features:
    total = visits.weight @ visits.mag**2
    _, season = np.unique(visits.time // _SEASON, return_inverse=True)
    season_weight = np.bincount(season, visits.weight)
    between = (np.bincount(season, visits.weight * visits.mag) ** 2 / season_weight).sum()
    within = visits.within + 1e-6 * total
    return {
        "log_rms": math.log10(total) / 2,
        "night_to_total": math.log10(within / total),
        "night_to_season": math.log10(within / (between + 1e-3 * total)),
        "season_share": between / total,
        "von_neumann": math.log10(np.mean(np.diff(visits.mag) ** 2) / visits.mag.var()),
    }


def _shape(curve: Curve, visits: Visits) -> Features:
    standard = (curve.mag - curve.mag.mean()) / curve.mag.std()
    squares, steps = standard**2, np.diff(visits.mag)
    return {
        "skewness": math.asinh(squares @ standard / len(curve)),
        "kurtosis": math.log10(squares @ squares / len(curve)),
        "rise_asymmetry": math.asinh(np.mean(steps**2 * steps) / np.mean(steps**2) ** 1.5),
    }
