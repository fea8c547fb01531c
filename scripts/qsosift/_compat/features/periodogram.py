"""The best sinusoid through a curve's visits, at short periods and at long ones."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from qsosift._compat.features.visits import Visits
from qsosift.arrays import Floats

MAX_FREQUENCY = 7.0  # per day; faster stars still show, through their daily aliases
SLOW_FREQUENCY = 0.05  # per day; periods beyond 20 days count as slow
_OVERSAMPLING = 2
_CANDIDATES = 8
_BLOCK = 512  # visits summed at a time, which bounds the memory
_REFINEMENT = np.array([-1 / 3, 0, 1 / 3])  # in grid steps
# Nightly sampling echoes slow variation near each whole number of cycles a solar or sidereal day.
_DAY_FREQUENCY, _ECHO_WIDTH = 1.0014, 0.015


class Peak(NamedTuple):
    frequency: float  # per day
    power: float  # the fraction of the weighted variance that the sinusoid explains


def best_periods(visits: Visits) -> tuple[Peak, Peak]:
    """The highest fast peak, and the highest slow one.

    A quick scan of all frequencies names a few candidates, which are then fitted exactly.
    """
    step = 1 / (_OVERSAMPLING * max(visits.time[-1] - visits.time[0], 1 / SLOW_FREQUENCY))
    amplitude = fourier_amplitude(visits, step, math.ceil(MAX_FREQUENCY / step))
    edge = math.ceil(SLOW_FREQUENCY / step)
    for cycles in range(1, math.ceil(MAX_FREQUENCY)):
        echo = cycles * _DAY_FREQUENCY / step
        amplitude[int(echo - _ECHO_WIDTH / step) : int(echo + _ECHO_WIDTH / step) + 1] = 0
    fast = edge + _tallest_in_bands(amplitude[edge:])
    slow = 1 + _tallest_in_bands(amplitude[1:edge], bands=2)
    return _refine(visits, fast, step), _refine(visits, slow, step)


def fourier_amplitude(visits: Visits, step: float, count: int) -> np.ndarray:
    """|sum(weight mag exp(2 pi i f t))| at f = 0, step, 2 step and so on, in single precision.

    Each frequency is a coarse one plus a fine one, which makes all the sums one matrix product.
    """
    side = math.isqrt(count) + 1
    offsets = step * np.arange(side, dtype=float)
    signal = (visits.weight * visits.mag).astype(np.float32)

    def block_sums(start: int) -> np.ndarray:
        time = visits.time[start : start + _BLOCK]
        coarse = _phasors(side * offsets, time) * signal[start : start + _BLOCK]
        return coarse @ _phasors(offsets, time).T

    sums = reduce(np.add, map(block_sums, range(0, len(signal), _BLOCK)))
    return np.abs(sums).ravel()[:count]


def sinusoid_power(visits: Visits, frequency: Floats) -> Floats:
    """The Lomb-Scargle power with a floating mean (Zechmeister & Kuerster 2009)."""
    angle = 2 * np.pi * np.outer(frequency, visits.time)
    waves = np.stack([np.cos(angle), np.sin(angle)])
    waves -= (waves @ visits.weight)[..., None]
    (cos_cos, sin_sin), cos_sin = waves**2 @ visits.weight, (waves[0] * waves[1]) @ visits.weight
    cos_mag, sin_mag = waves @ (visits.weight * visits.mag)
    explained = sin_sin * cos_mag**2 + cos_cos * sin_mag**2 - 2 * cos_sin * cos_mag * sin_mag
    # Regular sampling makes the two waves degenerate at some frequencies.
    determinant = np.maximum(cos_cos * sin_sin - cos_sin**2, 1e-12)
    return explained / (determinant * (visits.weight @ visits.mag**2))


def _phasors(frequency: Floats, time: Floats) -> np.ndarray:
    turns = np.outer(frequency, time)
    turns -= np.rint(turns)
    angle = turns.astype(np.float32) * np.float32(2 * np.pi)
    phasors = np.empty(angle.shape, np.complex64)
    phasors.real, phasors.imag = np.cos(angle), np.sin(angle)
    return phasors


def _tallest_in_bands(amplitude: np.ndarray, bands: int = _CANDIDATES) -> np.ndarray:
    width = -(-len(amplitude) // bands)
    starts = range(0, len(amplitude), width)
    return np.array([start + amplitude[start : start + width].argmax() for start in starts])


def _refine(visits: Visits, places: np.ndarray, step: float) -> Peak:
    frequency = step * (places[:, None] + _REFINEMENT).ravel()
    power = sinusoid_power(visits, frequency)
    return Peak(float(frequency[power.argmax()]), float(np.clip(power.max(), 0, 1 - 1e-6)))
