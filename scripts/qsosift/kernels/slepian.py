"""The Slepian filter of every window of a light curve.

A window's filter is the top eigenvector of PQP, where Q is the band's kernel and P removes the
mean. Short windows solve that problem as it stands. For long ones, Gauss-Legendre quadrature
over the band gives Q = FF' with few columns, and the small matrix F'PF is a sliding sum.

A block of windows is cut into eight runs, one per lane, which slide along together.
"""

import math

from qsosift.arrays import Floats
from qsosift.kernels.eigen import top_eigenpair, workspace
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lane_math import polynomial, sincos
from qsosift.kernels.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    aligned_zeros,
    as_lanes,
    copysign,
    integer_zeros,
    lane_zeros,
    maximum,
    splat,
    sqrt,
    zeros,
)
from qsosift.moved import former_members

# Sums restart in every block, which bounds rounding drift.
_BLOCK_WINDOWS = 256
_ALIKE_CYCLES = 1.5  # windows whose lengths differ by less need about the same rank
_FEWEST_NODES = 4
_QUADRATURE_ERROR = 1e-6
# Series of (sin 4x - sin 2x)/2x - 1, divided by x^2.
_SMALL_LAG = tuple(
    (-1) ** k * (4 ** (2 * k + 1) - 2 ** (2 * k + 1)) / (2 * math.factorial(2 * k + 1))
    for k in (4, 3, 2, 1)
)


