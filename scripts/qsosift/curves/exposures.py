"""Exposures that two curves share: as copies of a measurement, or as those of two stars."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Flags
from qsosift.curves.bands import parse_band
from qsosift.curves.copies import SAME_EXPOSURE
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.curves.times import as_mjd, counted_like

_SAME_MAG = 0.0051  # mag: what rounding to two decimals can do
# Times can coincide by chance. It takes this many exposures, or this share of the shorter curve.
_FEWEST_SHARED, _LEAST_SHARE = 3, 0.1


class Exposures(NamedTuple):
    """A curve's valid rows, and the filter that they were taken through."""

    filter: str
    curve: Curve

    @classmethod
    def of(cls, raw: RawCurve) -> "Exposures":
        return cls(parse_band(raw.band).filter, raw.screened())


def are_different_stars(ones: Iterable[Exposures], others: Sequence[Exposures]) -> bool:
    """Whether two objects have different measurements of the same exposures."""
    return any(
        _is_beyond_chance(_shared(one.curve, other.curve)[1], other.curve)
        for one in ones
        for other in others
        if one.filter == other.filter
    )


def without_copies(curves: Sequence[RawCurve]) -> list[RawCurve]:
    """One source's curves, with each measurement once.

    Curves that share measurements share a zero point, so the shorter joins the longer.
    """
    if len({parse_band(raw.band).filter for raw in curves}) == len(curves):
        return list(curves)
    kept: dict[int, RawCurve] = dict(enumerate(curves))
    screened = [Exposures.of(raw) for raw in curves]
    longer: list[int] = []
    for number in sorted(kept, key=lambda number: -len(screened[number].curve)):
        band, curve = screened[number]
        for earlier in (each for each in longer if screened[each].filter == band):
            first = screened[earlier].curve
            is_copy, differs = _shared(curve, first)
            if _is_beyond_chance(is_copy, first) and is_copy.sum() > differs.sum():
                rest = curve.select(~is_copy)
                new = counted_like(rest.time, first.time), rest.mag, rest.mag_err
                time, mag, mag_err = np.hstack([first.arrays, new])
                kept[earlier] = replace(kept[earlier], time=time, mag=mag, mag_err=mag_err)
                screened[earlier] = Exposures.of(kept[earlier])
                del kept[number]
                break
        else:
            longer.append(number)
    return list(kept.values())


def _shared(one: Curve, other: Curve) -> tuple[Flags, Flags]:
    """Which rows of `one` are of an exposure that `other` has: with its magnitude, and without."""
    if not len(other):
        return np.zeros(len(one), bool), np.zeros(len(one), bool)
    time, others = as_mjd(one.time), as_mjd(other.time)
    nearest = np.searchsorted((others[1:] + others[:-1]) / 2, time)
    is_shared = np.abs(others[nearest] - time) <= SAME_EXPOSURE
    is_equal = np.abs(other.mag[nearest] - one.mag) <= _SAME_MAG
    return is_shared & is_equal, is_shared & ~is_equal


def _is_beyond_chance(rows: Flags, other: Curve) -> bool:
    count = np.count_nonzero(rows)
    return bool(count and count >= min(_FEWEST_SHARED, _LEAST_SHARE * min(len(rows), len(other))))
