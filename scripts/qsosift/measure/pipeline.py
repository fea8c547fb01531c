"""The workflow's per-object stages in one call, from raw curves to a table."""

from collections.abc import Iterable, Iterator

import pandas as pd

from qsosift.curves.cleaning import CUT_RUN_ADVICE
from qsosift.curves.raw import RawCurve
from qsosift.errors import warn
from qsosift.io.notices import counted, examples
from qsosift.measure.features import assemble_features
from qsosift.measure.fits import fit_curves
from qsosift.measure.screening import clean_curves
from qsosift.measure.wavelet_table import wavelet_table
from qsosift.settings.config import Config

_IDS_NAMED = 3


def feature_table(
    curves: Iterable[RawCurve], settings: Config, redshifts: pd.Series | None = None
) -> pd.DataFrame:
    """With `redshifts`, by id, it has the rest-frame columns too."""
    raws = list(curves)
    cleaned, summary = clean_curves(raws, settings.cleaning)
    fits, wavelets = fit_curves(cleaned, settings.fit), wavelet_table(cleaned)
    return assemble_features(
        raws, cleaned, settings, summary=summary, fits=fits, wavelets=wavelets, redshifts=redshifts
    )


def warn_of_jitter(tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Pass feature tables on, and at the end say how many objects' errors are too small."""
    count, is_fitted = 0, False
    for table in tables:
        count += table.loc[table["car1_needs_jitter"].fillna(False), "id"].nunique()
        is_fitted = "car1_jitter" in table
        yield table
    if count:
        advice = (
            "car1_jitter has its size"
            if is_fitted
            else "their car1_tau is too short, so fit it with --jitter, or jitter=True"
        )
        objects = counted(count, "object")
        warn(f"{objects} with noise beyond the quoted errors (car1_needs_jitter); {advice}")


def warn_of_cut_runs(tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Pass tables on, and at the end say which objects lost a run of points to the cleaning."""
    count, first_ids = 0, list[str]()
    for table in tables:
        ids = table.attrs.pop("cut_runs", None)
        ids = _with_cut_runs(table) if ids is None else ids
        count, first_ids = count + len(ids), [*first_ids, *ids][: _IDS_NAMED + 1]
        yield table
    if count:
        warn(
            f"cleaning clipped a run of consecutive points, which are probably real, from "
            f"{counted(count, 'object')} (n_clipped_in_runs in the features): "
            f"{examples(first_ids, _IDS_NAMED)}. "
            f"That lowers the variability; {CUT_RUN_ADVICE}"
        )


def cleaned_wavelet_table(
    curves: Iterable[RawCurve], settings: Config, scales_per_octave: int
) -> pd.DataFrame:
    cleaned, summary = clean_curves(curves, settings.cleaning)
    table = wavelet_table(cleaned, scales_per_octave)
    table.attrs["cut_runs"] = _with_cut_runs(summary)  # for `warn_of_cut_runs`, which removes it
    return table


def _with_cut_runs(summary: pd.DataFrame) -> list[str]:
    return summary.loc[summary["n_clipped_in_runs"] > 0, "id"].unique().tolist()
