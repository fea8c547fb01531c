"""All N(N-1)/2 pairs of epochs, reduced in O(N) to a small table with the same likelihood.

A pair's log-likelihood is linear in its squared magnitude difference, and smooth in its lag and
its noise variance. Interpolating it on fixed nodes of lag and noise therefore turns the sum over
pairs into a sum over nodes, whose weights do not depend on the model:

- Lags fall into bins, each with a cubic. Bins narrow toward the longest lag, the only place where
  a steep power law matters.
- Error variances fall into panels, each with one Chebyshev node per lane.

An epoch's partners in a bin are consecutive, so their moments are sliding sums.
"""

import math
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lanes import WIDTH, LaneArray, Lanes, aligned_zeros, as_lanes, lane_zeros, splat

YEAR = 365.25
_POWERS = 4  # of the lag, within a bin
_PANEL_WIDTH = 2.2  # in ln(error variance)
_LN2 = math.log(2)
_LAG_NODES = np.polynomial.legendre.leggauss(_POWERS)[0]
_LAG_BASIS = np.linalg.inv(np.vander(_LAG_NODES, increasing=True))  # [power, node]
_NOISE_NODES = np.polynomial.chebyshev.chebpts1(WIDTH)
_NOISE_BASIS = np.linalg.inv(np.vander(_NOISE_NODES))  # [power, highest first; node]


class PairTable(NamedTuple):
    """Weights on nodes, one row per lag and panel, one column per noise variance."""

    log_lag: Floats  # [row]: ln(lag/year)
    noise: Floats  # [row, column]: summed error variance of a pair, mag^2
    count: Floats  # [row, column]: pairs
    squares: Floats  # [row, column]: summed squared differences, mag^2


@kernel
def tabulate_pairs(time: Floats, mag: Floats, mag_err: Floats) -> tuple[Floats, ...]:
    """The fields of a `PairTable`."""
    log_variance = 2 * np.log(mag_err)
    lowest = log_variance.min()
    extent = log_variance.max() - lowest + 1e-3
    panels = math.ceil(extent / _PANEL_WIDTH)
    width = extent / panels
    panel_of = ((log_variance - lowest) / width).astype(np.int64)
    members = [np.flatnonzero(panel_of == panel) for panel in range(panels)]
    basis = aligned_zeros((len(time),))
    basis_lanes = as_lanes(basis)
    for i in range(len(time)):
        basis_lanes[i] = _noise_weights(log_variance[i], lowest + panel_of[i] * width, width)

    edges = _lag_edges(time)
    bins = len(edges) - 1
    centred = mag - mag.mean()
    weights = aligned_zeros((panels, bins, _POWERS, 2))
    moments, partners = aligned_zeros((2, _POWERS, WIDTH)), lane_zeros((3, _POWERS))
    summed = lane_zeros((WIDTH, WIDTH))
    for early in range(panels):
        for late in range(panels):
            # A pair's summed variance lies within its larger panel, stretched by a factor of two.
            panel = max(early, late)
            for r in range(WIDTH):
                for s in range(WIDTH):
                    noise = _node(r, lowest + early * width, width) + _node(s, lowest + late * width, width)
                    summed[r, s] = _noise_weights(math.log(noise), lowest + panel * width, width + _LN2)
            for lag_bin in range(bins):
                lags = edges[lag_bin + 1], edges[lag_bin]
                curve = time, centred, basis
                if _sweep(curve, members[early], members[late], lags, partners, as_lanes(moments)):
                    _deposit(moments, summed, as_lanes(weights[panel, lag_bin]))
    return _occupied_rows(weights, edges, lowest, width)


@helper
def _node(index: int, start: float, width: float) -> float:
    return math.exp(start + 0.5 * width * (1 + _NOISE_NODES[index]))


@helper
def _noise_weights(log_variance: float, start: float, width: float) -> Lanes:
    """The Lagrange weights that spread one variance over a panel's nodes."""
    x = 2 * (log_variance - start) / width - 1
    coefficients = as_lanes(_NOISE_BASIS)
    result = splat(0.0)
    for power in range(WIDTH):
        result = result * x + coefficients[power]
    return result


@helper
def _lag_edges(time: Floats) -> list[float]:
    """Descending. A bin holds the lags above its lower edge, up to and with its upper one."""
    shortest = np.inf
    for i in range(1, len(time)):
        shortest = min(shortest, time[i] - time[i - 1])
    edges, log_width = [time[-1] - time[0]], 0.1
    while edges[-1] >= shortest:
        edges.append(edges[-1] * math.exp(-log_width))
        log_width = min(1.25 * log_width, 0.6)
    return edges


