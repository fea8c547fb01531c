"""The CAR(1) likelihood by Kalman filter, eight variances at a time, and its fit and posterior.

`variance` is the process's long-term variance, tau sigma^2 / 2. The mean is marginalised under
a flat prior.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel, routine
from qsosift.kernels.kalman_filter import chi_squared, decays, filter_curve, likelihood_terms
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    LANE_OFFSETS,
    WIDTH,
    Lanes,
    aligned_zeros,
    as_lanes,
    largest_lane,
    splat,
    zeros,
)
from qsosift.kernels.quadrature import posterior_integrator
from qsosift.kernels.reductions import mean, span_above
from qsosift.kernels.search import global_maximiser

PRIOR_SHAPE = 1.5
_TAU_GRID_STEP = 0.55  # in ln(tau)
_FINE_STEP = 0.15  # in ln(amplitude)
# Row k holds the coefficients, highest first, of the polynomial that is 1 at lane k alone.
_LAGRANGE = np.linalg.inv(np.vander(LANE_OFFSETS[0])).T.copy()


class _Series(NamedTuple):
    gaps: Any  # days to the next epoch, padded to whole lanes
    decay: Any  # exp(-gap/tau), for the tau last set
    decay_by_epoch: Floats  # the same memory, in one dimension
    mag: Floats  # less its mean
    weight: Floats  # 1/error^2
    constant: float  # the terms of -2 ln L that no parameter changes
    span: float
    scatter: float  # variance of the magnitudes
    lowest: float  # bounds of ln(amplitude)
    highest: float


@helper
def _prepare(time: Floats, mag: Floats, mag_err: Floats) -> _Series:
    count = len(time)
    rows = -(-count // WIDTH)
    gaps = aligned_zeros(rows)
    centred, weight = zeros(count), zeros(count)
    level = mean(mag)
    constant, product, scatter = (count - 1) * math.log(2 * math.pi), 1.0, 0.0
    for i in range(count):
        gaps[i // WIDTH, i % WIDTH] = time[min(i + 1, count - 1)] - time[i]
        centred[i], weight[i] = mag[i] - level, 1 / mag_err[i] ** 2
        product *= weight[i]
        if i % WIDTH == 0 or i == count - 1:  # a logarithm per few epochs, well before overflow
            constant, product = constant - math.log(product), 1.0
        scatter += centred[i] ** 2 / count
    noise = 1 / mean(weight)
    lowest, highest = math.log(1e-8 * noise), math.log(1e4 * (scatter + noise))
    decay, span = aligned_zeros(rows), time[-1] - time[0]
    return _Series(
        gaps, decay, decay.reshape(-1), centred, weight, constant, span, scatter, lowest, highest
    )


@helper
def _set_tau(series: _Series, tau: float) -> None:
    gaps, decay = as_lanes(series.gaps), as_lanes(series.decay)
    for row in range(len(gaps)):
        decay[row] = exp(gaps[row] * (-1 / tau))


@helper
def _log_likelihood(series: _Series, variance: Lanes) -> Lanes:
    state, log_determinant = likelihood_terms(
        series.mag, series.weight, series.decay_by_epoch, variance
    )
    return -0.5 * (chi_squared(state) + log_determinant + log(state.one_one) + series.constant)


@helper
def _variance_per_amplitude(series: _Series, tau: float) -> float:
    """The search's amplitude is the variance gained in a mean gap, which barely moves with tau."""
    return -1 / math.expm1(-2 * series.span / len(series.mag) / tau)


@helper
def _sigma2(series: _Series, tau: float, log_amplitude: float) -> float:
    return 2 * math.exp(log_amplitude) * _variance_per_amplitude(series, tau) / tau


@helper
def _tau_grid(lowest: float, highest: float, step: float) -> Floats:
    grid = zeros(2 + int((highest - lowest) / step))
    for k in range(len(grid)):
        grid[k] = lowest + k * ((highest - lowest) / (len(grid) - 1))
    grid[-1] = highest
    return grid


@helper
def _interpolated_peak(values: Lanes, lane: int) -> tuple[float, float]:
    """Height and offset of the peak, beside `lane`, of the polynomial through all lanes."""
    coefficients = splat(0.0)
    basis = as_lanes(_LAGRANGE)
    for k in range(WIDTH):
        coefficients += basis[k] * (values[k] - values[lane])
    offset = LANE_OFFSETS[0, lane]
    low, high = LANE_OFFSETS[0, max(lane - 1, 0)], LANE_OFFSETS[0, min(lane + 1, WIDTH - 1)]
    height = 0.0
    for _ in range(5):
        height = slope = half_bend = 0.0
        for k in range(WIDTH):
            half_bend, slope = half_bend * offset + slope, slope * offset + height
            height = height * offset + coefficients[k]
        if half_bend < 0:
            offset = min(max(offset - slope / (2 * half_bend), low), high)
    return values[lane] + height, offset


@routine
def _profile(log_tau: float, log_amplitude: float, series: _Series) -> tuple[float, float]:
    """Shift and refine a grid of eight amplitudes until it brackets the best one."""
    tau = math.exp(log_tau)
    _set_tau(series, tau)
    scale, offsets = _variance_per_amplitude(series, tau), as_lanes(LANE_OFFSETS)[0]
    step = _FINE_STEP
    for _ in range(30):
        reach = step * offsets[WIDTH - 1]
        low, high = series.lowest + reach, series.highest - reach
        centre = min(max(log_amplitude, low), high)
        values = _log_likelihood(series, scale * exp(centre + step * offsets))
        lane = largest_lane(values)
        value, offset = _interpolated_peak(values, lane)
        log_amplitude = centre + step * offset
        if (lane == 0 and centre > low) or (lane == WIDTH - 1 and centre < high):
            step = min(5 * step, 2.0)
        elif step > _FINE_STEP:
            step = max(step / 6, _FINE_STEP)
        else:
            break
    return value, log_amplitude


