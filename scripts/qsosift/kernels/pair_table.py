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

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lane_math import exp, log
from qsosift.kernels.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    absolute,
    aligned_zeros,
    as_lanes,
    lane_zeros,
    splat,
    total,
)

YEAR = 365.25
_POWERS = 4  # of the lag, within a bin
_PANEL_WIDTH = 3.0  # in ln(variance)
_LN2 = math.log(2)
_LAG_NODES = np.polynomial.legendre.leggauss(_POWERS)[0]
_LAG_BASIS = np.linalg.inv(np.vander(_LAG_NODES, increasing=True))  # [power, node]
_NOISE_NODES = np.polynomial.chebyshev.chebpts1(WIDTH).reshape(1, WIDTH)
_NOISE_BASIS = np.linalg.inv(np.vander(_NOISE_NODES[0]))  # [power, highest first; node]

# A row per lag and panel, a column per noise variance: ln(lag/year) of each row, then each
# node's summed error variance (mag^2), count of pairs, and sum of squared differences (mag^2).
PairTable = tuple[Floats, Floats, Floats, Floats]


@kernel
def tabulate_pairs(time: Floats, mag: Floats, mag_err: Floats) -> PairTable:
    count = len(time)
    # No partner is quieter than the quietest epoch. Adding that in narrows the range to cover.
    floor = mag_err.min() ** 2
    lowest = math.log(2 * floor)
    extent = math.log(mag_err.max() ** 2 + floor) - lowest + 1e-3
    panels = math.ceil(extent / _PANEL_WIDTH)
    width = extent / panels
    panel_of, basis, centred = np.empty(count, np.int64), lane_zeros((count,)), mag - mag.mean()
    for i in range(count):
        position = (math.log(mag_err[i] ** 2 + floor) - lowest) / width
        panel_of[i] = int(position)
        basis[i] = _lagrange_weights(position - panel_of[i])
    members = [np.flatnonzero(panel_of == panel) for panel in range(panels)]

    edges = _lag_edges(time)
    weights = lane_zeros((panels, len(edges) - 1, _POWERS, 2))
    sums, summed = lane_zeros((3, _POWERS)), lane_zeros((WIDTH, WIDTH))
    moments, owners = lane_zeros((2, count, _POWERS)), lane_zeros((count,))
    reach = np.empty((2, count), np.int64)
    for early in range(panels):
        for late in range(panels):
            # A pair's summed variance lies within its larger panel, stretched by a factor of two.
            panel = max(early, late)
            for r in range(WIDTH):
                own = _nodes(lowest + early * width, width)[r] - 2 * floor
                log_noise = log(own + _nodes(lowest + late * width, width))
                for s in range(WIDTH):
                    position = (log_noise[s] - lowest - panel * width) / (width + _LN2)
                    summed[r, s] = _lagrange_weights(position)

            earlier, later = members[early], members[late]
            reach[0] = len(later)
            for lag_bin in range(len(edges) - 1):
                lags = edges[lag_bin + 1], edges[lag_bin]
                stops, firsts = reach[lag_bin % 2], reach[1 - lag_bin % 2]
                _find_partners(time, earlier, later, lags[0], firsts)
                curve, partners = (time, centred, basis), (later, firsts, stops)
                rows = _sweep(curve, earlier, partners, lags, sums, moments, owners)
                if rows:
                    _deposit(moments, owners[:rows], summed, weights[panel, lag_bin])
    return _occupied_rows(weights, edges, lowest, width)


@helper
def _nodes(start: float, width: float) -> Lanes:
    return exp(start + 0.5 * width * (1.0 + as_lanes(_NOISE_NODES)[0]))


@helper
def _lagrange_weights(position: float) -> Lanes:
    """How a variance at this fraction of a panel spreads over the panel's nodes."""
    coefficients = as_lanes(_NOISE_BASIS)
    result = splat(0.0)
    for power in range(WIDTH):
        result = result * (2 * position - 1) + coefficients[power]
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
def _find_partners(time: Floats, earlier: Ints, later: Ints, lag: float, firsts: Ints) -> None:
    """For each earlier epoch, the first of `later` that follows it by more than `lag`."""
    first = 0
    for row in range(len(earlier)):
        start = time[np.uint64(earlier[row])]
        while first < len(later) and time[np.uint64(later[np.uint64(first)])] - start <= lag:
            first += 1
        firsts[row] = first


@helper
def _add_partner(sums: LaneArray, weights: Lanes, position: float, mag: float) -> None:
    for power in range(_POWERS):
        sums[0, power] += weights
        sums[1, power] += weights * mag
        sums[2, power] += weights * (mag * mag)
        weights *= position


