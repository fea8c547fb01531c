"""Moments in lag of the pairs in one bin, by sliding sums. The inner loops of `pair_table`.

Moments travel as tuples, which the compiler keeps in registers. Indices are unsigned, which
spares the check for negative ones.
"""

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper
from qsosift.kernels.lanes import LaneArray, Lanes, splat

POWERS = 4
Moments = tuple[Lanes, Lanes, Lanes, Lanes]  # by power of the lag, from 0


@helper
def find_partners(time: Floats, partner_time: Floats, lag: float, firsts: Ints) -> None:
    """For each epoch, the first partner that follows it by more than `lag`."""
    first = 0
    for i in range(len(time)):
        while first < len(partner_time) and partner_time[np.uint64(first)] - time[i] <= lag:
            first += 1
        firsts[i] = first


@helper
def sweep(
    epochs: tuple[Floats, Floats, Ints],
    partners: tuple[Floats, Floats, LaneArray, Ints],
    reach: tuple[Ints, Ints],
    lags: tuple[float, float],
    out: tuple[LaneArray, Ints, Ints],
) -> None:
    """Write a row for each epoch that has partners in the bin, at the end of its cell's rows.

    Kind 0 counts the partners and kind 1 sums their squared differences, a lane for each of the
    partners' noise nodes. The lag runs from -1 to 1 across the bin.
    """
    time, mag, cell_of = epochs
    partner_time, partner_mag, noise_weights, members = partners
    moments, owners, ends = out
    centre, scale = 0.5 * (lags[0] + lags[1]), 2 / (lags[1] - lags[0])
    ones = mags = squares = _zeros()
    summed_first = summed_stop = 0
    origin = -np.inf
    for i in range(len(time)):
        first, stop = reach[0][i], reach[1][i]
        if first == stop:
            continue
        # Start afresh before the powers of a distant origin cost digits.
        if (time[i] - origin) * scale > 30 or first >= summed_stop:
            origin, summed_first, summed_stop = time[i], first, first
            ones = mags = squares = _zeros()
        leaving = first - summed_first
        for step in range(leaving + stop - summed_stop):
            k = np.uint64(summed_first + step if step < leaving else summed_stop + step - leaving)
            weight = noise_weights[np.uint64(members[k])] * (-1.0 if step < leaving else 1.0)
            x, value = (partner_time[k] - origin - centre) * scale, partner_mag[k]
            powers = weight, weight * x, weight * (x * x), weight * (x * x * x)
            ones, mags = _add(ones, 1.0, powers), _add(mags, value, powers)
            squares = _add(squares, value * value, powers)
        summed_first, summed_stop = first, stop

        cell, offset = np.uint64(cell_of[i]), (time[i] - origin) * scale
        row = np.uint64(ends[cell])
        ends[cell] += 1
        owners[row] = i
        differences = _add(_add(squares, -2 * mag[i], mags), mag[i] ** 2, ones)
        for kind, recentred in enumerate((_recentre(ones, offset), _recentre(differences, offset))):
            for power in range(POWERS):
                moments[kind, row, power] = recentred[power]


@helper
def weigh_rows(
    moments: LaneArray, kind: int, rows: tuple[int, int], owners: Ints, cell_weights: Floats
) -> tuple[Moments, ...]:
    """Sum one cell's rows for each of its four nodes, by the weights of the rows' own epochs."""
    a = b = c = d = _zeros()
    for row in range(np.uint64(rows[0]), np.uint64(rows[1])):
        own = np.uint64(owners[row])
        values = (
            moments[kind, row, 0],
            moments[kind, row, 1],
            moments[kind, row, 2],
            moments[kind, row, 3],
        )
        a, b = _add(a, cell_weights[own, 0], values), _add(b, cell_weights[own, 1], values)
        c, d = _add(c, cell_weights[own, 2], values), _add(d, cell_weights[own, 3], values)
    return a, b, c, d


@helper
def _zeros() -> Moments:
    return splat(0.0), splat(0.0), splat(0.0), splat(0.0)


@helper
def _add(to: Moments, times: float, m: Moments) -> Moments:
    return to[0] + times * m[0], to[1] + times * m[1], to[2] + times * m[2], to[3] + times * m[3]


@helper
def _recentre(moments: Moments, by: float) -> Moments:
    """Moments of x - by, from those of x."""
    m0, m1, m2, m3 = moments
    m1, m2, m3 = m1 - by * m0, m2 - by * m1, m3 - by * m2
    m2, m3 = m2 - by * m1, m3 - by * m2
    return m0, m1, m2, m3 - by * m2
