"""All N(N-1)/2 pairs of epochs, reduced in O(N) to a small table with the same likelihood.

A pair's log-likelihood is linear in its squared magnitude difference, and smooth in its lag and
its two error variances. Interpolating it on fixed nodes therefore turns the sum over pairs into
a sum over nodes, whose weights do not depend on the model:

- Lags fall into bins, each with a cubic. Bins narrow toward the longest lag, the only place where
  a steep power law matters.
- The later epoch's variance falls into a wide panel, with one Chebyshev node per lane.
- The earlier epoch's falls into a narrow cell of a panel, with a cubic.

An epoch's partners in a bin are consecutive, so their moments are sliding sums.
"""

import math

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lane_math import LN2, exp, log
from qsosift.kernels.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    absolute,
    aligned_zeros,
    as_lanes,
    integer_zeros,
    lane_zeros,
    splat,
    total,
    zeros,
)
from qsosift.kernels.pair_moments import POWERS, find_partners, sweep, weigh_rows
from qsosift.kernels.reductions import largest, mean, smallest

YEAR = 365.25
_PANEL_WIDTH = 3.0  # in ln(variance)
_CELL_WIDTH = 0.75
_BLOCK = 2**15  # epochs whose moments are held at once, at 512 bytes each
_CUBIC_NODES = np.polynomial.legendre.leggauss(POWERS)[0]
_CUBIC_BASIS = np.linalg.inv(np.vander(_CUBIC_NODES, increasing=True))  # [power, node]
_PANEL_NODES = np.polynomial.chebyshev.chebpts1(WIDTH).reshape(1, WIDTH)
_PANEL_BASIS = np.linalg.inv(np.vander(_PANEL_NODES[0]))  # [power, highest first; node]

# A row per lag and panel, a column per noise variance: ln(lag/year) of each row, then each
# node's summed error variance (mag^2), count of pairs, and sum of squared differences (mag^2).
PairTable = tuple[Floats, Floats, Floats, Floats]


