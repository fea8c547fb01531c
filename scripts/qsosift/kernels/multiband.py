"""One CAR(1) process seen in several bands or fields, each with its own unknown mean."""

import math

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.kalman_filter import variance_step
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    aligned_zeros,
    as_lanes,
    lane_zeros,
    splat,
)
from qsosift.kernels.reductions import dot, mean


@kernel
def joint_grid(
    time: Floats,
    mag: Floats,
    noise: Floats,
    segment: Ints,
    segments: int,
    taus: Floats,
    ratios: Floats,
) -> Floats:
    """ln L less a constant, the best s^2, and then each segment's best mean.

    Each is given by ratio, and by each of eight taus (days). The covariance is
    s^2 (diag(noise) + ratio exp(-|dt|/tau)). `segment` numbers the mean that each point has, and
    all the means are marginalised. The cost is O(N segments^2).
    """
    count, rate = len(time), -1.0 / as_lanes(taus.reshape(1, WIDTH))[0]
    decay, freedom = lane_zeros(count), float(count - segments)
    for i in range(count):
        decay[i] = exp(rate * (time[min(i + 1, count - 1)] - time[i]))
    result = aligned_zeros((2 + segments, len(ratios)))
    columns = as_lanes(result)
    for row in range(len(ratios)):
        products = lane_zeros((segments + 1, segments + 1))
        log_determinant = _filter(mag, noise, segment, decay, splat(ratios[row]), products)
        log_determinant += _eliminate_means(products)
        scale = products[segments, segments] / freedom + 1e-14
        columns[0, row], columns[1, row] = -0.5 * (freedom * log(scale) + log_determinant), scale
        for j in range(segments - 1, -1, -1):
            level = products[segments, j]
            for k in range(j + 1, segments):
                level -= products[k, j] * columns[2 + k, row]
            columns[2 + j, row] = level / products[j, j]
    return result


@helper
def _filter(
    mag: Floats,
    noise: Floats,
    segment: Ints,
    decay: LaneArray,
    variance: Lanes,
    products: LaneArray,
) -> Lanes:
    """Fill the lower triangle of X' C^-1 X, and return ln det C.

    X has a column of ones and zeros for each segment, and then the magnitudes.
    """
    last = len(products) - 1
    forecast, innovation = lane_zeros(last + 1), lane_zeros(last + 1)
    forecast_variance, product, log_determinant = variance, splat(1.0), splat(0.0)
    for i in range(len(mag)):
        precision, gain, forecast_variance = variance_step(
            forecast_variance, noise[i], decay[i], variance
        )
        for j in range(np.uint64(last + 1)):
            own = (mag[i] if j == last else 1.0 * (j == segment[i])) - forecast[j]
            innovation[j], forecast[j] = own, decay[i] * (forecast[j] + gain * own)
            own *= precision
            for k in range(np.uint64(j + 1)):
                products[j, k] += own * innovation[k]
        product *= precision
        if i % 16 == 15:  # a logarithm per few points, well before overflow
            log_determinant, product = log_determinant - log(product), splat(1.0)
    return log_determinant - log(product)


@helper
def _eliminate_means(products: LaneArray) -> Lanes:
    """Gaussian elimination, which leaves chi^2 in the last cell. Returns ln det of the rest."""
    size, log_determinant = len(products), splat(0.0)
    for pivot in range(size - 1):
        log_determinant += log(products[pivot, pivot])
        for j in range(pivot + 1, size):
            factor = products[j, pivot] / products[pivot, pivot]
            for k in range(pivot + 1, j + 1):
                products[j, k] -= factor * products[k, pivot]
    return log_determinant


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
