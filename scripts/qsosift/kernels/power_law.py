"""Schmidt's pair likelihood of A (lag/year)^gamma on a `PairTable`, its fit and its posterior."""

import math
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel, routine
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import WIDTH, as_lanes, splat, total, zeros
from qsosift.kernels.pair_table import PairTable
from qsosift.kernels.quadrature import Window, posterior_integrator
from qsosift.kernels.reductions import largest
from qsosift.kernels.search import global_maximiser

_GAMMA_GRID_SIZE = 16


class _Problem(NamedTuple):
    log_lag: Floats
    noise: Floats
    pairs: Floats
    squares: Floats
    growth: Floats  # (lag/year)^(2 gamma), for the gamma last set
    bounds: Window  # of ln(A)


@helper
def _problem_of(table: PairTable, bounds: Window) -> _Problem:
    return _Problem(table[0], table[1], table[2], table[3], zeros(len(table[0])), bounds)


@helper
def _summed(column: Floats) -> float:
    rows, summed = as_lanes(column), splat(0.0)
    for row in range(len(rows)):
        summed += rows[row]
    return total(summed)


@helper
def _set_gamma(problem: _Problem, gamma: float) -> None:
    log_lag = as_lanes(problem.log_lag.reshape(-1, WIDTH))
    growth = as_lanes(problem.growth.reshape(-1, WIDTH))
    for row in range(len(log_lag)):
        growth[row] = exp(2 * gamma * log_lag[row])


@helper
def _log_likelihood(problem: _Problem, log_amplitude: float) -> float:
    noise, count = as_lanes(problem.noise), as_lanes(problem.pairs)
    squares = as_lanes(problem.squares)
    power = math.exp(2 * log_amplitude)
    deviance = splat(0.0)
    for row in range(len(noise)):
        variance = noise[row] + power * problem.growth[row]
        deviance += squares[row] / variance + count[row] * log(2 * math.pi * variance)
    return -0.5 * total(deviance)


@helper
def _uphill_step(problem: _Problem, log_amplitude: float) -> float:
    """A step of at most 1 toward a peak in ln(A).

    The slope of ln L is observed minus expected scatter. Newton's method is applied to the
    logarithm of their ratio, which is a straight line wherever the signal outweighs the noise.
    """
    noise, count = as_lanes(problem.noise), as_lanes(problem.pairs)
    squares = as_lanes(problem.squares)
    power = math.exp(2 * log_amplitude)
    sums = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    for row in range(len(noise)):
        signal = power * problem.growth[row]
        inverse = 1.0 / (noise[row] + signal)
        share = signal * inverse
        actual, model = share * inverse * squares[row], share * count[row]
        sums = sums[0] + actual, sums[1] + model, sums[2] + share * actual, sums[3] + share * model
    observed, expected = total(sums[0]), total(sums[1])
    decline = 4 * total(sums[2]) / observed - 2 * total(sums[3]) / expected
    if observed > 0 and expected > 0 and decline > 0:
        return min(max(math.log(observed / expected) / decline, -1.0), 1.0)
    return math.copysign(1.0, observed - expected)


@helper
def _climb(problem: _Problem, log_amplitude: float) -> float:
    """The nearest peak in ln(A), by Newton steps that stay inside a shrinking bracket."""
    lowest, highest = problem.bounds
    below, above = -np.inf, np.inf
    for _ in range(60):
        step = _uphill_step(problem, log_amplitude)
        below, above = (log_amplitude, above) if step > 0 else (below, log_amplitude)
        trial = min(max(log_amplitude + step, lowest), highest)
        if abs(trial - log_amplitude) < 1e-3:
            return trial
        log_amplitude = trial if below < trial < above else 0.5 * (below + above)
    return log_amplitude


@routine
def _profile(gamma: float, log_amplitude: float, problem: _Problem) -> tuple[float, float]:
    _set_gamma(problem, gamma)
    peak = _climb(problem, log_amplitude)
    return _log_likelihood(problem, peak), peak


@helper
def _fill_posterior_row(gamma: float, nodes: Floats, problem: _Problem, out: Floats) -> None:
    """The priors are flat in ln(A) and in arctan(gamma)."""
    _set_gamma(problem, gamma)
    for cell in range(len(nodes)):
        out[cell] = _log_likelihood(problem, nodes[cell]) - math.log1p(gamma**2)


@helper
def _gamma_grid(bounds: Window, headroom: float, longest_log_lag: float) -> Floats:
    """Dense up to the slope at which even the least A would overshoot the scatter at long lags.

    `headroom` is ln(rms difference / least A).
    """
    low, high = bounds
    overshoots = (headroom + 1.5) / max(longest_log_lag, 1e-9)
    top = min(max(overshoots, low + 0.1 * (high - low)), low + 0.9 * (high - low))
    grid, step = zeros(_GAMMA_GRID_SIZE), math.asinh(top - low) / (_GAMMA_GRID_SIZE - 2)
    for k in range(_GAMMA_GRID_SIZE - 1):
        grid[k] = low + math.sinh(k * step)
    grid[-1] = high
    return grid


@routine
def _edge(problem: _Problem, gamma: float, log_amplitude: float, bound: float) -> Window:
    """Roughly where, toward a bound of gamma, the profile has fallen by 13; and ln(A) there."""
    best, _ = _profile(gamma, log_amplitude, problem)
    edge, reach = gamma, 0.05
    for _ in range(8):
        edge = min(gamma + reach, bound) if bound > gamma else max(gamma - reach, bound)
        value, log_amplitude = _profile(edge, log_amplitude, problem)
        fall = best - value
        if fall < 18 and (fall > 12 or edge == bound):
            break
        reach = abs(edge - gamma) * min((15 / max(fall, 1e-9)) ** 0.6, 5.0)
    return edge, log_amplitude


_maximise = global_maximiser(_profile, tolerance=5e-5)
_integrate = posterior_integrator(_fill_posterior_row, smooth_width=2.5)


@kernel
def log_likelihood(table: PairTable, log_amplitude: float, gamma: float) -> float:
    problem = _problem_of(table, (-np.inf, np.inf))
    _set_gamma(problem, gamma)
    return _log_likelihood(problem, log_amplitude)


@kernel
def maximum_likelihood(
    table: PairTable, gamma_bounds: Window, log_amplitude_bounds: Window
) -> tuple[float, float, float]:
    """ln L, gamma and ln(A) at the global maximum."""
    problem = _problem_of(table, log_amplitude_bounds)
    guess = 0.5 * math.log(abs(_summed(problem.squares)) / _summed(problem.pairs))
    grid = _gamma_grid(gamma_bounds, guess - problem.bounds[0], largest(problem.log_lag))
    return _maximise(grid, min(max(guess, problem.bounds[0]), problem.bounds[1]), problem)


@kernel
def posterior_quantiles(
    table: PairTable,
    gamma_bounds: Window,
    log_amplitude_bounds: Window,
    gamma: float,
    log_amplitude: float,
) -> Floats:
    """Quantiles of gamma and ln(A), integrating outward from the best fit."""
    problem = _problem_of(table, log_amplitude_bounds)
    low, first_row = _edge(problem, gamma, log_amplitude, gamma_bounds[0])
    high, _ = _edge(problem, gamma, log_amplitude, gamma_bounds[1])
    reach = 8 / math.sqrt(_summed(problem.pairs))
    amplitudes = first_row - reach, first_row + reach
    return _integrate((low, high), amplitudes, gamma_bounds, log_amplitude_bounds, problem)