@helper
def _add_partner(sums: LaneArray, weights: Lanes, position: float, mag: float) -> None:
    for power in range(_POWERS):
        sums[0, power] += weights
        sums[1, power] += weights * mag
        sums[2, power] += weights * (mag * mag)
        weights *= position


@helper
def _shift(m0: Lanes, m1: Lanes, m2: Lanes, m3: Lanes, by: float) -> tuple[Lanes, ...]:
    """Moments of x - by, from those of x."""
    m1, m2, m3 = m1 - by * m0, m2 - by * m1, m3 - by * m2
    m2, m3 = m2 - by * m1, m3 - by * m2
    return m0, m1, m2, m3 - by * m2


@helper
def _sweep(
    curve: tuple[Floats, Floats, Floats],
    earlier: Ints,
    later: Ints,
    lags: tuple[float, float],
    sums: LaneArray,
    moments: LaneArray,
) -> bool:
    """Add one bin's pairs to moments[count or squares, power of lag, earlier epoch's node].

    Returns whether the bin holds any pair.
    """
    time, mag, basis = curve
    weights = as_lanes(basis)
    centre, scale = 0.5 * (lags[0] + lags[1]), 2 / (lags[1] - lags[0])
    first = stop = summed_first = summed_stop = 0
    origin, found = -np.inf, False
    for i in earlier:
        while first < len(later) and time[later[first]] - time[i] <= lags[0]:
            first += 1
        stop = max(stop, first)
        while stop < len(later) and time[later[stop]] - time[i] <= lags[1]:
            stop += 1
        if first == stop:
            continue
        found = True
        # Start afresh before the powers of a distant origin cost digits.
        if (time[i] - origin) * scale > 8 or first >= summed_stop:
            origin, summed_first, summed_stop = time[i], first, first
            for kind in range(3):
                for power in range(_POWERS):
                    sums[kind, power] = splat(0.0)
        for k in range(summed_first, first):
            j = later[k]
            _add_partner(sums, 0.0 - weights[j], (time[j] - origin - centre) * scale, mag[j])
        for k in range(summed_stop, stop):
            j = later[k]
            _add_partner(sums, weights[j], (time[j] - origin - centre) * scale, mag[j])
        summed_first, summed_stop = first, stop

        by, own = (time[i] - origin) * scale, mag[i]
        counts = _shift(sums[0, 0], sums[0, 1], sums[0, 2], sums[0, 3], by)
        squares = _shift(
            sums[2, 0] + own * (own * sums[0, 0] - 2.0 * sums[1, 0]),
            sums[2, 1] + own * (own * sums[0, 1] - 2.0 * sums[1, 1]),
            sums[2, 2] + own * (own * sums[0, 2] - 2.0 * sums[1, 2]),
            sums[2, 3] + own * (own * sums[0, 3] - 2.0 * sums[1, 3]),
            by,
        )
        for node in range(WIDTH):
            weight = basis[i, node]
            for power in range(_POWERS):
                moments[0, power, node] += weight * counts[power]
                moments[1, power, node] += weight * squares[power]
    return found


@helper
def _deposit(moments: Floats, summed: LaneArray, weights: LaneArray) -> None:
    """Move the moments onto the nodes of lag and of summed variance, leaving them zero."""
    for kind in range(2):
        for power in range(_POWERS):
            spread = splat(0.0)
            for r in range(WIDTH):
                for s in range(WIDTH):
                    spread += moments[kind, power, r, s] * summed[r, s]
                    moments[kind, power, r, s] = 0.0
            for node in range(_POWERS):
                weights[node, kind] += _LAG_BASIS[power, node] * spread


@helper
def _occupied_rows(
    weights: Floats, edges: list[float], lowest: float, width: float
) -> tuple[Floats, ...]:
    panels, bins = weights.shape[:2]
    cells = [(p, b) for p in range(panels) for b in range(bins) if weights[p, b, :, 0].sum() > 0.5]
    rows = len(cells) * _POWERS
    log_lag = np.empty(rows)
    noise, count, squares = aligned_zeros((rows,)), aligned_zeros((rows,)), aligned_zeros((rows,))
    for cell, (panel, lag_bin) in enumerate(cells):
        upper, lower = edges[lag_bin], edges[lag_bin + 1]
        for column in range(WIDTH):
            variance = _node(column, lowest + panel * width, width + _LN2)
            for node in range(_POWERS):
                row = cell * _POWERS + node
                noise[row, column] = variance
                count[row, column] = weights[panel, lag_bin, node, 0, column]
                squares[row, column] = weights[panel, lag_bin, node, 1, column]
        for node in range(_POWERS):
            lag = lower + 0.5 * (upper - lower) * (1 + _LAG_NODES[node])
            log_lag[cell * _POWERS + node] = math.log(lag / YEAR)
    return log_lag, noise, count, squares
