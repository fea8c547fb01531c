"""Telling apart the fields and instruments within one band, whose zero points differ."""

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.curves.raw import RawCurve

# A row's code is that of its instrument, shifted by this many bits, and that of its field.
FIELD_BITS = 16
_FEW_FIELDS, _MOST_FIELDS = 4, 24  # that cover one source in one band
_LEAST_NIGHTS = 3  # on average, for each of more than a few
_FEWEST_CHANGES, _SMALLEST_OFFSET = 10, 0.02  # from one field to another; mag
_LEAST_OVERLAP = 1.5  # their spans, over the curve's


def split_by_field(raw: RawCurve) -> list[RawCurve]:
    """A curve for each instrument and field, or for each instrument if the fields are none."""
    if raw.fields is None:
        return [raw]
    whole = RawCurve(raw.id, raw.time, raw.mag, raw.mag_err, raw.problem, raw.band, raw.position)
    if not np.count_nonzero(raw.fields != raw.fields[:1]):
        return [whole]
    for codes in (raw.fields, raw.fields >> FIELD_BITS, raw.fields & (2**FIELD_BITS - 1)):
        if not np.count_nonzero(codes != codes[:1]):
            continue
        distinct, field = np.unique(codes, return_inverse=True)
        if _are_fields(raw.time, field, len(distinct)):
            return [whole.select(field == number) for number in range(len(distinct))]
    return [whole]


def largest_offset(fields: list[RawCurve]) -> float:
    """The largest clear offset (mag) of a field from the longest one, or 0.

    It compares neighbouring epochs, so it finds none between fields that were observed in turn.
    """
    longest, *others = sorted((raw.screened() for raw in fields), key=len, reverse=True)
    offsets = [0.0]
    for other in others:
        order = np.append(longest.time, other.time).argsort(kind="stable")
        direction = np.diff((order >= len(longest)).astype(float))
        changes = (direction * np.diff(np.append(longest.mag, other.mag)[order]))[direction != 0]
        if len(changes) >= _FEWEST_CHANGES:
            offset = np.median(changes)
            # Of a median, whose terms share their epochs in pairs.
            error = 2.6 * np.median(np.abs(changes - offset)) / np.sqrt(len(changes))
            offsets.append(abs(offset) * (abs(offset) > max(_SMALLEST_OFFSET, 3.5 * error)))
    return float(max(offsets))


def _are_fields(time: Floats, field: Ints, count: int) -> bool:
    """Labels of exposures, nights or seasons are not: a mean for each would remove the signal."""
    if count > _MOST_FIELDS:
        return False
    is_dated = np.isfinite(time)
    days = [np.unique(np.floor(time[is_dated & (field == number)])) for number in range(count)]
    days = [each for each in days if len(each)]
    nights = sum(map(len, days))
    if len(days) <= _FEW_FIELDS:
        return nights > len(days)
    spans = sum(each[-1] - each[0] for each in days)
    overlap = bool(spans > _LEAST_OVERLAP * np.ptp(time[is_dated]))
    return overlap and nights >= _LEAST_NIGHTS * len(days)