@kernel
def filter_windows(
    time: Floats, mag: Floats, mag_err: Floats, size: int, top_frequency: float
) -> tuple[Floats, Floats]:
    """Each window's squared coefficient and noise term (mag^2), for filters of unit norm.

    Windows hold `size` points. The band runs from half of `top_frequency` (1/day) up to it.
    """
    windows = len(time) - size + 1
    power, noise = zeros(windows), zeros(windows)
    stop = 0
    while stop < windows:
        start = stop
        stop, longest = _end_of_block(time, size, start, top_frequency)
        steps = -((start - stop) // WIDTH)
        # The last runs overlap, so that every lane holds real windows.
        firsts, points = integer_zeros(WIDTH), aligned_zeros((3, steps + size - 1))
        for lane in range(WIDTH):
            first = firsts[lane] = min(start + lane * steps, stop - steps)
            for i in range(steps + size - 1):
                points[0, i, lane] = (time[first + i] - time[first]) * top_frequency
                points[1, i, lane] = mag[first + i] - mag[first]
                points[2, i, lane] = mag_err[first + i] ** 2

        nodes = _nodes_needed(longest * top_frequency, size)
        result = aligned_zeros((2, steps))
        if _is_short(size, nodes):
            _solve_directly(as_lanes(points), size, as_lanes(result))
        else:
            _solve_low_rank(as_lanes(points), size, nodes, as_lanes(result))

        for lane in range(WIDTH):
            for step in range(steps):
                power[firsts[lane] + step] = result[0, step, lane]
                noise[firsts[lane] + step] = result[1, step, lane]
    return power, noise


@helper
def _end_of_block(time: Floats, size: int, start: int, top_frequency: float) -> tuple[int, float]:
    """Where the block that starts at this window ends, and its longest window in days.

    The longest window sets the rank of them all, so those that span a gap get their own block.
    """
    windows = len(time) - size + 1
    most = max(_BLOCK_WINDOWS, 4 * size)
    fewest = most if _is_short(size, _FEWEST_NODES) else size
    longest = 0.0
    for stop in range(start, windows, WIDTH):
        ahead = 0.0
        for first in range(stop, min(stop + WIDTH, windows)):
            ahead = max(ahead, time[first + size - 1] - time[first])
        is_alike = abs(ahead - longest) * top_frequency < _ALIKE_CYCLES
        if stop - start >= (most if is_alike else fewest) and windows - stop >= fewest:
            return stop, longest
        longest = max(longest, ahead)
    return windows, longest


@helper
def _is_short(size: int, nodes: int) -> bool:
    """Whether the window's own matrix is the cheaper one to solve."""
    return size <= 2 * nodes + 2


@helper
def _nodes_needed(cycles: float, limit: int) -> int:
    """Gauss-Legendre's error bound, for a window that spans this many of the fastest cycles."""
    nodes = _FEWEST_NODES
    while (math.e * math.pi * cycles / (8 * nodes)) > _QUADRATURE_ERROR ** (0.5 / nodes):
        if nodes >= limit:
            break
        nodes += 1
    return nodes


@helper
def _legendre_node(index: int, count: int) -> tuple[float, float]:
    """One Gauss-Legendre node on [-1, 1] and its weight, by Newton's method."""
    x = math.cos(math.pi * (index + 0.75) / (count + 0.5))
    slope = 1.0
    for _ in range(5):
        previous, value = 1.0, x
        for k in range(2, count + 1):
            previous, value = value, ((2 * k - 1) * x * value - (k - 1) * previous) / k
        slope = count * (x * value - previous) / (x * x - 1)
        x -= value / slope
    return x, 2 / ((1 - x * x) * slope * slope)


@helper
def _band_kernel(cycles: Lanes) -> Lanes:
    """Q(lag)/Q(0) - 1. P removes the constant, and without it close points keep their digits."""
    x = (0.5 * math.pi) * cycles
    sine, cosine = sincos(0.5 * cycles)
    closed_form = sine * (2.0 * cosine - 1.0) / maximum(2.0 * x, 1e-3) - 1.0
    series = x * x * polynomial(_SMALL_LAG, x * x)
    is_small = 0.5 + copysign(0.5, 0.02 - x)
    return is_small * series + (1.0 - is_small) * closed_form


@helper
def _solve_directly(points: LaneArray, size: int, result: LaneArray) -> None:
    phase, mag, variance = points[0], points[1], points[2]
    band = lane_zeros((len(phase), size))
    for i in range(len(phase)):
        for lag in range(1, min(size, i + 1)):
            band[i, lag] = _band_kernel(phase[i] - phase[i - lag])

    matrix, work = lane_zeros((size, size)), workspace(size)
    means, weights = lane_zeros(size), lane_zeros(size)
    for step in range(result.shape[1]):
        for i in range(size):
            row = splat(0.0)
            for j in range(i):
                row += band[step + i, i - j]
                means[j] += band[step + i, i - j]
            means[i] = row
        grand = splat(0.0)
        for i in range(size):
            grand += means[i]
        for i in range(size):
            means[i] = (means[i] - grand * (0.5 / size)) * (1.0 / size)
            for j in range(i + 1):
                matrix[i, j] = band[step + i, i - j] - means[i] - means[j]

        top_eigenpair(matrix, weights, work)
        coefficient = noise = splat(0.0)
        for i in range(size):
            coefficient += weights[i] * mag[step + i]
            noise += weights[i] * weights[i] * variance[step + i]
        result[0, step] = coefficient * coefficient
        result[1, step] = noise


@helper
def _solve_low_rank(points: LaneArray, size: int, nodes: int, result: LaneArray) -> None:
    phase, mag, variance = points[0], points[1], points[2]
    rank = 2 * nodes
    # F, then a column of ones and one of magnitudes: one sliding product yields every sum needed.
    ones, mags = rank, rank + 1
    columns = lane_zeros((len(phase), rank + 2))
    for node in range(nodes):
        x, weight = _legendre_node(node, nodes)
        scale = sqrt(weight)
        for i in range(len(phase)):
            sine, cosine = sincos(phase[i] * (0.75 + 0.25 * x))
            columns[i, 2 * node] = scale * sine
            columns[i, 2 * node + 1] = scale * (cosine - 1.0)
    for i in range(len(phase)):
        columns[i, ones] = splat(1.0)
        columns[i, mags] = mag[i]

    plain, noisy = lane_zeros((rank + 2, rank + 2)), lane_zeros((rank + 2, rank + 2))
    for a in range(rank + 2):
        for b in range(a + 1):
            plain_sum = noisy_sum = splat(0.0)
            for i in range(size):
                product = columns[i, a] * columns[i, b]
                plain_sum += product
                noisy_sum += product * variance[i]
            plain[a, b], noisy[a, b] = plain_sum, noisy_sum

    matrix, work = lane_zeros((rank, rank)), workspace(rank)
    vector = lane_zeros(rank + 1)
    top = vector[:rank]
    for step in range(result.shape[1]):
        if step:
            old, new = step - 1, step + size - 1
            for a in range(rank + 2):
                for b in range(a + 1):
                    leaving = columns[old, a] * columns[old, b]
                    entering = columns[new, a] * columns[new, b]
                    plain[a, b] += entering - leaving
                    noisy[a, b] += entering * variance[new] - leaving * variance[old]
        for a in range(rank):
            mean = plain[ones, a] * (1.0 / size)
            for b in range(a + 1):
                matrix[a, b] = plain[a, b] - mean * plain[ones, b]

        norm = top_eigenpair(matrix, top, work)
        # The filter is Fv less its mean, so the mean is the weight of the column of ones.
        offset = splat(0.0)
        for a in range(rank):
            offset -= vector[a] * plain[ones, a]
        vector[ones] = offset * (1.0 / size)
        coefficient = noise = splat(0.0)
        for a in range(rank + 1):
            coefficient += vector[a] * plain[mags, a]
            row = 0.5 * vector[a] * noisy[a, a]
            for b in range(a):
                row += vector[b] * noisy[a, b]
            noise += 2.0 * vector[a] * row
        result[0, step] = coefficient * coefficient / norm
        result[1, step] = noise / norm


__getattr__ = former_members(__name__)
