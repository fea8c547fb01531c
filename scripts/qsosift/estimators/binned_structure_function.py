"""The seven binned structure functions of section 2.1.

For Gaussian differences of intrinsic variance s^2 and noise variance n^2, they estimate:

    simonetti     s^2 + n^2               mag^2
    sumi          0.455 (s^2 + n^2)       mag^2
    macleod       sqrt(s^2 + n^2)         mag
    schmidt       sqrt(s^2 + n^2) - n     mag
    vanden_berk   s                       mag
    bauer_rms     s                       mag
    bauer_mean    s                       mag

Three are misprinted in the paper. Vanden Berk's and Bauer's second both become
sqrt(pi/2 <|dm|>^2 - <n^2>), and MacLeod's loses a factor 1/sqrt(N - 1), with which it would
vanish as data accumulate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.errors import InputError

_BLOCK = 2**14  # epochs summed at a time, which bounds the memory


def _root(excess: float) -> float:
    """Zero where the noise exceeds the scatter."""
    return float(np.sqrt(max(excess, 0.0)))


def _from_mean_difference(difference: Floats, noise: Floats) -> float:
    return _root(np.pi / 2 * np.abs(difference).mean() ** 2 - noise.mean())


DEFINITIONS: dict[str, Callable[[Floats, Floats], float]] = {
    "simonetti": lambda difference, noise: float(np.mean(difference**2)),
    "vanden_berk": _from_mean_difference,
    "sumi": lambda difference, noise: np.median(difference**2),
    "schmidt": lambda difference, noise: np.mean(
        np.sqrt(np.pi / 2) * np.abs(difference) - np.sqrt(noise)
    ),
    "macleod": lambda difference, noise: 0.74 * np.ptp(np.percentile(difference, [25, 75])),
    "bauer_rms": lambda difference, noise: _root(np.mean(difference**2) - noise.mean()),
    "bauer_mean": _from_mean_difference,
}


@dataclass(frozen=True)
class BinnedStructureFunction:
    """One entry per bin; NaN where a bin holds no pair."""

    lag: Floats  # days, the mean of the bin's pairs
    value: Floats
    pairs: Ints


@dataclass(frozen=True)
class PairSums:
    """Sums over each bin's pairs, which add up over the objects of an ensemble."""

    pairs: Floats
    lag: Floats  # days
    excess: Floats  # squared difference less the noise variance, mag^2


def binned_structure_function(
    curve: Curve, edges: Floats, definition: str = "bauer_rms"
) -> BinnedStructureFunction:
    """Bin i holds the lags (days) above edges[i], up to edges[i + 1]. Visits every pair."""
    if definition not in DEFINITIONS:
        raise InputError(f"no structure function {definition!r}: choose {', '.join(DEFINITIONS)}")
    reach = _reach(curve, edges)
    pairs = np.diff(reach, axis=0).sum(axis=1)
    lag, value = np.full((2, len(pairs)), np.nan)
    for index in np.flatnonzero(pairs):
        counts = reach[index + 1] - reach[index]
        first = np.repeat(np.arange(len(curve)), counts)
        second = np.arange(pairs[index]) + (reach[index + 1] - np.cumsum(counts))[first]
        noise = curve.mag_err[first] ** 2 + curve.mag_err[second] ** 2
        lag[index] = np.mean(curve.time[second] - curve.time[first])
        value[index] = DEFINITIONS[definition](curve.mag[second] - curve.mag[first], noise)
    return BinnedStructureFunction(lag, value, pairs)


def pair_sums(curve: Curve, edges: Floats) -> PairSums:
    """What `bauer_rms` needs, from running sums instead of pairs."""
    time, mag = curve.time - curve.time[0], curve.mag - curve.mag.mean()
    excess = mag**2 - curve.mag_err**2
    running = np.zeros((3, len(curve) + 1))
    np.cumsum([time, mag, excess], axis=1, out=running[:, 1:])
    sums = np.zeros((3, len(edges) - 1))
    for start in range(0, len(curve), _BLOCK):
        part = slice(start, start + _BLOCK)
        reach = _reach(curve, edges, part)
        pairs = np.diff(reach, axis=0).astype(float)
        later_time, later_mag, later_excess = np.diff(running[:, reach], axis=1)
        sums[0] += pairs.sum(axis=1)
        sums[1] += later_time.sum(axis=1) - pairs @ time[part]
        sums[2] += later_excess.sum(axis=1) + pairs @ excess[part] - 2 * later_mag @ mag[part]
    return PairSums(*sums)


def _reach(curve: Curve, edges: Floats, epochs: slice = slice(None)) -> Ints:
    """[edge, epoch]: the first epoch that follows by more than the edge."""
    later = curve.time[epochs] + np.asarray(edges)[:, None]
    return np.searchsorted(curve.time, later, side="right")
