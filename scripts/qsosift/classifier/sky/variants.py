"""Objects made from a real one: observed less, shuffled, or with a simulated source in it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Flags, Floats
from qsosift.classifier.mocks import spotted, untidy_noise
from qsosift.classifier.sky.band_features import NIGHT_GAP
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve, band_order
from qsosift.simulate import contaminants, stars
from qsosift.simulate.contaminants import walk

Bands = list[RawCurve]
Signal = Callable[[Floats, Generator], Floats]
_SHORTEST_VIEW = 400.0  # days


def quasar(time: Floats, rng: Generator) -> Floats:
    """CAR(1) over the range of real quasars, half of them smoother than it within days or weeks."""
    tau, rms = 10 ** rng.normal(2.65, 0.4), 10 ** rng.normal(-0.8, 0.22)
    if rng.random() < 0.5:
        return walk(time, tau, rms, rng)
    grid = np.linspace(
        time[0], time[-1], 2 + int((time[-1] - time[0]) / 10 ** rng.uniform(0.5, 1.6))
    )
    return np.interp(time, grid, walk(grid, tau, rms, rng))


# Each kind of non-quasar, and the shapes that stand for it.
CONTAMINANTS: dict[str, Sequence[Signal]] = {
    "constant": [stars.constant],
    "periodic": [stars.rr_lyrae, stars.eclipsing, spotted],
    "long_period": [stars.long_period],
    "young": [contaminants.young],
    "cataclysmic": [contaminants.cataclysmic],
    "flare": [contaminants.flare],
    "supernova": [contaminants.supernova],
    "be": [contaminants.be_star],
}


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
    if last - first > _SHORTEST_VIEW and rng.random() < 0.7:
        span = _SHORTEST_VIEW * ((last - first) / _SHORTEST_VIEW) ** rng.random()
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


def as_constant(bands: Bands, rng: Generator) -> Bands:
    """A constant source on these times, with misquoted errors, outliers, drifts and steps."""

    def observe(raw: RawCurve) -> RawCurve:
        typical, time = float(np.median(raw.mag_err)), raw.time
        drift = min(0.4 * typical + 0.005, 0.04) * 10 ** rng.uniform(-1.2, 0)
        mag = untidy_noise(Curve(time, raw.mag, raw.mag_err), rng) + walk(time, 300, drift, rng)
        mag += (rng.random() < 0.1) * rng.normal(0, 2 * drift) * (time > rng.choice(time))
        return replace(raw, mag=np.median(raw.mag) + mag)

    return [observe(raw) for raw in bands]


def with_quoted_noise(bands: Bands, rng: Generator) -> Bands:
    """A constant source on these times, with just the quoted errors."""
    return [replace(raw, mag=rng.normal(np.median(raw.mag), raw.mag_err)) for raw in bands]


def with_signal(bands: Bands, signal: Signal, rng: Generator, slope: float = 0.2) -> Bands:
    """Add one source to every band, the more the bluer, by up to `slope` dex from end to end."""
    time, place = np.unique(np.concatenate([raw.time for raw in bands]), return_inverse=True)
    parts = np.split(signal(time, rng)[place], np.cumsum([len(raw.time) for raw in bands])[:-1])
    scales = 10 ** (rng.uniform(0, slope) * np.linspace(0.5, -0.5, len(bands)) * (len(bands) > 1))
    return [
        replace(raw, mag=raw.mag + k * part)
        for raw, part, k in zip(bands, parts, scales, strict=True)
    ]


def contaminant(kind: str, rng: Generator) -> Signal:
    """One of the kind's shapes, of a varied size, with a little drift from a blend or a cycle."""
    shape = CONTAMINANTS[kind][int(rng.integers(len(CONTAMINANTS[kind])))]

    def signal(time: Floats, rng: Generator) -> Floats:
        mag = shape(time, rng) * 10 ** rng.uniform(-0.3, 0.15)
        return mag + walk(time, 500, 10 ** rng.uniform(-1.7, -0.6) * min(mag.std(), 0.3), rng)

    return signal
