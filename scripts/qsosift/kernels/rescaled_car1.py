"""CAR(1) with errors that are wrong by an unknown factor: its fit, and the power in its residuals.

The covariance is factor^2 (ratio exp(-|dt|/tau) + diag(error^2)). For given tau and ratio the best
factor has a closed form, so the search is in two dimensions. The mean is marginalised.
"""

import math
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.kalman_filter import chi_squared, decays, filter_curve, likelihood_terms
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    LANE_OFFSETS,
    Lanes,
    as_lanes,
    largest_lane,
    maximum,
    minimum,
    splat,
)
from qsosift.kernels.search import global_maximiser

_LOG_TAU_MAX = math.log(1e5)
_TAU_GRID_POINTS = 10
_RATIO_STEPS = (2.4, 0.6, 0.15, 0.04)  # in ln(ratio); each grid spans two steps of the last


class _Series(NamedTuple):
    gaps: Floats  # days to the next epoch
    mag: Floats
    weight: Floats  # 1/error^2
    mean_noise: float  # the mean of error^2
    lowest: float  # bounds of factor^2
    highest: float


@helper
def _log_likelihood(series: _Series, decay: Floats, ratio: Lanes) -> tuple[Lanes, Lanes]:
    """ln L up to a constant at the best factor^2, and that factor^2."""
    state, log_determinant = likelihood_terms(series.mag, series.weight, decay, ratio)
    chi2, freedom = chi_squared(state), len(decay) - 1.0
    scale = minimum(maximum(chi2 / freedom, splat(series.lowest)), splat(series.highest))
    log_determinant += log(state.one_one) + freedom * log(scale)
    return -0.5 * (chi2 / scale + log_determinant), scale


@helper
def _profile(log_tau: float, _: float, series: _Series) -> tuple[float, float]:
    """The best ln L at this tau and its ln(ratio), by ever finer grids of eight ratios."""
    tau = math.exp(log_tau)
    decay, offsets = np.exp(series.gaps * (-1 / tau)), as_lanes(LANE_OFFSETS)[0]
    # Start where the process gains as much variance in a mean gap as the noise has.
    log_ratio = math.log(series.mean_noise / -math.expm1(-2 * series.gaps.mean() / tau))
    best = 0.0
    for step in _RATIO_STEPS:
        values = _log_likelihood(series, decay, exp(log_ratio + step * offsets))[0]
        lane = largest_lane(values)
        best, log_ratio = values[lane], log_ratio + step * offsets[lane]
    return best, log_ratio


_maximise = global_maximiser(_profile, tolerance=3e-2)


@kernel
def maximum_likelihood(
    time: Floats, mag: Floats, mag_err: Floats, shortest_tau: float, lowest: float, highest: float
) -> tuple[float, float, float]:
    """tau (days), sigma^2 (mag^2/day), and the errors' factor, from `lowest` to `highest`."""
    gaps = np.append(time[1:] - time[:-1], 0.0)
    noise = mag_err**2
    series = _Series(gaps, mag - mag.mean(), 1 / noise, noise.mean(), lowest**2, highest**2)
    grid = np.linspace(math.log(shortest_tau), _LOG_TAU_MAX, _TAU_GRID_POINTS)
    _, log_tau, log_ratio = _maximise(grid, 0.0, series)
    tau, ratio = math.exp(log_tau), math.exp(log_ratio)
    scale = _log_likelihood(series, np.exp(-gaps / tau), splat(ratio))[1][0]
    return tau, 2 * ratio * scale / tau, math.sqrt(scale)


@kernel
def residual_power(
    time: Floats, mag: Floats, mag_err: Floats, tau: float, sigma2: float, probe: float
) -> float:
    """m'PKPm / tr(PK), in O(N): a curve's power on the timescale `probe` over its expectation.

    P is the model's inverse covariance with the mean projected out, and K is exp(-|dt|/probe).
    Numerator less denominator is twice the score for adding a process of covariance K.
    """
    count, decay, fading = len(time), decays(time, tau), decays(time, probe)
    _, precision, gain = filter_curve(mag, mag_err, decay, 0.5 * tau * sigma2)
    gain *= decay  # carried to the next epoch
    carry = decay - gain

    # The smoother's backward pass gives the inverse covariance, a row of it summed at each step.
    trace = later = row = 0.0
    for i in range(count - 1, -1, -1):
        trace += precision[i] + gain[i] ** 2 * later - 2 * gain[i] * fading[i] * row
        row = precision[i] + carry[i] * (fading[i] * row - gain[i] * later)
        later = precision[i] + carry[i] ** 2 * later

    ones = _solve(np.ones(count), precision, gain, carry)
    residual = _solve(mag - mag[0], precision, gain, carry)
    residual -= ones * (residual.sum() / ones.sum())
    return _quadratic_form(residual, fading) / (trace - _quadratic_form(ones, fading) / ones.sum())


@helper
def _solve(values: Floats, precision: Floats, gain: Floats, carry: Floats) -> Floats:
    """The inverse covariance times `values`."""
    result, state, later = np.empty(len(values)), 0.0, 0.0
    for i in range(len(values)):
        result[i] = precision[i] * (values[i] - state)
        state = carry[i] * state + gain[i] * values[i]
    for i in range(len(values) - 1, -1, -1):
        result[i], later = result[i] - gain[i] * later, result[i] + carry[i] * later
    return result


@helper
def _quadratic_form(values: Floats, fading: Floats) -> float:
    total = earlier = 0.0
    for i in range(len(values)):
        total += values[i] * (values[i] + 2 * earlier)
        earlier = fading[i] * (earlier + values[i])
    return total
