"""One CAR(1) process seen in several bands or fields, each with its own unknown mean."""

from typing import Any

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    aligned_zeros,
    as_lanes,
    integer_zeros,
    lane_zeros,
    splat,
    up_to,
    zeros,
)

_RESCALED = 16  # epochs
_BLOCK, _DIAGONAL, _WITH_MAG = 6, 6, 7  # the columns of the sums in `_design_products`


@kernel
def merge_segments(
    sources: Ints, ends: tuple[Ints, Ints], nights: tuple[Floats, ...], terms: tuple[Floats, ...]
) -> tuple[Floats, Floats, Floats, Ints]:
    """Each source's nights in order of time: times, magnitudes, variances and segment numbers.

    `sources` has the offsets of each one's segments, and `ends` where each segment starts and stops
    among the times, magnitudes and variances of `nights`. A segment's `terms` are what to subtract
    from its magnitudes and then multiply them by, and what to add to and multiply its variances by.
    """
    (starts, stops), (times, mags, variances), count = ends, nights, 0
    place, waiting = integer_zeros(len(starts)), zeros(len(starts))
    for k in range(len(starts)):
        place[k], waiting[k], count = starts[k], times[starts[k]], count + stops[k] - starts[k]
    time, mag, variance, number = zeros(count), zeros(count), zeros(count), integer_zeros(count)
    source = 0
    for i in up_to(count):
        k, earliest = _earliest(waiting, sources[source], sources[source + 1])
        if earliest == np.inf:
            source += 1
            k, earliest = _earliest(waiting, sources[source], sources[source + 1])
        night = place[k]
        time[i], number[i] = earliest, np.int64(k) - sources[source]
        mag[i] = (mags[night] - terms[0][k]) * terms[1][k]
        variance[i] = (variances[night] + terms[2][k]) * terms[3][k]
        place[k], waiting[k] = night + 1, times[night + 1] if night + 1 < stops[k] else np.inf
    return time, mag, variance, number


@helper
def _earliest(times: Floats, first: int, stop: int) -> tuple[Any, float]:
    best: Any = np.uint64(first)
    earliest = times[first]
    for k in range(np.uint64(first + 1), np.uint64(stop)):
        best, earliest = k if times[k] < earliest else best, min(earliest, times[k])
    return best, earliest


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
    all the means are marginalised. The cost is O(N segments).
    """
    count, rate = len(time), -1.0 / as_lanes(taus.reshape(1, WIDTH))[0]
    decay, freedom = lane_zeros(count), float(count - segments)
    for i in range(count):
        decay[i] = exp(rate * (time[min(i + 1, count - 1)] - time[i]))
    result = aligned_zeros((2 + segments, len(ratios)))
    columns, steps = as_lanes(result), lane_zeros((count, 3))
    for row in range(len(ratios)):
        products = lane_zeros((segments + 1, segments + 1))
        chi2, log_determinant = _filter(mag, noise, decay, splat(ratios[row]), steps)
        _design_products(segment, decay, steps, products)
        products[segments, segments] = chi2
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
    mag: Floats, noise: Floats, decay: LaneArray, variance: Lanes, steps: LaneArray
) -> tuple[Lanes, Lanes]:
    """m' C^-1 m and ln det C, for the magnitudes m.

    `steps` gets each epoch's precision, its gain in the next forecast, and its weighted innovation.
    As in `likelihood_terms`, the forecast's variance is a fraction, so that no division waits.
    """
    numerator = variance
    forecast = chi2 = log_determinant = splat(0.0)
    for first in range(0, len(mag), _RESCALED):  # rescale every few epochs, well before overflow
        denominator = inverse = splat(1.0)
        for i in range(np.uint64(first), np.uint64(min(first + _RESCALED, len(mag)))):
            following = denominator * noise[i] + numerator
            inverse, kept = 1.0 / following, decay[i] * decay[i]
            precision, gain = denominator * inverse, decay[i] * numerator * inverse
            innovation = mag[i] - forecast
            steps[i, 0], steps[i, 1], steps[i, 2] = precision, gain, precision * innovation
            chi2 += precision * innovation * innovation
            forecast = (decay[i] - gain) * forecast + gain * mag[i]
            numerator = kept * noise[i] * numerator + variance * (1 - kept) * following
            denominator = following
        numerator *= inverse
        log_determinant += log(denominator)
    return chi2, log_determinant


@helper
def _design_products(
    segment: Ints, decay: LaneArray, steps: LaneArray, products: LaneArray
) -> None:
    """Add up the lower triangle of X' C^-1 X, and m' C^-1 X as the last row.

    X has a column of ones and zeros for each segment. Off its diagonal, C^-1 is a product of one
    factor for each epoch between the two, so a sum over the later epochs follows from the next
    one's. Those sums are kept for six segments at a time, as variables: an array halves the speed.
    """
    last = len(products) - 1
    for first in range(0, last, _BLOCK):
        sums, is_column = lane_zeros((last, _BLOCK + 2)), zeros((last, _BLOCK))
        for k in range(first, min(first + _BLOCK, last)):
            is_column[k, k - first] = 1.0
        a = b = c = d = e = f = information = residual = splat(0.0)
        for back in up_to(len(segment)):
            i = np.uint64(len(segment) - 1) - back
            precision, gain, weighted = steps[i, 0], steps[i, 1], steps[i, 2]
            own, kept = np.uint64(segment[i]), decay[i] - gain
            added = kept * gain * information - precision
            sums[own, 0] += gain * a
            sums[own, 1] += gain * b
            a, b = kept * a + added * is_column[own, 0], kept * b + added * is_column[own, 1]
            if last - first > 2:
                sums[own, 2] += gain * c
                sums[own, 3] += gain * d
                sums[own, 4] += gain * e
                sums[own, 5] += gain * f
                c, d = kept * c + added * is_column[own, 2], kept * d + added * is_column[own, 3]
                e, f = kept * e + added * is_column[own, 4], kept * f + added * is_column[own, 5]
            sums[own, _DIAGONAL] += precision + gain * gain * information
            sums[own, _WITH_MAG] += weighted - gain * residual
            residual = weighted + kept * residual
            information = precision + kept * kept * information
        for k in range(first, min(first + _BLOCK, last)):
            products[k, k] += sums[k, k - first] + sums[k, _DIAGONAL]
            products[last, k] = sums[k, _WITH_MAG]
            for j in range(last):
                products[max(j, k), min(j, k)] += sums[j, k - first]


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
