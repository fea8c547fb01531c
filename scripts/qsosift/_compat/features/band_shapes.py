"""The loops behind the sky features of one band, in the order of their stored names.

Magnitudes are nightly means about their median, and weights sum to 1.
"""

import math

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lanes import zeros
from qsosift.kernels.nightly import weighted_nights
from qsosift.kernels.reductions import dot, largest, mean, place_of_largest

Values = tuple[float, ...]
USUAL_LOG_RMS = (-0.85, 0.25)  # mean and spread among quasars, in log10(mag)
_FAINTEST = 1e-3  # mag^2; where variances turn from logarithmic to linear
# The index of the tau nearest a month. Shorter taus count as fast, and longer ones as slow.
_MONTH = 3


def average_nights(
    time: Floats, mag: Floats, mag_err: Floats, gap: float, longest: float
) -> tuple[Floats, Floats, Floats, float, float]:
    """`weighted_nights` of one curve."""
    (size,), nights, within = weighted_nights(
        np.array([0, len(time)]), time, mag, mag_err, gap, longest
    )
    return nights[0, :size], nights[1, :size], nights[2, :size], within[0, 0], within[1, 0]


@kernel
def without_spikes(
    mag: Floats, variance: Floats, typical: float, reach: float
) -> tuple[Floats, Floats, int]:
    """Clip each night to within `reach` (mag) of the range of its two neighbours.

    Also gives each night's relative noise variance, and the number clipped. The reach widens for
    a night above the `typical` variance.
    """
    last, clipped = len(mag) - 1, 0
    despiked, noise = zeros(len(mag)), zeros(len(mag))
    for i in range(len(mag)):
        before, after = mag[i - 1 if i else 2], mag[i + 1 if i < last else last - 2]
        own = reach * math.sqrt(max(variance[i] / typical, 1.0))
        despiked[i] = min(max(mag[i], min(before, after) - own), max(before, after) + own)
        clipped += despiked[i] != mag[i]
        # Shrunk halfway to the typical variance, since quoted errors are often wrong.
        noise[i] = (variance[i] + typical) / (2 * typical)
    return despiked, noise, clipped


@kernel
def red_noise_shapes(grid: Floats, taus: Floats, ratios: Floats) -> tuple[Values, Values, Values]:
    """From a `red_noise_grid` whose first ratio is 0: the log-likelihood ratios, the posterior's
    moments, and the best tau, red variance, white variance and mean."""
    best_row, best_column = 1, 0
    for row in range(1, len(ratios)):
        column = place_of_largest(grid[0, row])
        if grid[0, row, column] > grid[0, best_row, best_column]:
            best_row, best_column = row, column

    by_tau, of_tau = zeros(len(taus)), zeros(len(taus))
    weighted, slow_cells = zeros(len(taus) * len(ratios)), 0
    mass = log_white = log_ratio = 0.0
    for row in range(1, len(ratios)):
        own_ratio = math.log10(ratios[row])
        for column in range(len(taus)):
            gain, own_white = grid[0, row, column] - grid[0, 0, 0], math.log10(grid[1, row, column])
            by_tau[column] = gain if row == 1 else max(by_tau[column], gain)
            density = math.exp(grid[0, row, column] - grid[0, best_row, best_column])
            mass, of_tau[column] = mass + density, of_tau[column] + density
            log_white, log_ratio = log_white + density * own_white, log_ratio + density * own_ratio
            if column > _MONTH:
                deviation = ((own_white + own_ratio) / 2 - USUAL_LOG_RMS[0]) / USUAL_LOG_RMS[1]
                weighted[slow_cells] = gain - 0.5 * deviation**2
                slow_cells += 1

    log_tau = spread = 0.0
    for column in range(len(taus)):
        log_tau += of_tau[column] / mass * math.log10(taus[column])
    for column in range(len(taus)):
        spread += of_tau[column] / mass * (math.log10(taus[column]) - log_tau) ** 2
    slow, evidence = largest(by_tau[_MONTH + 1 :]), _log_sum_exp(weighted[:slow_cells])
    long_over_month = largest(by_tau[_MONTH + 2 :]) - by_tau[_MONTH]
    log_rms, white = (log_white + log_ratio) / mass / 2, 10 ** (log_white / mass)
    return (
        (slow, evidence, slow - largest(by_tau[:_MONTH]), long_over_month),
        (log_tau, math.sqrt(spread), log_rms, log_rms - log_tau / 2, log_ratio / mass),
        (taus[best_column], white * ratios[best_row], white, grid[2, best_row, best_column]),
    )


@kernel
def miss_shapes(miss: Floats) -> Values:
    """Of the innovations: skewness, kurtosis, the lag-1 autocorrelations of value and of
    size, and the mean size.

    CAR(1) has independent Gaussian innovations; outbursts and periodic stars do not.
    """
    count, centre = len(miss), mean(miss)
    second, third, fourth, first = _central_moments(miss)
    scale = math.sqrt(second) + 1e-12
    correlation = clustering = spread = last = last_size = 0.0
    for i in range(count):
        value = (miss[i] - centre) / scale
        size = abs(value) - first / scale
        correlation, clustering = correlation + value * last, clustering + size * last_size
        spread, last, last_size = spread + size * size, value, size
    return (
        math.asinh(third / scale**3),
        math.log10(fourth / scale**4 + 1e-9),
        correlation / count,
        clustering / (spread + 1e-12),
        first / scale,
    )


