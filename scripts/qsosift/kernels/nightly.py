"""The loops behind the classifier's features, on a light curve's nightly means."""

import math

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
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
    up_to,
    zeros,
)


@kernel
def weighted_nights(
    offsets: Ints, time: Floats, mag: Floats, mag_err: Floats, gap: float, longest: float
) -> tuple[Ints, Floats, Floats]:
    """The nightly means of the curves that start at `offsets`.

    It gives each curve's number of nights; the nights' first times, means and variances, end to end
    and followed by unused room; and each curve's summed squares about those means, over the quoted
    variances and in mag^2.

    A night ends at a longer `gap` (days), and an unbroken run is cut every `longest` days.
    The nights and means are those of `curves.nights.average_nights` with weights. Every classified
    band needs this compiled form, which benchmarks/specialised_kernels.py times beside that one.
    """
    curves = len(offsets) - 1
    sizes, within, nights = integer_zeros(curves), zeros((2, curves)), zeros((3, len(time)))
    night_of, counts, done = integer_zeros(len(time)), zeros(len(time)), 0
    for curve in range(curves):
        first, stop = np.uint64(offsets[curve]), np.uint64(offsets[curve + 1])
        night, previous, run_start, last_piece = done - 1, -np.inf, 0.0, 0.0
        # Without branches, since the number of exposures in a night cannot be foreseen.
        for i in range(first, stop):
            is_apart = time[i] - previous > gap
            run_start = time[i] if is_apart else run_start
            piece = np.floor((time[i] - run_start) / longest)
            night += is_apart | (piece != last_piece)
            own, weight = np.uint64(night), 1 / (mag_err[i] * mag_err[i])
            night_of[i], previous, last_piece = night, time[i], piece
            nights[1, own] += weight * mag[i]
            nights[2, own] += weight
            counts[own] += 1
        place = first
        for k in range(np.uint64(done), np.uint64(night + 1)):
            nights[0, k], nights[1, k] = time[place], nights[1, k] / nights[2, k]
            # The errors of one night's exposures are taken to have a correlation of 0.15.
            nights[2, k] = (1 + 0.15 * (counts[k] - 1)) / nights[2, k]
            place += np.uint64(counts[k])
        chi2 = squares = 0.0
        for i in range(first, stop):
            square = (mag[i] - nights[1, np.uint64(night_of[i])]) ** 2
            squares, chi2 = squares + square, chi2 + square / (mag_err[i] * mag_err[i])
        sizes[curve], within[0, curve], within[1, curve] = night + 1 - done, chi2, squares
        done = night + 1
    return sizes, nights, within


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
    beyond = _first_beyond(time, edges)
    for k in range(len(edges) - 1):
        pairs = summed = squares = cubes = 0.0
        for i in range(count):
            low, high = np.uint64(beyond[i + 1, k]), np.uint64(beyond[i + 1, k + 1])
            s0, s1 = running[0, high] - running[0, low], running[1, high] - running[1, low]
            s2, s3 = running[2, high] - running[2, low], running[3, high] - running[3, low]
            x = mag[i]
            pairs += high - low
            summed += weight[i] * s0
            squares += weight[i] * (s2 - x * (2 * s1 - x * s0))
            cubes += weight[i] * (s3 - x * (3 * s2 - x * (3 * s1 - x * s0)))
        result[0, k], result[1, k], result[2, k], result[3, k] = pairs, summed, squares, cubes
    return result


@helper
def _first_beyond(time: Floats, lags: Floats) -> Ints:
    """In row i + 1: for each lag, the first epoch that follows epoch i by more than it."""
    padded, firsts = zeros(len(time) + 4), integer_zeros((len(time) + 1, len(lags)))
    for i in up_to(len(padded)):
        padded[i] = time[i] if i < len(time) else np.nan
    for i in up_to(len(time)):
        for k in up_to(len(lags)):
            first, passed = firsts[i, k], 4
            while (
                passed == 4
            ):  # Counting among the next few spares a branch that is hard to foresee.
                passed = 0
                for j in range(4):
                    passed += padded[np.uint64(first + j)] - time[i] <= lags[k]
                first += passed
            firsts[np.uint64(i + 1), k] = first
    return firsts


@kernel
def fourier_power(time: Floats, signal: Floats, step: float, count: int) -> Floats:
    """|sum(signal exp(2 pi i f t))|^2 at f = step, 2 step and so on.

    A term's real part, like its imaginary one, follows from those at the two frequencies before:
    x(k + 1) = 2 cos(2 pi step t) x(k) - x(k - 1).
    """
    rows = -(-len(time) // WIDTH)
    plain = aligned_zeros((5, rows))
    for i in range(len(time)):
        row, lane = i // WIDTH, i % WIDTH
        plain[0, row, lane], plain[4, row, lane] = signal[i], step * time[i]
    # The real parts at 0 and at -step, the same of the imaginary parts, and twice the cosine.
    terms, power = as_lanes(plain), zeros(count + 3)
    for row in range(rows):
        sine, cosine = sincos(terms[4, row])
        terms[1, row], terms[3, row] = terms[0, row] * cosine, (0.0 - sine) * terms[0, row]
        terms[4, row] = 2.0 * cosine
    for part in range(0, 4, 2):
        for k in range(0, count, 4):  # Four at a time, they stay in registers.
            first = second = third = fourth = splat(0.0)
            for row in up_to(rows):
                factor, now = terms[4, row], terms[part, row]
                a = factor * now - terms[part + 1, row]
                b = factor * a - now
                c = factor * b - a
                d = factor * c - b
                terms[part, row], terms[part + 1, row] = d, c
                first, second, third, fourth = first + a, second + b, third + c, fourth + d
            sums = (first, second, third, fourth)
            for j in range(4):
                power[k + j] += total(sums[j]) ** 2
    return power[:count]
