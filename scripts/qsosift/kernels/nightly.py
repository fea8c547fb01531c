"""The loops behind the classifier's features, on a light curve's nightly means."""

import math

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel
from qsosift.kernels.kalman_filter import (
    chi_squared,
    initial_state,
    likelihood_terms,
    next_state,
    variance_step,
)
from qsosift.kernels.lane_math import exp, log, sincos
from qsosift.kernels.lanes import (
    WIDTH,
    aligned_zeros,
    as_lanes,
    integer_zeros,
    lane_zeros,
    splat,
    total,
    zeros,
)
from qsosift.kernels.pair_moments import find_partners


@kernel
def average_nights(
    time: Floats, mag: Floats, mag_err: Floats, gap: float, longest: float
) -> tuple[Floats, Floats, Floats, float, float]:
    """Each night's first time, mean and variance; then the summed squares about those means,
    over the quoted variances and in mag^2.

    A night ends at a longer `gap` (days), and an unbroken run is cut every `longest` days.
    The nights and means are those of `curves.nights.average_nights` with weights. This compiled
    form, which every classified band needs, is 4 times as fast: benchmarks/specialised_kernels.py.
    """
    firsts, nights = integer_zeros(len(time) + 1), 1
    run_start, last_piece = time[0], 0.0
    for i in range(1, len(time)):
        is_apart = time[i] - time[i - 1] > gap
        run_start = time[i] if is_apart else run_start
        piece, firsts[nights] = np.floor((time[i] - run_start) / longest), i
        nights += is_apart | (piece != last_piece)
        last_piece = piece
    firsts[nights] = len(time)

    times, means, variances = zeros(nights), zeros(nights), zeros(nights)
    chi2 = squares = 0.0
    for night in range(nights):
        first, stop = firsts[night], firsts[night + 1]
        precision = weighted = 0.0
        for i in range(first, stop):
            weight = 1 / (mag_err[i] * mag_err[i])
            precision, weighted = precision + weight, weighted + weight * mag[i]
        times[night], means[night] = time[first], weighted / precision
        # The errors of one night's exposures are taken to have a correlation of 0.15.
        variances[night] = (1 + 0.15 * (stop - first - 1)) / precision
        for i in range(first, stop):
            square = (mag[i] - means[night]) ** 2
            squares, chi2 = squares + square, chi2 + square / (mag_err[i] * mag_err[i])
    return times, means, variances, chi2, squares


@kernel
def jumps_between(mag: Floats, side: int, fewest: int) -> Floats:
    """The change of the mean of up to `side` nights, across each place before, between and after
    them. NaN where a side has under `fewest`."""
    count = len(mag)
    running, jumps = zeros(count + 1), zeros(count + 1)
    for i in range(count):
        running[i + 1] = running[i] + (mag[i] - mag[0])
    for place in range(count + 1):
        before, after = min(place, side), min(count - place, side)
        later = (running[place + after] - running[place]) / after
        earlier = (running[place] - running[place - before]) / before
        jumps[place] = later - earlier if min(before, after) >= fewest else np.nan
    return jumps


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
def red_noise_grid(
    time: Floats, mag: Floats, noise: Floats, taus: Floats, ratios: Floats
) -> Floats:
    """ln L less a constant, the best s^2 and the best mean, by ratio and by each of eight taus.

    The covariance is s^2 (diag(noise) + ratio exp(-|dt|/tau)), and the mean is marginalised.
    """
    count, rate = len(time), -1.0 / as_lanes(taus.reshape(1, WIDTH))[0]
    decay, weight, log_noise, product = lane_zeros(count), zeros(count), 0.0, 1.0
    for i in range(count):
        decay[i] = exp(rate * (time[min(i + 1, count - 1)] - time[i]))
        weight[i], product = 1 / noise[i], product * noise[i]
        if i % WIDTH == 0 or i == count - 1:  # a logarithm per few nights, well before overflow
            log_noise, product = log_noise + math.log(product), 1.0

    result = aligned_zeros((3, len(ratios)))
    columns = as_lanes(result)
    for row in range(len(ratios)):
        state, log_determinant = likelihood_terms(mag, weight, decay, splat(ratios[row]))
        scale = chi_squared(state) / (count - 1.0) + 1e-14
        log_determinant += log_noise + log(state.one_one)
        columns[0, row] = -0.5 * ((count - 1.0) * log(scale) + log_determinant)
        columns[1, row], columns[2, row] = scale, state.mag_one / state.one_one
    return result


