"""The feature set "sky": each band is measured alone, and the bands' features are combined."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from qsosift._compat.features.band_shapes import correlation
from qsosift._compat.features.sky_band import (
    GAINS,
    SHAPES,
    BandMeasurement,
    measure_band,
)
from qsosift.arrays import Floats
from qsosift.classifier.features.joint import Gate
from qsosift.curves.gate import Curve, require_measurable
from qsosift.curves.raw import RawCurve, by_object
from qsosift.measure.objects import OK, attempt

_BETWEEN_BANDS = (
    "band_correlation",
    "band_slow_correlation",
    "band_fast_correlation",
    "band_amplitude_ratio",
)
SKY_FEATURES = (*GAINS, "gain_per_night", *SHAPES, *_BETWEEN_BANDS)
# How an object was observed, and its colour. The trees never see these.
DESCRIPTIONS = ("log_epochs", "log_baseline", "log_error", "median_mag", "colour")
_SAME_NIGHT = 1.5  # days
_FEWEST_SHARED = 8
_USEFUL = 0.05  # of the best band's information
_MISSING = np.full(len(SKY_FEATURES) + len(DESCRIPTIONS), np.nan)


def sky_table(curves: Iterable[RawCurve], gate: Gate = RawCurve.screened) -> pd.DataFrame:
    """A row per object: id, status, n_obs, SKY_FEATURES and DESCRIPTIONS."""
    return table_of(by_object(curves), gate)


def table_of(objects: Iterable[Sequence[RawCurve]], gate: Gate = RawCurve.screened) -> pd.DataFrame:
    """The same, from each object's bands."""
    rows = [(bands[0].id, *_measure_object(bands, gate)) for bands in objects]
    values = np.array([row[3] for row in rows]).reshape(len(rows), len(_MISSING))
    head = pd.DataFrame([row[:3] for row in rows], columns=["id", "status", "n_obs"])
    head = head.astype({"id": str, "status": str, "n_obs": "int64"})
    return pd.concat([head, pd.DataFrame(values, columns=[*SKY_FEATURES, *DESCRIPTIONS])], axis=1)


def _measure_object(bands: Sequence[RawCurve], gate: Gate) -> tuple[str, int, Floats]:
    """An object is measured if any band is. Otherwise its status is that of its longest."""
    measured, failures, epochs = {}, [], 0
    for raw in bands:
        curve = gate(raw)
        status, band = (raw.problem, None) if raw.problem else attempt(raw.id, _measure, curve)
        if band is None:
            failures.append((len(curve), status))
        else:
            measured[raw.band], epochs = band, epochs + len(curve)
    if not measured:
        count, status = max(failures)
        return status, count, _MISSING

    ranked = sorted(measured.values(), key=lambda band: -band.information)
    ranked = [band for band in ranked if band.information > _USEFUL * ranked[0].information]
    best, gains = ranked[0], list(map(sum, zip(*(band.gains for band in ranked), strict=True)))
    colour = (
        measured["g"].median - measured["r"].median if {"g", "r"} <= set(measured) else math.nan
    )
    values = (
        *map(math.asinh, gains),
        math.asinh(100 * gains[0] / sum(len(band.time) for band in ranked)),
        *_averaged(ranked),
        *(_between(best, ranked[1]) if len(ranked) > 1 else [math.nan] * len(_BETWEEN_BANDS)),
        *map(math.log10, (len(best.time), best.time[-1] - best.time[0], best.median_err)),
        best.median,
        colour,
    )
    return OK, epochs, np.array(values)


def _measure(curve: Curve) -> BandMeasurement:
    require_measurable(curve)
    return measure_band(curve)


def _averaged(bands: Sequence[BandMeasurement]) -> Iterable[float]:
    if len(bands) == 1:
        return bands[0].shapes
    shapes = np.array([band.shapes for band in bands])
    weight = np.isfinite(shapes) * np.array([[band.information] for band in bands])
    total = weight.sum(axis=0)
    return (weight * np.nan_to_num(shapes)).sum(axis=0) / np.where(total > 0, total, np.nan)


def _between(best: BandMeasurement, other: BandMeasurement) -> list[float]:
    """A quasar's bands move together, by similar amounts. Systematics mostly do not."""
    place = np.rint(np.interp(best.time, other.time, np.arange(len(other.time)))).astype(np.intp)
    here = np.flatnonzero(np.abs(other.time[place] - best.time) < _SAME_NIGHT)
    if len(here) < _FEWEST_SHARED:
        return [math.nan] * len(_BETWEEN_BANDS)
    there = place[here]
    weight = best.weight[here] * other.weight[there]
    weight /= weight.sum()
    mags, slow = (best.mag[here], other.mag[there]), (best.smooth[here], other.smooth[there])
    return [
        correlation(*mags, weight),
        correlation(*slow, weight),
        correlation(mags[0] - slow[0], mags[1] - slow[1], weight),
        abs(math.log10((slow[0].std() + 1e-4) / (slow[1].std() + 1e-4))),
    ]
