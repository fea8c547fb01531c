"""Light-curve shapes of the irregular variables that pass for quasars, in mag about their rest."""

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Floats
from qsosift.simulate.random_walk import car1_signal


def walk(time: Floats, tau: float, rms: float, rng: Generator) -> Floats:
    """CAR(1) of this damping time (days) and long-term rms (mag)."""
    return car1_signal(time, tau, 2 * rms**2 / tau, rng)


def supernova(time: Floats, rng: Generator) -> Floats:
    """One fast rise and slow decline, on top of a galaxy, that the sampling catches."""
    since = time - rng.choice(time) + rng.uniform(-10, 30)
    rise, fall = 10 ** rng.uniform(0.3, 1.1), 10 ** rng.uniform(1.2, 2.3)
    shape = np.exp(-np.maximum(since, 0) / fall) / (1 + np.exp(np.clip(-since / rise, -50, 50)))
    return _brightened(10 ** rng.uniform(-0.1, 1.1) * shape)


def tidal_disruption(time: Floats, rng: Generator) -> Floats:
    """A rise over weeks and a power-law decline over months, to a plateau, on top of a galaxy."""
    since = time - rng.choice(time) + rng.uniform(-20, 60)
    rise, fall = 10 ** rng.uniform(0.9, 1.7), 10 ** rng.uniform(1.5, 2.5)
    decline = (1 + np.maximum(since, 0) / fall) ** -rng.uniform(1.3, 2.8)
    plateau = 10 ** rng.uniform(-2.3, -1)
    shape = np.exp(-0.5 * (np.minimum(since, 0) / rise) ** 2) * (decline + plateau)
    wiggles = 1 + walk(time, 40, rng.uniform(0, 0.12), rng)
    return _brightened(10 ** rng.uniform(-0.6, 0.8) * shape * np.abs(wiggles))


def cataclysmic(time: Floats, rng: Generator) -> Floats:
    """Flickering and a wandering level, with a dwarf nova's outbursts or a polar's low states."""
    mag = rng.normal(0, 10 ** rng.uniform(-1.4, -0.7), len(time))
    mag += walk(time, 10 ** rng.uniform(0.5, 2.7), 10 ** rng.uniform(-1.4, -0.6), rng)
    if rng.random() < 0.25:
        state = walk(time, 10 ** rng.uniform(2, 3), 1, rng)
        state -= np.quantile(state, rng.uniform(0.3, 0.85))
        return mag + rng.uniform(0.9, 2.5) / (1 + np.exp(-6 * state))
    cycle, span = 10 ** rng.uniform(1.2, 2.9), time[-1] - time[0]
    starts = time[0] + np.cumsum(rng.gamma(4, cycle / 4, int(2 * span / cycle) + 3)) - cycle
    starts = np.sort(np.append(starts, rng.choice(time) - 1))
    latest = np.maximum(np.searchsorted(starts, time) - 1, 0)
    length = (10 ** rng.uniform(0.5, 1.2) * rng.lognormal(0, 0.5, len(starts)))[latest]
    return mag - rng.uniform(1, 4.5) * np.exp(-(((time - starts[latest]) / length) ** 2))


def flare(time: Floats, rng: Generator) -> Floats:
    """A few flares of under an hour, on a spotted star with a weak cycle."""
    flux = np.zeros(len(time))
    for peak in rng.choice(time, rng.integers(1, 4)):
        flux += 10 ** rng.uniform(-0.3, 1.0) * np.exp(-np.abs(time - peak) / 0.015)
    spots = 10 ** rng.uniform(-2.2, -1.2) * np.sin(time * 10 ** rng.uniform(-0.7, 1))
    return _brightened(flux) + spots + walk(time, 1000, 10 ** rng.uniform(-2.3, -1.5), rng)


def young(time: Floats, rng: Generator) -> Floats:
    """Accretion and dust: changes within days, mostly dips or bursts, on a slower drift."""
    size = 10 ** rng.uniform(-1.4, -0.4)
    fast, bend = walk(time, 10 ** rng.uniform(0, 1.2), 1, rng), rng.uniform(-0.5, 0.9)
    slow = walk(time, 10 ** rng.uniform(1.5, 3), 10 ** rng.uniform(-0.8, 0.1), rng)
    return size * (np.expm1(bend * fast) / bend + slow)


def be_star(time: Floats, rng: Generator) -> Floats:
    """A disc that builds up and fades: smooth outbursts of tenths of a magnitude."""
    span, mag = time[-1] - time[0], np.zeros(len(time))
    for start in time[0] + span * rng.uniform(-0.2, 0.95, rng.integers(1, 6)):
        rise, since = 10 ** rng.uniform(0.7, 2.2), np.maximum(time - start, 0)
        mag -= (
            10 ** rng.uniform(-1.2, -0.4) * -np.expm1(-since / rise) * np.exp(-since / (4 * rise))
        )
    return mag + rng.normal(0, 10 ** rng.uniform(-2.5, -1.8), len(time))


def _brightened(extra_flux: Floats) -> Floats:
    return -2.5 * np.log10(1 + extra_flux)
