"""Epochs that are in a curve twice: rounded differently, or measured again for another alert."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.curves.gate import valid_rows
from qsosift.curves.raw import RawCurve

_DECIMALS = 10.0 ** np.arange(2, 10)
_STEPS = 10.0 ** np.arange(-9, 0)
_NEXT = np.array([[0], [1]])
_WIDEST_GAP = 0.0101  # days or mag: what cutting to two decimals can do
# Real epochs look like copies by chance, but only a few in a thousand.
_FEWEST_PAIRS, _LEAST_SHARE = 3, 0.05
SAME_EXPOSURE = 2e-5  # days; survey cameras take over ten times as long between exposures


def one_row_per_exposure(raw: RawCurve) -> RawCurve:
    """Of the valid rows of one exposure, keep the one of median magnitude.

    Measurements of one image share their noise, so averaging them must not shrink the error.
    """
    rows = np.flatnonzero(valid_rows(raw.time, raw.mag, raw.mag_err))
    rows = rows[np.argsort(raw.time[rows])]
    is_first = np.diff(raw.time[rows], prepend=-np.inf) > SAME_EXPOSURE
    if is_first.all():
        return raw
    exposure = np.cumsum(is_first) - 1
    rows = rows[np.lexsort((raw.mag_err[rows], raw.mag[rows], exposure))]
    keep = np.ones(len(raw.time), bool)
    keep[rows] = False
    keep[rows[np.flatnonzero(is_first) + np.bincount(exposure) // 2]] = True
    return raw.select(keep)


def unify_copies(raw: RawCurve) -> tuple[RawCurve, int]:
    """Make each rounded copy exact, so that the gate drops and counts it. Also their number."""
    needed = max(_FEWEST_PAIRS, _LEAST_SHARE * len(raw.time))
    if not may_have_copies([raw])[0]:
        return raw, 0
    with np.errstate(invalid="ignore", over="ignore"):
        order = np.lexsort((raw.mag, raw.time))
        values = np.stack([raw.time, raw.mag, raw.mag_err])[:, order]
        gaps = np.abs(np.diff(values))
        is_near = (gaps < _WIDEST_GAP).all(axis=0)
        if np.count_nonzero(is_near & gaps.any(axis=0)) < needed:
            return raw, 0
        steps = _last_digit(values)
    # In a fast series every neighbour is near, and some look rounded by chance.
    beside = np.pad(gaps[0], 1, constant_values=np.inf)
    stands_out = gaps[0] <= np.fmax(beside[:-2], beside[2:]) / 3
    is_same = is_near & stands_out & _is_rounding(gaps, steps[:, :-1], steps[:, 1:]).all(axis=0)
    copies = int(np.count_nonzero(is_same & gaps.any(axis=0)))
    if copies < needed:
        return raw, 0
    is_first = np.append(True, ~is_same)
    epoch = np.cumsum(is_first) - 1
    time, mag, mag_err = (
        quantity[np.lexsort((step, epoch))[is_first]][epoch]  # the finest of each epoch
        for quantity, step in zip(values, steps, strict=True)
    )
    # Copies take one field too, so that they stay in one curve.
    fields = raw.fields
    if fields is not None:
        fields = np.maximum.reduceat(fields[order], np.flatnonzero(is_first))[epoch]
    return replace(raw, time=time, mag=mag, mag_err=mag_err, fields=fields), copies


def may_have_copies(curves: Sequence[RawCurve]) -> Flags:
    """A quick test that rules most curves out: of two close times, one must be round enough."""
    sizes = np.array([len(raw.time) for raw in curves])
    ends, time = sizes.cumsum(), np.concatenate([raw.time for raw in curves])
    with np.errstate(invalid="ignore", over="ignore"):
        # Each curve's times are sorted, though most come so.
        falls = np.flatnonzero(~(time[1:] >= time[:-1]))
        owner = ends.searchsorted(falls, "right")
        for number in set(owner[falls + 1 < ends[owner]].tolist()):
            time[ends[number] - sizes[number] : ends[number]].sort()
        gap = time[1:] - time[:-1]
        first = np.flatnonzero(gap < _WIDEST_GAP)
        step = _STEPS[_STEPS.searchsorted(gap[first])]
        both = (time[first + _NEXT] + 1e-8) / step
        first = first[np.minimum(*(both - np.floor(both))) * step < 2e-8]
    owner = ends.searchsorted(first, "right")
    pairs = np.bincount(owner[first + 1 < ends[owner]], minlength=len(curves))
    return pairs >= np.maximum(_FEWEST_PAIRS, _LEAST_SHARE * sizes)


def _last_digit(values: Floats) -> Floats:
    """The place value of each number's last decimal, at most 0.01; 0 for one not rounded."""
    scaled = values[..., None] * _DECIMALS
    # JD less 2400000.5 keeps the precision of a JD, and single precision less still.
    slack = np.where(np.abs(values) > 100, 1e-9, 1.2e-7 * np.abs(values))[..., None] * _DECIMALS
    is_whole = (np.abs(scaled - np.rint(scaled)) <= slack) & (slack < 0.05)
    return np.where(is_whole.any(axis=-1), 1 / _DECIMALS[is_whole.argmax(axis=-1)], 0.0)


def _is_rounding(gap: Floats, step: Floats, other_step: Floats) -> Flags:
    """Whether two numbers this far apart can be one number, rounded or cut."""
    slack = np.array([[1e-8], [3e-6], [1e-7]])  # of time, mag and mag_err
    return (gap <= slack) | ((step != other_step) & (gap < np.maximum(step, other_step) - 2e-9))
