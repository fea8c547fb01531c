"""The feature sets of earlier releases. All but "sky" read the longest band, cleaned."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from qsosift._compat.features.selector import FEATURES, variability_features
from qsosift._compat.features.sky import SKY_FEATURES, table_of
from qsosift.classifier.features.joint import Gate
from qsosift.curves.raw import RawCurve, longest_bands
from qsosift.measure.objects import object_table
from qsosift.measure.screening import clean_curves
from qsosift.settings.config import Config

PAPER_FEATURES = (
    "log_sf_amplitude", "sf_gamma", "log_car1_tau", "log_car1_sigma2",
    "log_swv_chi2_qso", "log_swv_chi2_star",
)  # fmt: skip
_OF_ONE_BAND = [name for name in SKY_FEATURES if not name.startswith("band_")]
NAMES = {
    "sky": SKY_FEATURES,
    "selector": FEATURES,
    "paper": PAPER_FEATURES,
    "combined": (*FEATURES, *(f"sky_{name}" for name in _OF_ONE_BAND)),
}


def older_table(
    features: str, objects: Sequence[Sequence[RawCurve]], gate: Gate, settings: Config
) -> pd.DataFrame:
    """A row per object. Only "sky" reads its curves through `gate`."""
    if features == "sky":
        return table_of(objects, gate)
    longest = [replace(next(longest_bands(bands)), id=str(k)) for k, bands in enumerate(objects)]
    table = (_paper_table if features == "paper" else _selector_table)(longest, settings)
    table["id"] = pd.Series([bands[0].id for bands in objects], dtype=str)
    if features == "combined":
        return table.join(table_of(objects)[_OF_ONE_BAND].add_prefix("sky_"))
    return table


def _selector_table(curves: Sequence[RawCurve], settings: Config) -> pd.DataFrame:
    cleaned, summary = clean_curves(curves, settings.cleaning)
    columns = dict.fromkeys(FEATURES, "float64")
    table = object_table(cleaned, lambda _, curve: variability_features(curve), columns)
    return _with_sampling(table, summary)


def _paper_table(curves: Sequence[RawCurve], settings: Config) -> pd.DataFrame:
    from qsosift.measure.pipeline import feature_table

    summary = feature_table(curves, settings)
    table = summary[["id", "status"]].copy()
    for name in PAPER_FEATURES:
        values = summary[name.removeprefix("log_")]
        table[name] = _log(values) if name.startswith("log_") else values
    return _with_sampling(table, summary)


def _with_sampling(table: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    table.insert(2, "n_obs", summary["n_obs"])
    sampling = _log(summary[["n_obs", "baseline", "median_err"]]).to_numpy()
    table[["log_epochs", "log_baseline", "log_error"]] = sampling
    return table


def _log(values: pd.DataFrame) -> pd.DataFrame:
    return np.log10(values.clip(lower=1e-30))
