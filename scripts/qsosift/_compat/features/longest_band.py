"""The feature sets "selector", "paper" and "combined", which read a cleaned longest band."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from qsosift._compat.features.selector import FEATURES, variability_features
from qsosift.curves.raw import RawCurve
from qsosift.measure.objects import object_table
from qsosift.measure.pipeline import feature_table
from qsosift.measure.screening import clean_curves
from qsosift.settings.config import Config

PAPER_FEATURES = (
    "log_sf_amplitude", "sf_gamma", "log_car1_tau", "log_car1_sigma2",
    "log_swv_chi2_qso", "log_swv_chi2_star",
)  # fmt: skip


def selector_table(curves: Sequence[RawCurve], settings: Config) -> pd.DataFrame:
    cleaned, summary = clean_curves(curves, settings.cleaning)
    columns = dict.fromkeys(FEATURES, "float64")
    table = object_table(cleaned, lambda _, curve: variability_features(curve), columns)
    return _with_sampling(table, summary)


def paper_table(curves: Sequence[RawCurve], settings: Config) -> pd.DataFrame:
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