@helper
def _recentre(moments: LaneArray, kind: int, row: int, by: float) -> None:
    """Turn moments of x into moments of x - by."""
    for lowest in range(_POWERS - 1):
        for power in range(_POWERS - 1, lowest, -1):
            moments[kind, row, power] -= by * moments[kind, row, power - 1]


@helper
def _sweep(
    curve: tuple[Floats, Floats, LaneArray],
    earlier: Ints,
    partners: tuple[Ints, Ints, Ints],
    lags: tuple[float, float],
    sums: LaneArray,
    moments: LaneArray,
    owners: LaneArray,
) -> int:
    """Fill a row for each earlier epoch that has partners in one bin. Returns how many.

    moments[0] counts the partners and moments[1] sums their squared differences, by power of
    the lag and by the partner's noise node. `owners` holds the epoch's own noise weights.
    """
    time, mag, basis = curve
    later, firsts, stops = partners
    centre, scale = 0.5 * (lags[0] + lags[1]), 2 / (lags[1] - lags[0])
    rows = summed_first = summed_stop = 0
    origin = -np.inf
    for index in range(len(earlier)):
        i, first, stop = earlier[index], firsts[index], stops[index]
        if first == stop:
            continue
        # Start afresh before the powers of a distant origin cost digits.
        if (time[i] - origin) * scale > 30 or first >= summed_stop:
            origin, summed_first, summed_stop = time[i], first, first
            for kind in range(3):
                for power in range(_POWERS):
                    sums[kind, power] = splat(0.0)
        for k in range(summed_first, first):
            j = later[k]
            _add_partner(sums, 0.0 - basis[j], (time[j] - origin - centre) * scale, mag[j])
        for k in range(summed_stop, stop):
            j = later[k]
            _add_partner(sums, basis[j], (time[j] - origin - centre) * scale, mag[j])
        summed_first, summed_stop = first, stop

        own, offset = mag[i], (time[i] - origin) * scale
        for power in range(_POWERS):
            squares = sums[2, power] - 2 * own * sums[1, power] + own * own * sums[0, power]
            moments[0, rows, power], moments[1, rows, power] = sums[0, power], squares
        _recentre(moments, 0, rows, offset)
        _recentre(moments, 1, rows, offset)
        owners[rows] = basis[i]
        rows += 1
    return rows


@helper
def _deposit(moments: LaneArray, owners: LaneArray, summed: LaneArray, weights: LaneArray) -> None:
    """Move a sweep's moments onto the nodes of lag and of summed variance."""
    for kind in range(2):
        w0 = w1 = w2 = w3 = splat(0.0)
        for r in range(WIDTH):
            m0 = m1 = m2 = m3 = splat(0.0)
            for row in range(len(owners)):
                share = owners[row][r]
                m0 += share * moments[kind, row, 0]
                m1 += share * moments[kind, row, 1]
                m2 += share * moments[kind, row, 2]
                m3 += share * moments[kind, row, 3]
            for s in range(WIDTH):
                w0 += m0[s] * summed[r, s]
                w1 += m1[s] * summed[r, s]
                w2 += m2[s] * summed[r, s]
                w3 += m3[s] * summed[r, s]
        for power, spread in enumerate((w0, w1, w2, w3)):
            for node in range(_POWERS):
                weights[node, kind] += _LAG_BASIS[power, node] * spread


@helper
def _occupied_rows(
    weights: LaneArray, edges: list[float], lowest: float, width: float
) -> PairTable:
    cells = []
    for panel in range(len(weights)):
        for lag_bin in range(len(edges) - 1):
            if total(absolute(weights[panel, lag_bin, 0, 0])) > 0:
                cells.append((panel, lag_bin))
    rows = -(-len(cells) * _POWERS // WIDTH) * WIDTH  # spare rows have no weight
    log_lag, columns = np.zeros(rows), aligned_zeros((3, rows))
    columns[0].fill(1.0)
    table = as_lanes(columns)
    for cell, (panel, lag_bin) in enumerate(cells):
        upper, lower = edges[lag_bin], edges[lag_bin + 1]
        noise = _nodes(lowest + panel * width, width + _LN2)
        for node in range(_POWERS):
            row = cell * _POWERS + node
            log_lag[row] = math.log((lower + 0.5 * (upper - lower) * (1 + _LAG_NODES[node])) / YEAR)
            table[0, row] = noise
            table[1, row] = weights[panel, lag_bin, node, 0]
            table[2, row] = weights[panel, lag_bin, node, 1]
    return log_lag, columns[0], columns[1], columns[2]
