"""The Slepian filter of every window of a light curve.

A window's filter is the top eigenvector of PQP, where Q is the band's kernel and P removes the
mean. Short windows solve that problem as it stands. For long ones, Gauss-Legendre quadrature
over the band gives Q = FF' with few columns, and the small matrix F'PF is a sliding sum.

The windows are cut into runs, and eight runs slide along together, one per lane. The longest
window among them sets the number of columns, so runs that need about as many share a batch.
"""

import math

from qsosift.arrays import Floats, Ints
from qsosift.kernels.eigen import top_eigenpair, workspace
from qsosift.kernels.jit import helper, kernel, routine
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
    up_to,
    zeros,
)

_SHORTEST_RUN = 16  # windows; sums restart in every run, which also bounds rounding drift
_BLOCK = 1024  # points; a run of over two blocks has its columns made a block at a time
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
    batches = max(1, windows // (WIDTH * max(_SHORTEST_RUN, size // 4)))
    steps = -(-windows // (WIDTH * batches))
    all_firsts, all_nodes = _runs_by_rank(time, size, steps, WIDTH * batches, top_frequency)
    points, result = aligned_zeros((3, steps + size - 1)), aligned_zeros((2, steps))
    for start in range(0, WIDTH * batches, WIDTH):
        firsts, nodes = all_firsts[start:], all_nodes[start + WIDTH - 1]
        for lane in range(WIDTH):
            first = firsts[lane]
            for i in range(steps + size - 1):
                points[0, i, lane] = (time[first + i] - time[first]) * top_frequency
                points[1, i, lane] = mag[first + i] - mag[first]
                points[2, i, lane] = mag_err[first + i] ** 2

        if size <= 2 * nodes + 2:  # The window's own matrix is the cheaper one to solve.
            _solve_directly(as_lanes(points), size, as_lanes(result))
        else:
            _solve_low_rank(as_lanes(points), size, nodes, as_lanes(result))

        for lane in range(WIDTH):
            for step in range(steps):
                power[firsts[lane] + step] = result[0, step, lane]
                noise[firsts[lane] + step] = result[1, step, lane]
    return power, noise


@helper
def _runs_by_rank(
    time: Floats, size: int, steps: int, runs: int, top_frequency: float
) -> tuple[Ints, Ints]:
    """Each run's first window and the nodes that its longest one needs, in rising order of those.

    The last runs overlap, so that each holds `steps` real windows.
    """
    last = len(time) - size + 1 - steps
    nodes, places = integer_zeros(runs), integer_zeros(max(size, _FEWEST_NODES) + 2)
    for run in range(runs):
        first, longest = min(run * steps, last), 0.0
        for i in range(first, first + steps):
            longest = max(longest, time[i + size - 1] - time[i])
        nodes[run] = _nodes_needed(longest * top_frequency, size)
        places[nodes[run] + 1] += 1
    for count in range(1, len(places)):
        places[count] += places[count - 1]
    firsts, sorted_nodes = integer_zeros(runs), integer_zeros(runs)
    for run in range(runs):
        place = places[nodes[run]]
        firsts[place], sorted_nodes[place] = min(run * steps, last), nodes[run]
        places[nodes[run]] += 1
    return firsts, sorted_nodes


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
        for i in up_to(size):
            row = splat(0.0)
            for j in up_to(i):
                row += band[step + i, i - j]
                means[j] += band[step + i, i - j]
            means[i] = row
        grand = splat(0.0)
        for i in up_to(size):
            grand += means[i]
        for i in up_to(size):
            means[i] = (means[i] - grand * (0.5 / size)) * (1.0 / size)
            for j in up_to(i + 1):
                matrix[i, j] = band[step + i, i - j] - means[i] - means[j]

        top_eigenpair(matrix, weights, work)
        coefficient = noise = splat(0.0)
        for i in up_to(size):
            coefficient += weights[i] * mag[step + i]
            noise += weights[i] * weights[i] * variance[step + i]
        result[0, step] = coefficient * coefficient
        result[1, step] = noise


@helper
def _solve_low_rank(points: LaneArray, size: int, nodes: int, result: LaneArray) -> None:
    phase, variance = points[0], points[2]
    rank = 2 * nodes
    # F, then a column of ones and one of magnitudes: one sliding product yields every sum needed.
    ones, mags = rank, rank + 1
    held = min(len(phase), 2 * _BLOCK)
    columns = lane_zeros((rank + 2, held))
    plain, noisy = lane_zeros((rank + 2, rank + 2)), lane_zeros((rank + 2, rank + 2))
    for first in range(0, size, held):
        _fill_columns(points, first, columns, (0, held))
        for a in range(0, rank + 2, 2):
            for b in range(0, a + 1, 2):
                _add_sums(columns, variance[first : min(first + held, size)], (a, b), plain, noisy)

    matrix, work = lane_zeros((rank, rank)), workspace(rank)
    vector = lane_zeros(rank + 1)
    top, leaving, entering = vector[:rank], lane_zeros(rank + 2), lane_zeros(rank + 2)
    for step in range(result.shape[1]):
        if step:
            old, new = at_old, at_new = step - 1, step + size - 1
            if held < len(phase):  # One block holds the points that leave, the other the new.
                at_old, at_new = old % _BLOCK, old % _BLOCK + _BLOCK
                if at_old == 0:
                    _fill_columns(points, old, columns, (at_old, at_new))
                    _fill_columns(points, new, columns, (at_new, held))
            for a in up_to(rank + 2):
                leaving[a], entering[a] = left, came = columns[a, at_old], columns[a, at_new]
                noisy_left, noisy_came = left * variance[old], came * variance[new]
                for b in up_to(a + 1):
                    plain[a, b] += came * entering[b] - left * leaving[b]
                    noisy[a, b] += noisy_came * entering[b] - noisy_left * leaving[b]
        for a in up_to(rank):
            mean = plain[ones, a] * (1.0 / size)
            for b in up_to(a + 1):
                matrix[a, b] = plain[a, b] - mean * plain[ones, b]

        norm = top_eigenpair(matrix, top, work)
        # The filter is Fv less its mean, so the mean is the weight of the column of ones.
        offset = splat(0.0)
        for a in up_to(rank):
            offset -= vector[a] * plain[ones, a]
        vector[ones] = offset * (1.0 / size)
        coefficient = noise = splat(0.0)
        for a in up_to(rank + 1):
            coefficient += vector[a] * plain[mags, a]
            row = 0.5 * vector[a] * noisy[a, a]
            for b in up_to(a):
                row += vector[b] * noisy[a, b]
            noise += 2.0 * vector[a] * row
        result[0, step] = coefficient * coefficient / norm
        result[1, step] = noise / norm


@routine
def _fill_columns(
    points: LaneArray, first: int, columns: LaneArray, places: tuple[int, int]
) -> None:
    """Put the rows of F, ones and magnitudes, from point `first` on, into this range of places."""
    phase, mag = points[0, first:], points[1, first:]
    start, count = places[0], min(places[1] - places[0], len(phase))
    rank = len(columns) - 2
    for node in range(rank // 2):
        x, weight = _legendre_node(node, rank // 2)
        scale = sqrt(weight)
        sines, cosines = columns[2 * node, start:], columns[2 * node + 1, start:]
        for i in range(count):
            sine, cosine = sincos(phase[i] * (0.75 + 0.25 * x))
            sines[i], cosines[i] = scale * sine, scale * (cosine - 1.0)
    for i in range(count):
        columns[rank, start + i] = splat(1.0)
        columns[rank + 1, start + i] = mag[i]


@helper
def _add_sums(
    columns: LaneArray,
    variance: LaneArray,
    corner: tuple[int, int],
    plain: LaneArray,
    noisy: LaneArray,
) -> None:
    """The first window's products, for a square of four entries: one alone would wait on itself."""
    a, b = corner
    p00, p01, p10, p11 = plain[a, b], plain[a, b + 1], plain[a + 1, b], plain[a + 1, b + 1]
    n00, n01, n10, n11 = noisy[a, b], noisy[a, b + 1], noisy[a + 1, b], noisy[a + 1, b + 1]
    for i in up_to(len(variance)):
        a0, a1, b0, b1 = columns[a, i], columns[a + 1, i], columns[b, i], columns[b + 1, i]
        p00, p01, p10, p11 = p00 + a0 * b0, p01 + a0 * b1, p10 + a1 * b0, p11 + a1 * b1
        a0, a1 = a0 * variance[i], a1 * variance[i]
        n00, n01, n10, n11 = n00 + a0 * b0, n01 + a0 * b1, n10 + a1 * b0, n11 + a1 * b1
    plain[a, b], plain[a, b + 1], plain[a + 1, b], plain[a + 1, b + 1] = p00, p01, p10, p11
    noisy[a, b], noisy[a, b + 1], noisy[a + 1, b], noisy[a + 1, b + 1] = n00, n01, n10, n11
