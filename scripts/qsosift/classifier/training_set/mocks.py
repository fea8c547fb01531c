"""Simulated quasars, contaminants and noise, on a real object's times and errors."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Floats, median
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.training_set.augmentation import diluted
from qsosift.curves.bands import wavelength
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.simulate import contaminants, stars
from qsosift.simulate.contaminants import walk
from qsosift.simulate.random_walk import car1_signal

Signal = Callable[[Floats, Generator], Floats]  # from times (days) to magnitudes about zero


def spotted(time: Floats, rng: Generator) -> Floats:
    """Rotators and Cepheids: periods of days to weeks, with an amplitude that may evolve."""
    period, amplitude = 10 ** rng.uniform(-0.3, 1.7), 10 ** rng.uniform(-1.2, -0.4)
    envelope = 1 + rng.uniform(0, 0.5) * car1_signal(time, 400, 2 / 400, rng)
    return amplitude * envelope * np.sin(2 * np.pi * ((time - time[0]) / period + rng.random()))


def quasar(time: Floats, rng: Generator) -> Floats:
    """CAR(1) over the range of real quasars, half of them smoother than it within days or weeks."""
    tau, rms = 10 ** rng.normal(2.65, 0.4), 10 ** rng.normal(-0.8, 0.22)
    if rng.random() < 0.5:
        return walk(time, tau, rms, rng)
    grid = np.linspace(
        time[0], time[-1], 2 + int((time[-1] - time[0]) / 10 ** rng.uniform(0.5, 1.6))
    )
    return np.interp(time, grid, walk(grid, tau, rms, rng))


def hosted_quasar(time: Floats, rng: Generator) -> Floats:
    """The same, but one in four has a host galaxy that gives up to 85% of the flux."""
    return diluted(quasar(time, rng), rng.uniform(0.2, 0.85) * (rng.random() < 0.25))


# Each kind of non-quasar, and the shapes that stand for it.
CONTAMINANTS: dict[str, Sequence[Signal]] = {
    "constant": [stars.constant],
    "periodic": [stars.rr_lyrae, stars.eclipsing, spotted],
    "long_period": [stars.long_period],
    "young": [contaminants.young],
    "cataclysmic": [contaminants.cataclysmic],
    "flare": [contaminants.flare],
    "supernova": [contaminants.supernova],
    "tidal_disruption": [contaminants.tidal_disruption],
    "be": [contaminants.be_star],
}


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
    return [replace(raw, mag=rng.normal(median(raw.mag), raw.mag_err)) for raw in bands]


def with_signal(bands: Bands, signal: Signal, rng: Generator, slope: float = 0.8) -> Bands:
    """Add one source to every band, with an amplitude that falls as wavelength to a random power
    of up to `slope`."""
    time = np.concatenate([raw.time for raw in bands])
    if (time[1:] > time[:-1]).all():
        change = signal(time, rng)
    else:
        time, place = np.unique(time, return_inverse=True)
        change = signal(time, rng)[place]
    scales = np.exp(-rng.uniform(0, slope) * _log_wavelengths(tuple(raw.band for raw in bands)))
    ends = pairwise([0, *accumulate(len(raw.time) for raw in bands)])
    return [
        replace(raw, mag=raw.mag + scale * change[start:stop])
        for raw, scale, (start, stop) in zip(bands, scales, ends, strict=True)
    ]


@lru_cache(maxsize=256)
def _log_wavelengths(bands: tuple[str, ...]) -> Floats:
    """About their mean, and 0 for those unknown."""
    logs = np.log([wavelength(band) for band in bands])
    return (
        np.nan_to_num(logs - np.nanmean(logs)) if np.isfinite(logs).any() else np.zeros(len(logs))
    )


def contaminant(kind: str, rng: Generator) -> Signal:
    """One of the kind's shapes, of a varied size, with a little drift from a blend or a cycle."""
    shape = CONTAMINANTS[kind][int(rng.integers(len(CONTAMINANTS[kind])))]

    def signal(time: Floats, rng: Generator) -> Floats:
        mag = shape(time, rng) * 10 ** rng.uniform(-0.3, 0.15)
        return mag + walk(time, 500, 10 ** rng.uniform(-1.7, -0.6) * min(mag.std(), 0.3), rng)

    return signal


def untidy_noise(host: Curve, rng: Generator) -> Floats:
    """Errors misquoted by some factor, with offsets shared within a night, and outliers."""
    count, typical = len(host), np.median(host.mag_err)
    noise = host.mag_err * rng.standard_normal(count)
    nightly = rng.uniform(0, 0.6) * typical
    noise += car1_signal(host.time, 0.2, 2 * nightly**2 / 0.2, rng)
    noise *= 2 ** rng.uniform(-1.5, 0.8)
    spoiled = rng.random(count) < rng.uniform(-0.02, 0.04)
    return noise + spoiled * rng.normal(0, 4 * typical + 0.1, count)