@kernel
def tabulate_pairs(time: Floats, mag: Floats, mag_err: Floats) -> PairTable:
    count = len(time)
    # No partner is quieter than the quietest epoch. Adding that in narrows the range to cover.
    floor = smallest(mag_err) ** 2
    lowest = math.log(2 * floor)
    extent = math.log(largest(mag_err) ** 2 + floor) - lowest + 1e-3
    panels = math.ceil(extent / _PANEL_WIDTH)
    width = extent / panels
    split = math.ceil(width / _CELL_WIDTH)
    cells = panels * split

    held, blocks = min(count, _BLOCK), -(-count // _BLOCK)
    cell_of, all_starts = integer_zeros(count), integer_zeros((blocks, cells + 1))
    panel_weights, cell_weights = lane_zeros(count), zeros((count, POWERS))
    centred, level = zeros(count), mean(mag)
    for i in range(count):
        centred[i] = mag[i] - level
        position = split * (math.log(mag_err[i] ** 2 + floor) - lowest) / width
        cell = cell_of[i] = int(position)
        all_starts[i // _BLOCK, cell + 1] += 1
        panel_weights[i] = _panel_weights(position / split - cell // split)
        for node in range(POWERS):
            cell_weights[i, node] = _cubic_weight(node, 2 * (position - cell) - 1)
    for block in range(blocks):
        for cell in range(cells):
            all_starts[block, cell + 1] += all_starts[block, cell]

    edges, ends = _lag_edges(time), integer_zeros(cells)
    weights = lane_zeros((panels, len(edges) - 1, POWERS, 2))
    moments, owners = lane_zeros((2, held, POWERS)), integer_zeros(held)
    for panel in range(panels):
        members, size = integer_zeros(count), 0
        their_time, their_mag, reach = zeros(count), zeros(count), integer_zeros((2, count))
        for i in range(count):
            members[size], their_time[size], their_mag[size] = i, time[i], centred[i]
            size += cell_of[i] // split == panel
        for i in range(count):
            reach[0, i] = size
        partners = their_time[:size], their_mag, panel_weights, members
        summed = _summed_weights(panel, cells, split, lowest, width)
        for lag_bin in range(len(edges) - 1):
            lags = edges[lag_bin + 1], edges[lag_bin]
            firsts, stops = reach[1 - lag_bin % 2], reach[lag_bin % 2]
            find_partners(time, partners[0], lags[0], firsts)
            for block in range(blocks):
                part, starts = slice(block * _BLOCK, (block + 1) * _BLOCK), all_starts[block]
                for cell in range(cells):
                    ends[cell] = starts[cell]
                epochs, out = (time[part], centred[part], cell_of[part]), (moments, owners, ends)
                sweep(epochs, partners, (firsts[part], stops[part]), lags, out)
                for cell in range(cells):
                    rows, into = (starts[cell], ends[cell]), max(cell // split, panel)
                    for kind in range(2 if rows[1] > rows[0] else 0):
                        by_node = weigh_rows(moments, kind, rows, owners, cell_weights[part])
                        _deposit(by_node, summed, cell, weights, (into, lag_bin, kind))
    return _occupied_rows(weights, edges, lowest, width)


@helper
def _panel_nodes(start: float, width: float) -> Lanes:
    return exp(start + 0.5 * width * (1.0 + as_lanes(_PANEL_NODES)[0]))


@helper
def _panel_weights(position: float) -> Lanes:
    """How a variance at this fraction of a panel spreads over the panel's nodes."""
    coefficients = as_lanes(_PANEL_BASIS)
    result = splat(0.0)
    for power in range(WIDTH):
        result = result * (2 * position - 1) + coefficients[power]
    return result


@helper
def _cubic_weight(node: int, x: float) -> float:
    result = 0.0
    for power in range(POWERS - 1, -1, -1):
        result = result * x + _CUBIC_BASIS[power, node]
    return result


@helper
def _summed_weights(panel: int, cells: int, split: int, lowest: float, width: float) -> LaneArray:
    """[cell, its node, the panel's node]: how the sum of the two variances spreads over nodes.

    Those are the nodes of the higher of the two panels, stretched upward by a factor of two.
    """
    summed = lane_zeros((cells, POWERS, WIDTH))
    later = _panel_nodes(lowest + panel * width, width) - math.exp(lowest)
    for cell in range(cells):
        start = lowest + max(cell // split, panel) * width
        for node in range(POWERS):
            earlier = math.exp(lowest + (cell + 0.5 * (1 + _CUBIC_NODES[node])) * width / split)
            position = (log(earlier + later) - start) / (width + LN2)
            for lane in range(WIDTH):
                summed[cell, node, lane] = _panel_weights(position[lane])
    return summed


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
def _deposit(
    by_node: tuple[tuple[Lanes, ...], ...],
    summed: LaneArray,
    cell: int,
    weights: LaneArray,
    place: tuple[int, int, int],
) -> None:
    """Move one cell's moments onto the nodes of lag and of summed variance."""
    w0 = w1 = w2 = w3 = splat(0.0)
    for node, (m0, m1, m2, m3) in enumerate(by_node):
        for lane in range(WIDTH):
            spread = summed[cell, node, lane]
            w0, w1 = w0 + m0[lane] * spread, w1 + m1[lane] * spread
            w2, w3 = w2 + m2[lane] * spread, w3 + m3[lane] * spread
    panel, lag_bin, kind = place
    for power, moment in enumerate((w0, w1, w2, w3)):
        for node in range(POWERS):
            weights[panel, lag_bin, node, kind] += _CUBIC_BASIS[power, node] * moment


@helper
def _occupied_rows(
    weights: LaneArray, edges: list[float], lowest: float, width: float
) -> PairTable:
    occupied, count = integer_zeros((len(weights) * len(edges), 2)), 0
    for panel in range(len(weights)):
        for lag_bin in range(len(edges) - 1):
            occupied[count, 0], occupied[count, 1] = panel, lag_bin
            count += total(absolute(weights[panel, lag_bin, 0, 0])) > 0
    rows = -(-count * POWERS // WIDTH) * WIDTH  # spare rows have no weight
    log_lag, columns = zeros(rows), aligned_zeros((3, rows))
    table = as_lanes(columns)
    for row in range(rows):
        table[0, row] = splat(1.0)
    for index in range(count):
        panel, lag_bin = occupied[index, 0], occupied[index, 1]
        upper, lower = edges[lag_bin], edges[lag_bin + 1]
        noise = _panel_nodes(lowest + panel * width, width + LN2)
        for node in range(POWERS):
            row = index * POWERS + node
            log_lag[row] = math.log(
                (lower + 0.5 * (upper - lower) * (1 + _CUBIC_NODES[node])) / YEAR
            )
            table[0, row] = noise
            table[1, row] = weights[panel, lag_bin, node, 0]
            table[2, row] = weights[panel, lag_bin, node, 1]
    return log_lag, columns[0], columns[1], columns[2]
