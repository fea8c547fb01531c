"""Nightly means: which exposures form a night, their average, and their scatter about it."""

import math
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve

NIGHT_GAP = 0.4  # days; a longer gap starts a new night
FEWEST_REPEATS = 8  # degrees of freedom, for one object's scatter within nights to be used


class NightlyMeans(NamedTuple):
    number: Ints  # each exposure's night, counted from 0
    time: Floats  # days
    mag: Floats
    variance: Floats  # mag^2: of each mean, if the quoted errors are right and independent


class Scatter(NamedTuple):
    """The variance (mag^2) of unweighted nightly means, summed over nights of several exposures."""

    measured: float  # from the exposures' scatter about their mean
    quoted: float  # from their quoted errors
    repeats: int  # degrees of freedom


def night_numbers(time: Floats, longest: float = math.inf) -> Ints:
    """Each exposure's night, counted from 0. `time` is sorted, in days.

    A run without a gap, as from space, is cut into nights of `longest` days.
    """
    is_first = np.ones(len(time), dtype=bool)
    is_first[1:] = time[1:] - time[:-1] > NIGHT_GAP
    if longest < math.inf:
        run_start = np.maximum.accumulate(np.where(is_first, time, -np.inf))
        piece = np.floor((time - run_start) / longest)
        is_first[1:] |= piece[1:] != piece[:-1]
    return is_first.cumsum() - 1


def average_nights(
    curve: Curve, *, weighted: bool = False, longest: float = math.inf
) -> NightlyMeans:
    """Average the times and magnitudes of each night's exposures.

    Parameters
    ----------
    curve : Curve
    weighted : bool
        Weight by inverse variance. Unweighted means are noisier, but `scatter_within_nights`
        measures their noise even where the quoted errors are wrong.
    longest : float
        Days after which a run without a gap starts a new night.

    Returns
    -------
    NightlyMeans
    """
    number, variance = night_numbers(curve.time, longest), curve.mag_err**2
    weight = 1 / variance if weighted else np.ones(len(curve))
    total = np.bincount(number, weight)
    time, mag = (np.bincount(number, weight * values) / total for values in (curve.time, curve.mag))
    return NightlyMeans(number, time, mag, np.bincount(number, weight**2 * variance) / total**2)


def scatter_within_nights(curve: Curve) -> Scatter:
    """The noise that repeated exposures show, beside the noise that their errors claim."""
    nights = average_nights(curve)
    count = np.bincount(nights.number)
    squares = np.bincount(nights.number, (curve.mag - nights.mag[nights.number]) ** 2)
    several = count > 1
    measured = (squares[several] / (count * (count - 1))[several]).sum()
    return Scatter(measured, nights.variance[several].sum(), len(curve) - len(count))


def shared_nights(one: NightlyMeans, other: NightlyMeans) -> tuple[Ints, Ints]:
    """The positions, in each band, of the nights that both have."""
    after = np.searchsorted(other.time, one.time).clip(1, max(len(other.time) - 1, 1))
    after = after.clip(0, len(other.time) - 1)
    nearest = after - (one.time - other.time[after - 1] < other.time[after] - one.time) * (
        after > 0
    )
    close = np.flatnonzero(np.abs(other.time[nearest] - one.time) < NIGHT_GAP)
    return close, nearest[close]