@kernel
def innovations(time: Floats, mag: Floats, noise: Floats, tau: float, variance: float) -> Floats:
    """Under CAR(1) of mean 0: the standardised innovations, and the smoothed magnitudes."""
    count = len(time)
    result, forecast, smoother_gain = zeros((2, count)), zeros(count), zeros(count)
    state, forecast_variance = initial_state(0.0), variance
    for i in range(count):
        decay = math.exp((time[i] - time[min(i + 1, count - 1)]) / tau)
        precision, gain, forecast_variance = variance_step(
            forecast_variance, noise[i], decay, variance
        )
        innovation = mag[i] - state.mag
        result[0, i], result[1, i] = (
            innovation * math.sqrt(precision),
            state.mag + gain * innovation,
        )
        state = next_state(state, mag[i], precision, gain, decay)
        forecast[i], smoother_gain[i] = state.mag, decay * gain * noise[i] / forecast_variance
    for i in range(count - 2, -1, -1):  # Rauch, Tung and Striebel's backward pass
        result[1, i] += smoother_gain[i] * (result[1, i + 1] - forecast[i])
    return result


@kernel
def lag_moments(time: Floats, mag: Floats, weight: Floats, edges: Floats) -> Floats:
    """In each bin of lag: the pairs, their weight, and their changes' squares and cubes."""
    count = len(time)
    result, running = zeros((4, len(edges) - 1)), zeros((4, count + 1))
    for i in range(count):
        term = weight[i]
        for power in range(4):
            running[power, i + 1] = running[power, i] + term
            term *= mag[i]
    beyond = integer_zeros((len(edges), count))
    for k in range(len(edges)):
        find_partners(time, time, edges[k], beyond[k])
    for k in range(len(edges) - 1):
        pairs = summed = squares = cubes = 0.0
        for i in range(count):
            low, high = np.uint64(beyond[k, i]), np.uint64(beyond[k + 1, i])
            s0, s1 = running[0, high] - running[0, low], running[1, high] - running[1, low]
            s2, s3 = running[2, high] - running[2, low], running[3, high] - running[3, low]
            x = mag[i]
            pairs += high - low
            summed += weight[i] * s0
            squares += weight[i] * (s2 - x * (2 * s1 - x * s0))
            cubes += weight[i] * (s3 - x * (3 * s2 - x * (3 * s1 - x * s0)))
        result[0, k], result[1, k], result[2, k], result[3, k] = pairs, summed, squares, cubes
    return result


@kernel
def fourier_power(time: Floats, signal: Floats, step: float, count: int) -> Floats:
    """|sum(signal exp(2 pi i f t))|^2 at f = step, 2 step and so on, by rotating phasors."""
    rows = -(-len(time) // WIDTH)
    plain = aligned_zeros((4, rows))
    for i in range(len(time)):
        row, lane = i // WIDTH, i % WIDTH
        plain[0, row, lane], plain[2, row, lane] = signal[i], step * time[i]
    real, imaginary = as_lanes(plain[0]), as_lanes(plain[1])
    cosine, sine, power = as_lanes(plain[2]), as_lanes(plain[3]), zeros(count)
    for row in range(rows):
        sine[row], cosine[row] = sincos(cosine[row])
    for k in range(count):
        real_sum = imaginary_sum = splat(0.0)
        for row in range(rows):
            x, y = real[row], imaginary[row]
            real[row] = x * cosine[row] - y * sine[row]
            imaginary[row] = x * sine[row] + y * cosine[row]
            real_sum += real[row]
            imaginary_sum += imaginary[row]
        power[k] = total(real_sum) ** 2 + total(imaginary_sum) ** 2
    return power
