"""The loops behind the classifier's features, on a light curve's nightly means."""

import math

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel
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

_MAG_MAG, _MAG_ONE, _ONE_ONE, _LOG_DETERMINANT = range(4)


@kernel
def average_nights(
    time: Floats, mag: Floats, mag_err: Floats, gap: float, longest: float
) -> tuple[Floats, Floats, Floats, float, float]:
    """Each night's first time, mean and variance; then the summed squares about those means,
    over the quoted variances and in mag^2.

    A night ends at a longer `gap` (days), and an unbroken run is cut every `longest` days.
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
        # A night's exposures share part of their error, so a hundred count for little over six.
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
    """Pull each night that lies over `reach` (mag) beyond both its neighbours back toward them.

    Also gives each night's relative noise variance, and the number pulled. The reach widens for
    a night above the `typical` variance.
    """
    last, pulled = len(mag) - 1, 0
    calm, noise = zeros(len(mag)), zeros(len(mag))
    for i in range(len(mag)):
        before, after = mag[i - 1 if i else 2], mag[i + 1 if i < last else last - 2]
        own = reach * math.sqrt(max(variance[i] / typical, 1.0))
        calm[i] = min(max(mag[i], min(before, after) - own), max(before, after) + own)
        pulled += calm[i] != mag[i]
        # Flatter than the errors, which are often wrong.
        noise[i] = (variance[i] + typical) / (2 * typical)
    return calm, noise, pulled


@kernel
def red_noise_grid(
    time: Floats, mag: Floats, noise: Floats, taus: Floats, ratios: Floats
) -> Floats:
    """ln L less a constant, the best s^2 and the best mean, by ratio and by each of eight taus.

    The covariance is s^2 (diag(noise) + ratio exp(-|dt|/tau)), and the mean is marginalised.
    The ratios advance side by side, so that none waits for its own division.
    """
    count, rate = len(time), -1.0 / as_lanes(taus.reshape(1, WIDTH))[0]
    spread, product = lane_zeros(len(ratios)), lane_zeros(len(ratios))
    mag_state, one_state = lane_zeros(len(ratios)), lane_zeros(len(ratios))
    sums = lane_zeros((len(ratios), 4))
    for row in range(len(ratios)):
        spread[row], product[row] = splat(ratios[row]), splat(1.0)
    for i in range(count):
        decay = exp(rate * (time[min(i + 1, count - 1)] - time[i]))
        for row in range(len(ratios)):
            precision = 1.0 / (spread[row] + noise[i])
            gain = spread[row] * precision
            mag_miss, one_miss = mag[i] - mag_state[row], 1.0 - one_state[row]
            sums[row, _MAG_MAG] += mag_miss * precision * mag_miss
            sums[row, _MAG_ONE] += one_miss * precision * mag_miss
            sums[row, _ONE_ONE] += one_miss * precision * one_miss
            mag_state[row] = decay * (mag_state[row] + gain * mag_miss)
            one_state[row] = decay * (one_state[row] + gain * one_miss)
            spread[row] = ratios[row] + decay * decay * (gain * noise[i] - ratios[row])
            product[row] *= precision
            if i % 16 == 15:  # one logarithm for several nights, before their product can overflow
                sums[row, _LOG_DETERMINANT] -= log(product[row])
                product[row] = splat(1.0)

    result = aligned_zeros((3, len(ratios)))
    columns = as_lanes(result)
    for row in range(len(ratios)):
        level = sums[row, _MAG_ONE] / sums[row, _ONE_ONE]
        scale = (sums[row, _MAG_MAG] - sums[row, _MAG_ONE] * level) / (count - 1.0) + 1e-14
        volume = sums[row, _LOG_DETERMINANT] + log(sums[row, _ONE_ONE] / product[row])
        columns[0, row] = -0.5 * ((count - 1.0) * log(scale) + volume)
        columns[1, row], columns[2, row] = scale, level
    return result


@kernel
def surprises(time: Floats, mag: Floats, noise: Floats, tau: float, variance: float) -> Floats:
    """Under CAR(1): each night's miss of its forecast in sigmas, and the smoothed magnitudes."""
    count = len(time)
    result, work = zeros((2, count)), zeros((3, count))
    state, spread = 0.0, variance
    for i in range(count):
        decay = math.exp((time[i] - time[min(i + 1, count - 1)]) / tau)
        expected = spread + noise[i]
        result[0, i] = (mag[i] - state) / math.sqrt(expected)
        state += spread / expected * (mag[i] - state)
        known = spread * noise[i] / expected
        spread = variance + decay * decay * (known - variance)
        work[0, i], work[1, i], work[2, i] = state, decay * state, decay * known / spread
        state *= decay
    result[1, count - 1] = work[0, count - 1]
    for i in range(count - 2, -1, -1):
        result[1, i] = work[0, i] + work[2, i] * (result[1, i + 1] - work[1, i])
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
    """|sum(signal exp(2 pi i f t))|^2 at f = step, 2 step and so on, by turning phasors."""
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
