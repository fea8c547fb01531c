"""The paper's outlier clipping (section 3.3), after Palanque-Delabrouille et al. 2011."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.curves.gate import Curve
from qsosift.settings.fitting import CleaningSettings

_DEGREE = 5


@dataclass(frozen=True)
class Clipped:
    curve: Curve  # what is left
    kept: Flags  # of the input's epochs
    threshold: float  # mag


def clip_outliers(curve: Curve, settings: CleaningSettings) -> Clipped:
    """Drop the points far from a quintic that is fitted to the 3-point running median."""
    if not settings.enabled:
        return Clipped(curve, np.ones(len(curve), dtype=bool), math.nan)
    smoothed = running_median(curve.mag)
    if settings.replace_with_median:
        curve = replace(curve, mag=smoothed)
    distance = np.abs(curve.mag - _quintic(curve.time, smoothed))

    allowed = math.floor(settings.max_fraction * len(curve) + 1e-9)
    worst_kept = np.partition(distance, -allowed - 1)[-allowed - 1]
    raises = max(0, math.ceil((worst_kept - settings.threshold) / settings.threshold_step))
    threshold = settings.threshold + raises * settings.threshold_step
    kept = distance <= max(threshold, worst_kept)
    return Clipped(curve.select(kept), kept, threshold)


def running_median(mag: Floats) -> Floats:
    """The median of each point and its neighbours. An end takes that of the three outermost."""
    before, here, after = mag[:-2], mag[1:-1], mag[2:]
    inner = np.maximum(np.minimum(before, here), np.minimum(np.maximum(before, here), after))
    return np.concatenate([inner[:1], inner, inner[-1:]])


def _quintic(time: Floats, mag: Floats) -> Floats:
    scaled = 2 * (time - time[0]) / (time[-1] - time[0]) - 1
    design = np.vander(scaled, _DEGREE + 1)
    return mag[0] + design @ np.linalg.lstsq(design, mag - mag[0], rcond=1e-10)[0]
