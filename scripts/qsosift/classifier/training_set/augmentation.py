"""Augmentation: copies of a real object that are observed less, or have their nights shuffled."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Flags, Floats
from qsosift.classifier.features.all_bands import Bands
from qsosift.classifier.features.one_band import NIGHT_GAP
from qsosift.curves.bands import band_order
from qsosift.curves.raw import RawCurve

_SHORTEST_BASELINE = 400.0  # days


def screened(bands: Sequence[RawCurve]) -> Bands:
    """The valid rows in order of time, of the bands that have some, from blue to red."""
    curves = ((raw, raw.screened()) for raw in bands)
    kept = [
        RawCurve(raw.id, *curve.arrays, band=raw.band) for raw, curve in curves if len(curve) > 2
    ]
    return sorted(kept, key=lambda raw: band_order(raw.band))


def between(bands: Bands, first: float, last: float) -> Bands:
    return only(bands, lambda time: (time >= first) & (time <= last))


def only(bands: Bands, wanted: Callable[[Floats], Flags]) -> Bands:
    """The rows at the wanted times, of the bands that keep some."""
    chosen = ((raw, wanted(raw.time)) for raw in bands)
    return [
        replace(raw, time=raw.time[rows], mag=raw.mag[rows], mag_err=raw.mag_err[rows])
        for raw, rows in chosen
        if rows.sum() > 2
    ]


def observed_less(bands: Bands, rng: Generator) -> Bands:
    """As another survey might have seen it: for a shorter time, on fewer nights, in fewer bands."""
    if len(bands) > 1 and rng.random() < 0.5:
        bands = [bands[rng.integers(len(bands))]]
    first, last = min(raw.time[0] for raw in bands), max(raw.time[-1] for raw in bands)
    if last - first > _SHORTEST_BASELINE and rng.random() < 0.7:
        span = _SHORTEST_BASELINE * ((last - first) / _SHORTEST_BASELINE) ** rng.random()
        start = rng.uniform(first, last - span)
        bands = between(bands, start, start + span)
    nights = np.unique(np.concatenate([[], *(raw.time for raw in bands)]) // 1)
    if len(nights) > 20 and rng.random() < 0.5:
        kept = rng.choice(nights, int(20 * (len(nights) / 20) ** rng.random()), replace=False)
        bands = only(bands, lambda time: np.isin(time // 1, kept))
    return bands


def shuffled(bands: Bands, rng: Generator) -> Bands:
    """With its nightly means in another order: the same scatter and cadence, and no memory."""

    def shuffle(raw: RawCurve) -> RawCurve:
        night = np.cumsum(np.append(False, np.diff(raw.time) > NIGHT_GAP))
        means = np.bincount(night, raw.mag) / np.bincount(night)
        return replace(raw, mag=raw.mag + (rng.permutation(means) - means)[night])

    return [shuffle(raw) for raw in bands]
