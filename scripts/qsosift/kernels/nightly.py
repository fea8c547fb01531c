"""The loops behind the classifier's features, on a light curve's nightly means."""

import math

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import WIDTH, aligned_zeros, as_lanes, splat, zeros


@kernel
def red_noise_grid(
    time: Floats, mag: Floats, noise: Floats, taus: Floats, ratios: Floats
) -> Floats:
    """ln L less a constant, the best s^2 and the best mean, by ratio and by each of eight taus.

    The covariance is s^2 (diag(noise) + ratio exp(-|dt|/tau)), and the mean is marginalised.
    """
    count, result = len(time), zeros((3, len(ratios), WIDTH))
    decay, rate = as_lanes(aligned_zeros(count)), -1.0 / as_lanes(taus.reshape(1, WIDTH))[0]
    for i in range(count - 1):
        decay[i] = exp(rate * (time[i + 1] - time[i]))
    for row in range(len(ratios)):
        spread, product = splat(ratios[row]), splat(1.0)
        mag_state = one_state = mag_mag = mag_one = one_one = log_determinant = splat(0.0)
        for i in range(count):
            precision = 1.0 / (spread + noise[i])
            gain = spread * precision
            mag_miss, one_miss = mag[i] - mag_state, 1.0 - one_state
            mag_mag += mag_miss * precision * mag_miss
            mag_one += one_miss * precision * mag_miss
            one_one += one_miss * precision * one_miss
            mag_state = decay[i] * (mag_state + gain * mag_miss)
            one_state = decay[i] * (one_state + gain * one_miss)
            spread = ratios[row] + decay[i] * decay[i] * (gain * noise[i] - ratios[row])
            product *= precision
            if i % 16 == 15:  # one logarithm for several nights, before their product can overflow
                log_determinant -= log(product)
                product = splat(1.0)
        scale = (mag_mag - mag_one * mag_one / one_one) / (count - 1.0) + 1e-14
        value = -0.5 * ((count - 1.0) * log(scale) + log_determinant + log(one_one / product))
        for lane in range(WIDTH):
            result[0, row, lane], result[1, row, lane] = value[lane], scale[lane]
            result[2, row, lane] = mag_one[lane] / one_one[lane]
    return result


@kernel
def surprises(time: Floats, mag: Floats, noise: Floats, tau: float, variance: float) -> Floats:
    """Under CAR(1): each night's miss of its forecast in sigmas, and the smoothed magnitudes."""
    count = len(time)
    result, work = zeros((2, count)), zeros((3, count))
    state, spread = 0.0, variance
    for i in range(count):
        decay = math.exp((time[i] - time[min(i + 1, count - 1)]) / tau)
        total = spread + noise[i]
        result[0, i] = (mag[i] - state) / math.sqrt(total)
        state += spread / total * (mag[i] - state)
        known = spread * noise[i] / total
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
    for k in range(len(edges) - 1):
        low = high = 0
        for i in range(count):
            while low < count and time[low] - time[i] <= edges[k]:
                low += 1
            while high < count and time[high] - time[i] <= edges[k + 1]:
                high += 1
            s0, s1 = running[0, high] - running[0, low], running[1, high] - running[1, low]
            s2, s3 = running[2, high] - running[2, low], running[3, high] - running[3, low]
            x = mag[i]
            result[0, k] += high - low
            result[1, k] += weight[i] * s0
            result[2, k] += weight[i] * (s2 - x * (2 * s1 - x * s0))
            result[3, k] += weight[i] * (s3 - x * (3 * s2 - x * (3 * s1 - x * s0)))
    return result


@kernel
def fourier_power(time: Floats, signal: Floats, step: float, count: int) -> Floats:
    """|sum(signal exp(2 pi i f t))|^2 at f = step, 2 step and so on, by turning phasors."""
    rows = -(-len(time) // WIDTH)
    plain = aligned_zeros((4, rows))
    for i in range(len(time)):
        row, lane, angle = i // WIDTH, i % WIDTH, 2 * math.pi * step * time[i]
        plain[0, row, lane] = signal[i]
        plain[2, row, lane], plain[3, row, lane] = math.cos(angle), math.sin(angle)
    real, imaginary = as_lanes(plain[0]), as_lanes(plain[1])
    cosine, sine, power = as_lanes(plain[2]), as_lanes(plain[3]), zeros(count)
    for k in range(count):
        real_sum = imaginary_sum = splat(0.0)
        for row in range(rows):
            x, y = real[row], imaginary[row]
            real[row] = x * cosine[row] - y * sine[row]
            imaginary[row] = x * sine[row] + y * cosine[row]
            real_sum += real[row]
            imaginary_sum += imaginary[row]
        across = along = 0.0
        for lane in range(WIDTH):
            along += real_sum[lane]
            across += imaginary_sum[lane]
        power[k] = along * along + across * across
    return power
