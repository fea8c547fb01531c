"""The one input gate: every estimator sees only what has passed it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from qsosift.arrays import Flags, Floats
from qsosift.curves.magnitudes import as_magnitudes
from qsosift.curves.times import as_days, as_mjd, has_jd, has_mjd
from qsosift.errors import InputError, UnusableCurveError, warn

MIN_EPOCHS = 12
MIN_SPAN = 1.0  # days
# Archives mark missing values with -99, 99.99, 9.999 and the like. Negative magnitudes are valid.
MAX_ABS_MAG = 50.0
ERROR_RANGE = (1e-9, 9.0)
# A time cut off by a century is a sentinel. Unlike a fixed range, this holds in any time system.
MAX_GAP = 36525.0  # days
_MAX_SENTINELS = 3  # distinct times; more of them are data


@dataclass(frozen=True)
class Curve:
    """Finite float64 rows at strictly increasing times (days), with positive errors (mag)."""

    time: Floats
    mag: Floats
    mag_err: Floats
    n_invalid: int = 0  # rows dropped as missing or sentinel
    n_duplicate: int = 0  # exact copies dropped
    n_merged: int = 0  # rows averaged into another of the same time
    lacks_errors: bool = False  # no row is valid, for want of an error alone
    mixes_times: bool = False  # real epochs lie a century from the rest, as if counted otherwise

    def __len__(self) -> int:
        return len(self.time)

    @property
    def arrays(self) -> tuple[Floats, Floats, Floats]:
        return self.time, self.mag, self.mag_err

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    def select(self, keep: Flags) -> "Curve":
        return replace(self, time=self.time[keep], mag=self.mag[keep], mag_err=self.mag_err[keep])


def admit(time: ArrayLike, mag: ArrayLike, mag_err: ArrayLike) -> Curve:
    """The curve that estimators may measure. Raises `UnusableCurveError` if there is none."""
    curve = screen(time, mag, mag_err)
    require_measurable(curve)
    return curve


def screen(time: ArrayLike, mag: ArrayLike, mag_err: ArrayLike) -> Curve:
    """Drop and count invalid rows and copies, sort, and merge rows that share a time."""
    time, mag, mag_err = _columns(time, mag, mag_err)
    rows = len(time)
    valid = valid_rows(time, mag, mag_err)
    lacks_errors = not np.count_nonzero(valid) and bool(valid_rows(time, mag, np.ones(rows)).any())
    time, mag, mag_err = time[valid], mag[valid], mag_err[valid]
    if len(time) < 2 or _is_regular(time):
        return Curve(time, mag, mag_err, rows - len(time), lacks_errors=lacks_errors)

    if time.max() > time.min() + MAX_GAP and has_jd(time) and has_mjd(time):
        warn("the times mix JD with MJD; the JD times became MJD")
        time = as_mjd(time)
    order, mixes_times = time.argsort(), False
    ordered = time[order]
    if _is_regular(ordered):
        return Curve(ordered, mag[order], mag_err[order], rows - len(time))
    order = np.lexsort((mag_err, mag, time))
    if time[order[-1]] > time[order[0]] + MAX_GAP:
        eras = np.split(order, np.flatnonzero(time[order[1:]] > time[order[:-1]] + MAX_GAP) + 1)
        order = max(eras, key=len)
        mixes_times = sum(len(np.unique(time[era])) > _MAX_SENTINELS for era in eras) > 1
    table = np.stack([time[order], mag[order], mag_err[order]])
    distinct = np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0))
    time, mag, mag_err = _merge_repeats(*(np.ascontiguousarray(row) for row in table[:, distinct]))
    kept = int(distinct.sum())
    dropped = rows - len(order), len(order) - kept, kept - len(time)
    return Curve(time, mag, mag_err, *dropped, mixes_times=mixes_times)


def screen_together(curves: Sequence[tuple[Floats, Floats, Floats]]) -> list[Curve]:
    """`screen` of each time, mag and mag_err. Most only lose invalid rows, all in one step."""
    if not curves or any(not len(time) == len(mag) == len(err) for time, mag, err in curves):
        return [screen(*curve) for curve in curves]
    time, mag, mag_err = (np.concatenate(part, dtype=float) for part in zip(*curves, strict=True))
    sizes = np.array([len(curve[0]) for curve in curves])
    ends, valid = sizes.cumsum(), valid_rows(time, mag, mag_err)
    invalid = np.bincount(ends.searchsorted(np.flatnonzero(~valid), "right"), minlength=len(ends))
    if invalid.any():
        time, mag, mag_err, ends = time[valid], mag[valid], mag_err[valid], ends - invalid.cumsum()
    starts = ends - (sizes - invalid)
    is_regular = ends - starts > 1
    is_regular[is_regular] = time[ends[is_regular] - 1] <= time[starts[is_regular]] + MAX_GAP
    falls = np.flatnonzero(time[1:] <= time[:-1]) + 1
    owner = ends.searchsorted(falls, "right")
    is_regular[owner[falls > starts[owner]]] = False
    places = zip(starts.tolist(), ends.tolist(), invalid.tolist(), is_regular.tolist(), strict=True)
    return [
        Curve(time[start:end], mag[start:end], mag_err[start:end], lost)
        if is_done
        else screen(*curve)
        for curve, (start, end, lost, is_done) in zip(curves, places, strict=True)
    ]


def valid_rows(time: Floats, mag: Floats, mag_err: Floats) -> Flags:
    """Which rows have a time, a magnitude and an error that are neither missing nor sentinels."""
    is_measured = np.isfinite(time) & (np.abs(mag) < MAX_ABS_MAG)
    return is_measured & (mag_err > ERROR_RANGE[0]) & (mag_err < ERROR_RANGE[1])


def require_measurable(curve: Curve) -> None:
    if len(curve) == 0 and curve.n_invalid == 0:
        raise UnusableCurveError("empty", "the light curve has no rows")
    if curve.lacks_errors:
        raise UnusableCurveError("zero_errors", "every error is zero, negative or missing")
    if len(curve) == 0:
        raise UnusableCurveError("no_valid_rows", "every row lacks a time or a magnitude")
    if curve.mixes_times:
        raise UnusableCurveError(
            "mixed_time_systems", "the times fall into groups a century apart; use one time system"
        )
    if len(curve) < MIN_EPOCHS:
        raise UnusableCurveError(
            "too_few_epochs", f"{len(curve)} usable epochs, where {MIN_EPOCHS} are needed"
        )
    if curve.mag.max() - curve.mag.min() < 1e-12:
        raise UnusableCurveError("constant", "every magnitude is the same")
    if curve.span < MIN_SPAN:
        raise UnusableCurveError("single_night", f"the epochs span only {curve.span:.2g} days")


def _is_regular(time: Floats) -> bool:
    """Whether the times rise strictly, and lie within one era."""
    # Counting is several times faster than any() and all(), and every curve comes this way.
    return not np.count_nonzero(time[1:] <= time[:-1]) and time[-1] <= time[0] + MAX_GAP


def _columns(time: ArrayLike, mag: ArrayLike, mag_err: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Days and magnitudes of one length. One error serves all rows."""
    days, mags, errors = as_days(time), as_magnitudes(mag, "mag"), as_magnitudes(mag_err, "mag_err")
    if errors.ndim == 0:
        errors = np.full(mags.shape, errors)
    for name, column in (("time", days), ("mag", mags), ("mag_err", errors)):
        if column.ndim != 1:
            raise InputError(f"{name} must have one dimension, not shape {column.shape}")
    if not len(days) == len(mags) == len(errors):
        raise InputError(
            f"time, mag and mag_err differ in length: {len(days)}, {len(mags)} and {len(errors)}"
        )
    return days, mags, errors


def _merge_repeats(time: Floats, mag: Floats, mag_err: Floats) -> tuple[Floats, Floats, Floats]:
    """Average rows of equal time by inverse variance. Other rows keep their exact values."""
    starts = np.flatnonzero(np.append(True, time[1:] > time[:-1]))
    if len(starts) == len(time):
        return time, mag, mag_err
    weight = mag_err**-2.0
    summed = np.add.reduceat(weight, starts)
    repeated = np.diff(starts, append=len(time)) > 1
    merged_mag = np.where(repeated, np.add.reduceat(weight * mag, starts) / summed, mag[starts])
    return time[starts], merged_mag, np.where(repeated, summed**-0.5, mag_err[starts])
