"""The samples of section 3.1: variable sources, and stars and controls that match the quasars."""

import math

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Floats
from qsosift.classifier.folds import assign_folds
from qsosift.graham2014.selection.cross_validation import is_unlabelled
from qsosift.measure.objects import OK
from qsosift.seeds import shuffled_rank
from qsosift.settings.selection import SampleSettings

_PER_CELL = 50  # reference objects that define what J is usual
_MAX_SPLITS = 20


def define_samples(
    catalog: pd.DataFrame,
    features: pd.DataFrame,
    settings: SampleSettings,
    *,
    match: bool,
    variable_only: bool,
    folds: int,
    seed: int,
) -> pd.DataFrame:
    """Every object, sorted by id, with its catalogue entry, its features and its place.

    `matched` marks the matched samples whether or not they are used; `in_sample` marks the
    objects that are trained on and scored.
    """
    catalog = catalog.assign(fold=assign_folds(catalog, folds, seed))
    objects = features.merge(catalog, on="id", how="left").sort_values("id", ignore_index=True)
    objects = objects.fillna({"class": "", "subclass": "", "fold": 0, "w3_limit": False})
    objects = objects.astype({"fold": int, "w3_limit": bool})
    objects["w1_w2"] = objects["w1"] - objects["w2"]

    measured = objects["status"] == OK
    objects["variable"] = False
    objects.loc[measured, "variable"] = is_variable(objects[measured], settings.stetson_sigmas)
    eligible = objects["variable"] if variable_only else measured
    quasars = objects[eligible & (objects["class"] == "qso")]
    objects["matched"] = eligible
    for label in ("star", "control"):
        pool = objects[eligible & (objects["class"] == label)]
        if len(quasars) and len(pool):
            objects.loc[pool.index, "matched"] = match_sample(pool, quasars, settings, seed)
    objects["in_sample"] = objects["matched"] if match else eligible
    return objects


def is_variable(objects: pd.DataFrame, sigmas: float) -> Flags:
    """Whether Stetson's J is high for an object's magnitude and epoch count.

    What is usual comes from the unlabelled objects, since labelled ones were picked for varying.
    A survey with few of those falls back on all its objects.
    """
    reference = is_unlabelled(objects).to_numpy(copy=True)
    if reference.sum() < _PER_CELL:
        reference[:] = True
    splits = min(max(1, math.isqrt(reference.sum() // _PER_CELL)), _MAX_SPLITS)
    mag, epochs, stetson = objects[["median_mag", "n_obs", "stetson_j"]].to_numpy(dtype=float).T
    variable = np.zeros(len(objects), dtype=bool)
    for column in _split(np.arange(len(objects)), mag, reference, splits):
        for cell in _split(column, epochs, reference, splits):
            usual = stetson[cell[reference[cell]]]
            spread = 1.4826 * np.median(np.abs(usual - np.median(usual)))
            variable[cell] = stetson[cell] > np.median(usual) + sigmas * spread
    return variable


def match_sample(
    pool: pd.DataFrame, quasars: pd.DataFrame, settings: SampleSettings, seed: int
) -> Flags:
    """The largest random subset that follows the quasars in cells of magnitude and epoch count.

    Cells that run out of objects may leave the subset short by `max_shortfall` in all.
    """
    cells = _cells(pool, settings)
    supply = cells.value_counts().sort_index()
    demand = _cells(quasars, settings).value_counts().reindex(supply.index, fill_value=0)
    if not demand.any():
        return np.zeros(len(pool), dtype=bool)
    low, high = 0.0, float(len(pool))
    for _ in range(50):
        scale = (low + high) / 2
        filled = np.minimum(supply, scale * demand).sum() / (scale * demand.sum())
        low, high = (scale, high) if filled >= 1 - settings.max_shortfall - 1e-12 else (low, scale)
    rank = pool["id"].groupby(cells).transform(shuffled_rank, seed, "match")
    return (rank < cells.map(np.round(low * demand))).to_numpy()


def match_quality(
    sample: pd.DataFrame, quasars: pd.DataFrame, settings: SampleSettings
) -> dict[str, float]:
    """Distances from the quasars' distribution: 0 for the same, 1 for no overlap."""
    shares = [_cells(rows, settings).value_counts(normalize=True) for rows in (sample, quasars)]
    return {
        "objects": len(sample),
        "ks_magnitude": _ks_distance(sample["median_mag"], quasars["median_mag"]),
        "ks_epochs": _ks_distance(sample["n_obs"], quasars["n_obs"]),
        "joint_distance": shares[0].sub(shares[1], fill_value=0).abs().sum() / 2
        if len(sample)
        else 1,
    }


def _split(rows: np.ndarray, values: Floats, reference: Flags, parts: int) -> list[np.ndarray]:
    """Split rows at quantiles of the reference objects, so that each part holds some of those."""
    if not len(rows):
        return []
    own = values[rows[reference[rows]]]
    starts = np.unique(np.quantile(own, np.arange(parts) / parts, method="lower"))
    part = np.maximum(np.searchsorted(starts, values[rows], side="right") - 1, 0)
    return [rows[part == index] for index in range(len(starts))]


def _cells(objects: pd.DataFrame, settings: SampleSettings) -> pd.Series:
    """A number for each object's pair of bins."""
    mag = np.floor(objects["median_mag"] / settings.mag_bin)
    return 1e6 * mag + np.floor(np.log10(objects["n_obs"]) / settings.epoch_bin)


def _ks_distance(first: pd.Series, second: pd.Series) -> float:
    if first.empty:
        return math.nan
    both = np.concatenate([first, second])
    below = [np.searchsorted(np.sort(v), both, side="right") / len(v) for v in (first, second)]
    return float(np.abs(below[0] - below[1]).max())
