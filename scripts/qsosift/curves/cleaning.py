"""The paper's outlier clipping (section 3.3), after Palanque-Delabrouille et al. 2011, and a milder
form of it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.curves.gate import Curve
from qsosift.settings.fitting import CleaningSettings

CUT_RUN_ADVICE = "--spikes-only, or spikes_only=True, keeps them"
_DEGREE = 5
_SPIKE = 3.5  # quoted errors from the running median
_SHORTEST_RUN = 3  # epochs
_ONE_NIGHT = 0.5  # days


@dataclass(frozen=True)
class Clipped:
    curve: Curve  # what is left
    kept: Flags  # of the input's epochs
    threshold: float  # mag
    in_runs: int = 0  # clipped epochs that their neighbours confirm, and so are probably real


def clip_outliers(curve: Curve, settings: CleaningSettings) -> Clipped:
    """Drop the points far from a quintic that is fitted to the 3-point running median.

    With `spikes_only`, a point must also be far from that median, so a flare stays.
    """
    if not settings.enabled:
        return Clipped(curve, np.ones(len(curve), dtype=bool), math.nan)
    smoothed = running_median(curve.mag)
    if settings.replace_with_median:
        curve = replace(curve, mag=smoothed)
    residual = curve.mag - _quintic(curve.time, smoothed)
    distance = np.abs(residual)

    allowed = math.floor(settings.max_fraction * len(curve) + 1e-9)
    worst_kept = np.partition(distance, -allowed - 1)[-allowed - 1]
    raises = max(0, math.ceil((worst_kept - settings.threshold) / settings.threshold_step))
    threshold = settings.threshold + raises * settings.threshold_step
    kept = distance <= max(threshold, worst_kept)
    if settings.spikes_only:
        kept |= near_neighbours(curve)
    return Clipped(curve.select(kept), kept, threshold, _in_runs(curve.time, residual, kept))


def near_neighbours(curve: Curve) -> Flags:
    """Which points agree with the 3-point running median, and so are not lone spikes."""
    return np.abs(curve.mag - running_median(curve.mag)) < _SPIKE * curve.mag_err


def running_median(mag: Floats) -> Floats:
    """The median of each point and its neighbours. An end takes that of the three outermost."""
    before, here, after = mag[:-2], mag[1:-1], mag[2:]
    inner = np.maximum(np.minimum(before, here), np.minimum(np.maximum(before, here), after))
    return np.concatenate([inner[:1], inner, inner[-1:]])


def _in_runs(time: Floats, residual: Floats, kept: Flags) -> int:
    """The epochs clipped in a row, on one side and over several nights. One night can be bad."""
    if len(kept) - np.count_nonzero(kept) < _SHORTEST_RUN:
        return 0
    clipped = np.flatnonzero(~kept).tolist()
    count, first = 0, clipped[0]
    for last, following in zip(clipped, [*clipped[1:], -1], strict=True):
        if following != last + 1 or residual[last] * residual[following] < 0:
            length = last - first + 1
            if length >= _SHORTEST_RUN and time[last] - time[first] > _ONE_NIGHT:
                count += length
            first = following
    return count


def _quintic(time: Floats, mag: Floats) -> Floats:
    scaled = 2 * (time - time[0]) / (time[-1] - time[0]) - 1
    design = np.vander(scaled, _DEGREE + 1)
    return mag[0] + design @ np.linalg.lstsq(design, mag - mag[0], rcond=1e-10)[0]