@kernel
def lag_shapes(moments: Floats, total: float, white: float) -> Floats:
    """For each bin of `lag_moments`: the variance less the `white` one, its share of the `total`,
    and the asymmetry of the changes."""
    shapes = zeros((3, moments.shape[1]))
    for k in range(moments.shape[1]):
        summed = moments[1, k]
        half_square = max(moments[2, k] / summed, 1e-12) / 2 if moments[0, k] >= 4 else np.nan
        shapes[0, k] = math.asinh((half_square - white) / _FAINTEST)
        shapes[1, k] = math.log10(half_square / total)
        shapes[2, k] = math.asinh(moments[3, k] / summed / (2 * half_square) ** 1.5)
    return shapes


@kernel
def distribution_shapes(mag: Floats, smooth: Floats, ordered: Floats, total: float) -> Values:
    """`ordered` is the nights with their spikes, sorted. Bright is negative."""
    q02, q10, q25 = _quantile(ordered, 0.02), _quantile(ordered, 0.1), _quantile(ordered, 0.25)
    q98, q90, q75 = _quantile(ordered, 0.98), _quantile(ordered, 0.9), _quantile(ordered, 0.75)
    core, wings = q75 - q25 + 1e-4, q90 - q10 + 1e-4
    changes = steps = tallest_step = 0.0
    for i in range(1, len(mag)):
        step = (smooth[i] - smooth[i - 1]) ** 2
        changes, steps = changes + (mag[i] - mag[i - 1]) ** 2, steps + step
        tallest_step = max(tallest_step, step)
    second, third, fourth, first = _central_moments(smooth)
    spread = second + 1e-14
    return (
        math.log10(total) / 2,
        math.log10(core),
        math.log10(changes / len(mag) / total + 1e-6),
        (q75 + q25) / core,
        (q90 + q10) / wings,
        math.log10(1e-2 - q02 / core),
        math.log10(1e-2 + q98 / core),
        core / wings,
        math.asinh(third / spread**1.5),
        math.log10(fourth / spread**2 + 1e-3),
        first / math.sqrt(spread),
        tallest_step / (steps + 1e-14),
        math.log10(1e-3 - ordered[0]),
        math.log10(1e-3 + ordered[-1]),
    )


@kernel
def detrend(time: Floats, mag: Floats, weight: Floats) -> tuple[Floats, Floats, float, float]:
    """The times about their mean, and the weighted residuals of a line; then the variance of the
    magnitudes, and the size of their correlation with time."""
    offset, residual = zeros(len(time)), zeros(len(time))
    middle, level = dot(weight, time), dot(weight, mag)
    time_time = time_mag = mag_mag = 0.0
    for i in range(len(time)):
        offset[i], residual[i] = time[i] - middle, mag[i] - level
        time_time += weight[i] * offset[i] ** 2
        time_mag += weight[i] * offset[i] * residual[i]
        mag_mag += weight[i] * residual[i] ** 2
    for i in range(len(time)):
        residual[i] = weight[i] * (residual[i] - offset[i] * (time_mag / time_time))
    return offset, residual, mag_mag + 1e-12, abs(time_mag) / math.sqrt(time_time * mag_mag + 1e-24)


@kernel
def power_shapes(power: Floats, edge: int, total: float) -> Values:
    """The share of the `total` variance in the best sinusoids below and above index `edge`."""
    peak = place_of_largest(power[:edge])
    return (
        2 * power[peak] / total,
        math.log10((peak + 1) / 2.5),
        largest(power[: max(peak - 3, 1)]) / (power[peak] + 1e-30),
        2 * largest(power[edge:]) / total,
    )


@kernel
def correlation(first: Floats, second: Floats, weight: Floats) -> float:
    """Pearson's, with weights."""
    total = len(weight) * mean(weight)
    first_mean, second_mean = dot(weight, first) / total, dot(weight, second) / total
    first_first = first_second = second_second = 0.0
    for i in range(len(weight)):
        x, y, share = first[i] - first_mean, second[i] - second_mean, weight[i] / total
        first_first, second_second = first_first + share * x * x, second_second + share * y * y
        first_second += share * x * y
    return first_second / math.sqrt(first_first * second_second + 1e-24)


@helper
def _central_moments(values: Floats) -> Values:
    """The second, third and fourth, and the absolute first."""
    centre, count = mean(values), len(values)
    second = third = fourth = first = 0.0
    for i in range(count):
        x = values[i] - centre
        second, third, fourth, first = second + x**2, third + x**3, fourth + x**4, first + abs(x)
    return second / count, third / count, fourth / count, first / count


@helper
def _quantile(ordered: Floats, level: float) -> float:
    return ordered[round(level * (len(ordered) - 1))]


@helper
def _log_sum_exp(values: Floats) -> float:
    peak, summed = largest(values), 0.0
    for i in range(len(values)):
        summed += math.exp(values[i] - peak)
    return peak + math.log(summed)
