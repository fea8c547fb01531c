"""Pass a chunk through the gate and the clipping, and describe what is left of each curve."""

from collections.abc import Iterable

import pandas as pd

from qsosift.arrays import median
from qsosift.curves.cleaning import Clipped, clip_outliers
from qsosift.curves.gate import Curve, require_measurable
from qsosift.curves.raw import RawCurve
from qsosift.estimators.stetson import stetson_j
from qsosift.measure.objects import attempt, typed_table
from qsosift.settings.fitting import CleaningSettings

_COUNTS = ("n_obs", "n_invalid", "n_duplicate", "n_merged", "n_clipped")
_STATISTICS = ("baseline", "median_mag", "median_err", "mad", "stetson_j")
_COLUMNS = {
    "id": "str",
    "status": "str",
    **dict.fromkeys(_COUNTS, "int64"),
    **dict.fromkeys(_STATISTICS, "float64"),
    "band": "str",
    "n_clipped_in_runs": "int64",
}


def clean_curves(
    curves: Iterable[RawCurve], settings: CleaningSettings
) -> tuple[list[RawCurve], pd.DataFrame]:
    """The cleaned curves, and a row for each whose counts add up to the rows that were read."""
    cleaned, rows = [], []
    for raw in curves:
        screened = raw.screened()
        status, clipped = attempt(raw.id, _clipped, screened, settings)
        if raw.problem or clipped is None:
            status, kept, in_runs = raw.problem or status, len(screened), 0
            statistics: tuple[float | None, ...] = (None,) * len(_STATISTICS)
            cleaned.append(RawCurve(raw.id, problem=status, band=raw.band))
        else:
            curve, in_runs = clipped.curve, clipped.in_runs
            kept, statistics = len(curve), _describe(curve)
            cleaned.append(RawCurve(raw.id, *curve.arrays, band=raw.band))
        dropped = screened.n_invalid, screened.n_duplicate, screened.n_merged, len(screened) - kept
        rows.append((raw.id, status, kept, *dropped, *statistics, raw.band, in_runs))
    return cleaned, typed_table(rows, _COLUMNS)


def clean_curve(screened: Curve, settings: CleaningSettings) -> Curve:
    """Raises `UnusableCurveError` if the curve cannot be measured, before or after clipping."""
    return _clipped(screened, settings).curve


def _clipped(screened: Curve, settings: CleaningSettings) -> Clipped:
    require_measurable(screened)
    clipped = clip_outliers(screened, settings)
    require_measurable(clipped.curve)
    return clipped


def _describe(curve: Curve) -> tuple[float, ...]:
    centre = median(curve.mag)
    deviation = median(abs(curve.mag - centre))
    return curve.span, centre, median(curve.mag_err), deviation, stetson_j(curve)
