"""The CAR(1) likelihood by Kalman filter, eight variances at a time, and what is made of it:
the fit, its profile-likelihood limits, and the posterior.

`variance` is the process's long-term variance, tau sigma^2 / 2. The mean is marginalised under
a flat prior.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel, routine
from qsosift.kernels.kalman_filter import chi_squared, decays, filter_curve, likelihood_terms
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    LANE_OFFSETS,
    WIDTH,
    Lanes,
    aligned_zeros,
    as_lanes,
    integer_zeros,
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
_ONE_SIGMA = 0.5  # the fall in ln L at the ends of a 68% interval
_ROWS_BEYOND_GRID = 256  # more than the refinement of the peaks and the limits can add
_SUBDIVISIONS = 8  # of the space between two rows of the profile
_LOG_TAU, _HEIGHT, _LOG_AMPLITUDE, _CURVATURE = range(4)  # the columns of those rows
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


class _Search(NamedTuple):
    """A curve, and each point of its profile likelihood so far, in order of tau."""

    series: _Series
    rows: Floats
    used: Ints  # one number: how many rows are filled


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
def _interpolated_peak(values: Lanes, lane: int) -> tuple[float, float, float]:
    """Height, offset and curvature of the peak by `lane` of the polynomial through all lanes."""
    coefficients = splat(0.0)
    basis = as_lanes(_LAGRANGE)
    for k in range(WIDTH):
        coefficients += basis[k] * (values[k] - values[lane])
    offset = LANE_OFFSETS[0, lane]
    low, high = LANE_OFFSETS[0, max(lane - 1, 0)], LANE_OFFSETS[0, min(lane + 1, WIDTH - 1)]
    height = half_curvature = 0.0
    for _ in range(5):
        height = slope = half_curvature = 0.0
        for k in range(WIDTH):
            half_curvature, slope = half_curvature * offset + slope, slope * offset + height
            height = height * offset + coefficients[k]
        if half_curvature < 0:
            offset = min(max(offset - slope / (2 * half_curvature), low), high)
    return values[lane] + height, offset, -half_curvature


@routine
def _profile(log_tau: float, log_amplitude: float, series: _Series) -> tuple[float, float, float]:
    """Shift and refine a grid of eight amplitudes until it brackets the best one.

    Returns ln L, that ln(amplitude), and the curvature c: ln L falls by c d^2 at a distance d.
    """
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
        value, offset, curvature = _interpolated_peak(values, lane)
        log_amplitude = centre + step * offset
        if (lane == 0 and centre > low) or (lane == WIDTH - 1 and centre < high):
            step = min(5 * step, 2.0)
        elif step > _FINE_STEP:
            step = max(step / 6, _FINE_STEP)
        else:
            break
    return value, log_amplitude, curvature / step**2


@routine
def _recorded_profile(log_tau: float, guess: float, search: _Search) -> tuple[float, float]:
    value, log_amplitude, curvature = _profile(log_tau, guess, search.series)
    rows, place = search.rows, search.used[0]
    while place > 0 and rows[place - 1, _LOG_TAU] > log_tau:
        for column in range(rows.shape[1]):
            rows[place, column] = rows[place - 1, column]
        place -= 1
    rows[place, _LOG_TAU], rows[place, _HEIGHT] = log_tau, value
    rows[place, _LOG_AMPLITUDE], rows[place, _CURVATURE] = log_amplitude, curvature
    search.used[0] += 1
    return value, log_amplitude


@helper
def _distance(peak: float, value: float) -> float:
    """The root of the fall in ln L. It is nearly linear in a parameter, so it interpolates well."""
    return math.sqrt(max(peak - value, 0.0))


@helper
def _crossing(peak: float, level: float, inside: float, outside: float) -> float:
    """How far ln L meets `level`, as a share of the way from one of its values to another."""
    start = _distance(peak, inside)
    return (_distance(peak, level) - start) / (_distance(peak, outside) - start)


@helper
def _between(rows: Floats, column: int, first: int, second: int, share: float) -> float:
    return rows[first, column] + share * (rows[second, column] - rows[first, column])


@routine
def _log_tau_limit(search: _Search, peak: float, level: float, side: int) -> float:
    """The outermost ln(tau), below (-1) or above (1), at which the profile reaches `level`."""
    rows, is_close = search.rows, False
    for _ in range(10):
        end = inner = search.used[0] - 1 if side > 0 else 0
        while rows[inner, _HEIGHT] < level:
            inner -= side
        if inner == end:
            return side * np.inf
        outer = inner + side
        share = _crossing(peak, level, rows[inner, _HEIGHT], rows[outer, _HEIGHT])
        log_tau = _between(rows, _LOG_TAU, inner, outer, share)
        if is_close:
            break
        guess = _between(rows, _LOG_AMPLITUDE, inner, outer, share)
        is_close = abs(_recorded_profile(log_tau, guess, search)[0] - level) < 0.02
    return log_tau


@routine
def _sigma2_limit(search: _Search, peak: float, level: float, side: int) -> float:
    """The least (-1) or greatest (1) sigma^2 at which ln L reaches `level`, for any tau.

    The recorded rows show at which tau that is. An error there matters only to second order.
    """
    series, rows = search.series, search.rows
    furthest, tau, log_amplitude, width = -np.inf, 1.0, 0.0, 0.0
    for k in range(search.used[0] - 1):
        if max(rows[k, _HEIGHT], rows[k + 1, _HEIGHT]) < level:
            continue
        near, far = _distance(peak, rows[k, _HEIGHT]), _distance(peak, rows[k + 1, _HEIGHT])
        parts = 1 + int(_SUBDIVISIONS * min(4 * abs(far - near), 1.0))
        for part in range(parts + 1):
            share = part / parts
            room = peak - (near + share * (far - near)) ** 2 - level
            if room < 0:
                continue
            here = math.exp(_between(rows, _LOG_TAU, k, k + 1, share))
            ridge = _between(rows, _LOG_AMPLITUDE, k, k + 1, share)
            reach = math.sqrt(room / max(_between(rows, _CURVATURE, k, k + 1, share), 0.01))
            edge = side * _sigma2(series, here, ridge + side * reach)
            if edge > furthest:
                furthest, tau, log_amplitude, width = edge, here, ridge, reach

    _set_tau(series, tau)
    scale, step = _variance_per_amplitude(series, tau), side * min(max(width / 4, 1e-3), 1.0)
    lanes = as_lanes(LANE_OFFSETS)[0] - LANE_OFFSETS[0, 0]
    for _ in range(8):
        values = _log_likelihood(series, scale * exp(log_amplitude + step * lanes))
        top = largest_lane(values)
        if values[top] <= level:
            return _sigma2(series, tau, log_amplitude + step * top)
        for lane in range(top + 1, WIDTH):
            if values[lane] < level:
                share = _crossing(values[top], level, values[lane - 1], values[lane])
                return _sigma2(series, tau, log_amplitude + step * (lane - 1 + share))
        step *= 2
    return np.inf if side > 0 else 0.0


@helper
def _limits(search: _Search, peak: float, level: float) -> tuple[float, float, float, float]:
    """The extent in tau and in sigma^2 of the region where ln L is at least `level`."""
    if not peak >= level:
        return np.nan, np.nan, np.nan, np.nan
    if search.rows[0, _HEIGHT] >= level and _log_likelihood(search.series, splat(0.0))[0] >= level:
        return 0.0, np.inf, 0.0, np.inf  # a constant source would do
    limits = zeros(4)
    for k in range(2):
        limits[k] = math.exp(_log_tau_limit(search, peak, level, 2 * k - 1))
    for k in range(2):
        # White variability is the limit of tau -> 0 at a fixed tau sigma^2.
        is_open = k == 1 and limits[0] == 0
        limits[2 + k] = np.inf if is_open else _sigma2_limit(search, peak, level, 2 * k - 1)
    return limits[0], limits[1], limits[2], limits[3]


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


_maximise = global_maximiser(_recorded_profile, tolerance=1e-3)
_integrate = posterior_integrator(_fill_posterior_row, smooth_width=5.0)


@kernel
def log_likelihood(time: Floats, mag: Floats, mag_err: Floats, tau: float, sigma2: float) -> float:
    series = _prepare(time, mag, mag_err)
    _set_tau(series, tau)
    return _log_likelihood(series, splat(0.5 * tau * sigma2))[0]


@kernel
def fit_with_limits(
    time: Floats,
    mag: Floats,
    mag_err: Floats,
    log_tau_min: float,
    log_tau_max: float,
    other_peak: float,
) -> tuple[tuple[float, float, float, float, bool], tuple[float, float, float, float]]:
    """`maximum_likelihood`, and the 68% limits of tau and of sigma^2: 0 or inf where there is none.

    They lie 0.5 below the higher of the best ln L and `other_peak`; NaN if all ln L is lower.
    """
    series = _prepare(time, mag, mag_err)
    grid = _tau_grid(log_tau_min, log_tau_max, _TAU_GRID_STEP)
    search = _Search(series, zeros((len(grid) + _ROWS_BEYOND_GRID, 4)), integer_zeros(1))
    guess = math.log(series.scatter)
    white = _profile(-100.0, guess, series)[0]
    value, log_tau, log_amplitude = _maximise(grid, guess, search)
    tau = math.exp(log_tau)
    sigma2 = _sigma2(series, tau, log_amplitude)
    inside = grid[0] < log_tau < grid[-1] and series.lowest + 1 < log_amplitude < series.highest - 1
    limits = _limits(search, value, max(value, other_peak) - _ONE_SIGMA)
    return (tau, sigma2, value, white, not inside), limits


def maximum_likelihood(
    time: Floats, mag: Floats, mag_err: Floats, log_tau_min: float, log_tau_max: float
) -> tuple[float, float, float, float, bool]:
    """tau, sigma^2, ln L, the best ln L of white noise, and whether the fit lies on a bound."""
    return fit_with_limits(time, mag, mag_err, log_tau_min, log_tau_max, math.inf)[0]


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
        value, log_amplitude, _ = _profile(log_tau, log_amplitude, series)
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