@helper
def _log_tau_prior(log_tau: float, series: _Series) -> float:
    return PRIOR_SHAPE * log_tau - 4 * math.exp(log_tau) / series.span


@helper
def _fill_posterior_row(log_tau: float, log_sigma2: Floats, series: _Series, out: Floats) -> None:
    """Gamma priors, of scale span/4 for tau and 2 var(mag)/tau for sigma^2, as log densities."""
    tau = math.exp(log_tau)
    _set_tau(series, tau)
    tau_prior = _log_tau_prior(log_tau, series)
    nodes, result = as_lanes(log_sigma2.reshape(-1, WIDTH)), as_lanes(out.reshape(-1, WIDTH))
    for row in range(len(nodes)):
        variance = 0.5 * tau * exp(nodes[row])
        sigma2_prior = PRIOR_SHAPE * (nodes[row] + log_tau) - variance / series.scatter
        result[row] = _log_likelihood(series, variance) + tau_prior + sigma2_prior


_maximise = global_maximiser(_profile, tolerance=1e-3)
_integrate = posterior_integrator(_fill_posterior_row, smooth_width=5.0)


@kernel
def log_likelihood(time: Floats, mag: Floats, mag_err: Floats, tau: float, sigma2: float) -> float:
    series = _prepare(time, mag, mag_err)
    _set_tau(series, tau)
    return _log_likelihood(series, splat(0.5 * tau * sigma2))[0]


@kernel
def maximum_likelihood(
    time: Floats, mag: Floats, mag_err: Floats, log_tau_min: float, log_tau_max: float
) -> tuple[float, float, float, float, bool]:
    """tau, sigma^2, ln L, the best ln L of white noise, and whether the fit lies on a bound."""
    series = _prepare(time, mag, mag_err)
    grid = _tau_grid(log_tau_min, log_tau_max, _TAU_GRID_STEP)
    guess = math.log(series.scatter)
    white, _ = _profile(-100.0, guess, series)
    value, log_tau, log_amplitude = _maximise(grid, guess, series)
    tau = math.exp(log_tau)
    sigma2 = _sigma2(series, tau, log_amplitude)
    inside = grid[0] < log_tau < grid[-1] and series.lowest + 1 < log_amplitude < series.highest - 1
    return tau, sigma2, value, white, not inside


@kernel
def posterior_quantiles(
    time: Floats, mag: Floats, mag_err: Floats, bounds: tuple[tuple[float, float], ...]
) -> Floats:
    """Quantiles of ln(tau) and ln(sigma^2), within bounds on each."""
    series = _prepare(time, mag, mag_err)
    # The profile likelihood times the prior of tau shows roughly where the mass lies.
    grid = _tau_grid(bounds[0][0], bounds[0][1], 2 * _TAU_GRID_STEP)
    height, log_sigma2 = zeros(len(grid)), zeros(len(grid))
    log_amplitude = math.log(series.scatter)
    for k, log_tau in enumerate(grid):
        value, log_amplitude = _profile(log_tau, log_amplitude, series)
        height[k] = value + _log_tau_prior(log_tau, series)
        log_sigma2[k] = math.log(_sigma2(series, math.exp(log_tau), log_amplitude))
    first, last = span_above(height, 11.0)
    first, last = max(first - 1, 0), min(last + 1, len(grid) - 1)
    first_row = log_sigma2[first] - 2, log_sigma2[first] + 2
    return _integrate((grid[first], grid[last]), first_row, bounds[0], bounds[1], series)


@kernel
def whitened_sums(
    time: Floats, mag: Floats, mag_err: Floats, tau: float, sigma2: float
) -> tuple[float, float]:
    """(m - mu)' C^-1 (m - mu) about the best mean mu, and the trace of C^-1."""
    decay = decays(time, tau)
    state, precision, gain = filter_curve(mag, mag_err, decay, 0.5 * tau * sigma2)
    # The smoother's backward pass gives the diagonal of C^-1.
    trace = later = 0.0
    for i in range(len(time) - 1, -1, -1):
        carried_gain = decay[i] * gain[i]
        trace += precision[i] + carried_gain**2 * later
        later = precision[i] + (decay[i] - carried_gain) ** 2 * later
    return chi_squared(state), trace


@kernel
def best_mean(time: Floats, mag: Floats, mag_err: Floats, tau: float, sigma2: float) -> float:
    """The generalised least-squares mean."""
    state = filter_curve(mag, mag_err, decays(time, tau), 0.5 * tau * sigma2)[0]
    return mag[0] + state.mag_one / state.one_one


@kernel
def forecasts(decay: Floats, weight: Floats, weighted_mag: Floats, variance: float) -> Floats:
    """The mean and variance at each knot, from the measurements before it.

    This is the filter in information form, since a knot without a measurement has no weight.
    """
    states = zeros((2, len(weight)))
    states[0, 0], states[1, 0] = 0.0, variance
    for i in range(len(decay)):
        updated = 1 / (1 / states[1, i] + weight[i])
        states[0, i + 1] = decay[i] * updated * (states[0, i] / states[1, i] + weighted_mag[i])
        states[1, i + 1] = decay[i] ** 2 * updated + variance * (1 - decay[i] ** 2)
    return states
