"""A milder cleaning than the paper's, which removes only isolated spikes."""

import numpy as np

from qsosift.curves.cleaning import clip_outliers, running_median
from qsosift.curves.gate import Curve, require_measurable
from qsosift.settings.fitting import CleaningSettings

_SPIKE = 3.5  # quoted errors from the running median


def drop_spikes(curve: Curve, cleaning: CleaningSettings) -> Curve:
    """Of the points that the paper's cleaning clips, drop those far from their neighbours.

    At CRTS's errors the rest are ordinary noise and signal, and losing them biases the variance.
    """
    require_measurable(curve)
    ordinary = np.abs(curve.mag - running_median(curve.mag)) < _SPIKE * curve.mag_err
    return curve if ordinary.all() else curve.select(ordinary | clip_outliers(curve, cleaning).kept)
