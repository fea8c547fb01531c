"""The ways in which people count days, and the many types that they keep times in."""

from typing import Any

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.errors import InputError

JD_MINUS_MJD = 2_400_000.5
_MJD_OF_1970 = 40587
# 1858 to 2132: no other count of days in common use reaches these values.
_JD_RANGE = (2_400_000, 2_500_000)
# From 1900. Smaller values are more likely JD - 2450000, or days since a survey began.
_MJD_RANGE = (15_020, 100_000)
_NAMES_OF_DAYS = ("", "day", "days", "mjd", "jd", "hjd", "bjd")


def as_days(time: Any) -> Floats:
    """Times as float64 days, with NaN for missing ones. Dates become MJD, in UTC if zoned.

    Takes numbers, NumPy's and pandas' dates and durations, ISO dates, and Astropy's Time,
    TimeDelta, Quantity and Column.
    """
    if type(time) is np.ndarray and time.dtype.kind in "fiu":
        return time.astype(np.float64, copy=False)
    if isinstance(time, list | tuple) and time and _is_astropy(time[0]):
        return np.array([as_days(one) for one in time])
    if hasattr(time, "jd1"):
        return as_days(time.mjd if hasattr(type(time), "light_travel_time") else time.jd)
    try:
        masked = np.ma.getmask(time) if hasattr(time, "shape") and _has_mask(time) else False
        values = np.asarray(time)
        days = _plain_days(values) * _days_per_unit(time)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"time must hold numbers of days, dates or durations: {error}") from None
    return np.where(masked, np.nan, days)


def mjd_of(moments: np.ndarray) -> Floats:
    """MJD of datetime64 values."""
    since_1970 = moments.astype("datetime64[us]") - np.datetime64(0, "us")
    return since_1970 / np.timedelta64(1, "D") + _MJD_OF_1970


def has_jd(time: Floats) -> bool:
    return bool(_within(time, _JD_RANGE).any())


def has_mjd(time: Floats) -> bool:
    return bool(_within(time, _MJD_RANGE).any())


def as_mjd(time: Floats) -> Floats:
    """The times with every Julian Date among them turned into an MJD."""
    if not np.count_nonzero(time > _JD_RANGE[0]):
        return time
    return np.where(_within(time, _JD_RANGE), time - JD_MINUS_MJD, time)


def counted_like(time: Floats, model: Floats) -> Floats:
    """The times as JD if `model` is in JD, as MJD if it is in MJD, and otherwise as they are."""
    if has_jd(model):
        return np.where(_within(time, _MJD_RANGE), time + JD_MINUS_MJD, time)
    return as_mjd(time) if has_mjd(model) else time


def _within(time: Floats, bounds: tuple[int, int]) -> Flags:
    return (time > bounds[0]) & (time < bounds[1])


def _is_astropy(value: Any) -> bool:
    return type(value).__module__.startswith("astropy.")


def _has_mask(values: Any) -> bool:
    """A pandas object's `mask` is a method."""
    return not callable(getattr(values, "mask", None))


def _plain_days(values: np.ndarray) -> Floats:
    if values.dtype.kind == "M":
        return mjd_of(values)
    if values.dtype.kind == "m":
        return values / np.timedelta64(1, "D")
    if values.dtype.kind in "fiu":
        return values.astype(np.float64)
    if values.dtype.kind not in "OUS":
        raise TypeError(f"it is of type {values.dtype}")

    import pandas as pd

    cells = pd.Series(values.astype(str).ravel() if values.dtype.kind == "S" else values.ravel())
    kind = pd.api.types.infer_dtype(cells)
    if kind.startswith("timedelta"):
        return _plain_days(pd.to_timedelta(cells).to_numpy()).reshape(values.shape)
    if not kind.startswith("date"):
        try:
            return pd.to_numeric(cells).to_numpy(np.float64, na_value=np.nan).reshape(values.shape)
        except ValueError:
            pass  # They may be ISO dates.
    moments = pd.to_datetime(cells, utc=True, format="ISO8601").dt.tz_localize(None)
    return mjd_of(moments.to_numpy()).reshape(values.shape)


def _days_per_unit(time: Any) -> float:
    unit: Any = getattr(time, "unit", None)
    if not _is_astropy(unit) or str(unit).casefold() in _NAMES_OF_DAYS:
        return 1.0
    return float(unit.to("day"))
