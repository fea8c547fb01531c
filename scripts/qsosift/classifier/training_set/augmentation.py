"""Augmentation: copies of a real source as other surveys might have seen it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Flags, Floats
from qsosift.classifier.features.joint import Bands
from qsosift.curves.bands import band_order, wavelength
from qsosift.curves.nights import night_numbers
from qsosift.curves.raw import RawCurve

SIX_BANDS = ("u", "g", "r", "i", "z", "y")
_SHORTEST_BASELINE = 300.0  # days
_FEWEST_NIGHTS = 10


def screened(bands: Sequence[RawCurve]) -> Bands:
    """The valid rows in order of time, of the bands that have some, from blue to red."""
    curves = ((raw, raw.screened()) for raw in bands if not raw.problem)
    kept = [
        RawCurve(raw.id, *curve.arrays, band=raw.band) for raw, curve in curves if len(curve) > 1
    ]
    return sorted(kept, key=lambda raw: band_order(raw.band))


def between(bands: Bands, first: float, last: float) -> Bands:
    return only(bands, lambda time: (time >= first) & (time <= last))


def only(bands: Bands, wanted: Callable[[Floats], Flags]) -> Bands:
    """The rows at the wanted times, of the bands that keep some."""
    return [part for raw in bands for part in _rows(raw, wanted(raw.time))]


def observed_otherwise(bands: Bands, rng: Generator) -> Bands:
    """Observed less, and sometimes in more bands or in two fields."""
    bands = observed_less(bands, rng)
    if len(bands) == 1 and rng.random() < 0.3:
        names = rng.choice(SIX_BANDS, rng.choice([2, 3, 4, 6, 6, 6]), replace=False)
        bands = dealt_to_bands(bands[0], sorted(names, key=band_order), rng)
        if bands and rng.random() < 0.5:
            bands = _with_unlike_bands(bands, rng)
    if len(bands) < 4 and rng.random() < 0.12:
        bands = [part for raw in bands for part in in_two_fields(raw, rng.normal(0, 0.08), rng)]
    return bands


def observed_less(bands: Bands, rng: Generator) -> Bands:
    """For a shorter time, on fewer nights, in fewer bands."""
    if len(bands) > 1 and rng.random() < 0.7:
        count = 1 if rng.random() < 0.7 else rng.integers(1, len(bands))
        bands = [bands[k] for k in sorted(rng.choice(len(bands), count, replace=False))]
    first, last = min(raw.time[0] for raw in bands), max(raw.time[-1] for raw in bands)
    if last - first > _SHORTEST_BASELINE and rng.random() < 0.55:
        span = _SHORTEST_BASELINE * ((last - first) / _SHORTEST_BASELINE) ** rng.random() ** 0.7
        start = rng.uniform(first, last - span)
        bands = between(bands, start, start + span)
    nights = len(_dates(bands))
    if nights > _FEWEST_NIGHTS and rng.random() < 0.55:
        kept = _FEWEST_NIGHTS * (nights / _FEWEST_NIGHTS) ** rng.random()
        bands = on_fewer_nights(bands, int(kept), rng)
    return bands


def on_fewer_nights(bands: Bands, nights: int, rng: Generator) -> Bands:
    """A random choice of the nights, or all of them if there are no more."""
    kept = rng.permutation(_dates(bands))[:nights]
    return only(bands, lambda time: np.isin(time // 1, kept))


def dealt_to_bands(raw: RawCurve, names: Sequence[str], rng: Generator) -> Bands:
    """Each night goes to one of these bands, in equal numbers."""
    night = night_numbers(raw.time)
    band = rng.permutation(night[-1] + 1)[night] % len(names)
    return [
        replace(part, band=str(name))
        for k, name in enumerate(names)
        for part in _rows(raw, band == k)
    ]


def in_two_fields(raw: RawCurve, offset: float, rng: Generator) -> Bands:
    """Two curves whose zero points differ by `offset` (mag), observed side by side or in turn."""
    night = night_numbers(raw.time)
    order = rng.random(night[-1] + 1) if rng.random() < 0.7 else np.linspace(0, 1, night[-1] + 1)
    is_second = order[night] > rng.uniform(0.2, 0.8)
    moved = replace(raw, mag=raw.mag + offset * is_second)
    return _rows(moved, ~is_second) + _rows(moved, is_second)


def with_host_light(bands: Bands, share: float, rng: Generator) -> Bands:
    """As if a galaxy gave this `share` of the flux, at the same brightness and noise."""

    def dilute(raw: RawCurve) -> RawCurve:
        median = np.median(raw.mag)
        lost_noise = np.sqrt(1 - (1 - share) ** 2) * rng.normal(0, raw.mag_err)
        return replace(raw, mag=median + diluted(raw.mag - median, share) + lost_noise)

    return [dilute(raw) for raw in bands]


def diluted(change: Floats, share: float) -> Floats:
    """What is seen of a change (mag) in a source, when a constant one gives `share` of the flux."""
    return -2.5 * np.log10(share + (1 - share) * 10 ** (-0.4 * change))


def shuffled(bands: Bands, rng: Generator) -> Bands:
    """With its nightly means in another order: the same scatter and cadence, and no memory.

    Each night's errors go with its mean, so that a noisy night still says that it is one.
    """

    def shuffle(raw: RawCurve) -> RawCurve:
        night = night_numbers(raw.time)
        count = np.bincount(night)
        means = np.bincount(night, raw.mag) / count
        error = np.sqrt(np.bincount(night, raw.mag_err**2)) / count
        order = rng.permutation(len(means))
        scale = (error[order] / error)[night]
        mag = means[order][night] + scale * (raw.mag - means[night])
        return replace(raw, mag=mag, mag_err=scale * raw.mag_err)

    return [shuffle(raw) for raw in bands]


def _with_unlike_bands(bands: Bands, rng: Generator) -> Bands:
    """Bluer bands vary more, and some bands are shallower than others."""
    index = rng.uniform(-0.8, 0)

    def vary(raw: RawCurve) -> RawCurve:
        scale, median = (wavelength(raw.band) / wavelength("r")) ** index, np.median(raw.mag)
        extra = raw.mag_err * rng.uniform(0, 2.5) * (rng.random() < 0.4)
        mag = median + scale * (raw.mag - median + rng.normal(0, extra))
        return replace(raw, mag=mag, mag_err=scale * np.hypot(raw.mag_err, extra))

    return [vary(raw) for raw in bands]


def _rows(raw: RawCurve, rows: Flags) -> Bands:
    """The curve with only these rows, or nothing if they are too few."""
    if np.count_nonzero(rows) < 2:
        return []
    return [RawCurve(raw.id, raw.time[rows], raw.mag[rows], raw.mag_err[rows], band=raw.band)]


def _dates(bands: Bands) -> Floats:
    return np.unique(np.concatenate([[], *(raw.time for raw in bands)]) // 1)
