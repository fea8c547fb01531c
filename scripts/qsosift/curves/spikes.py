"""A milder cleaning than the paper's, which removes only isolated spikes."""

from qsosift.curves.cleaning import clip_outliers, near_neighbours
from qsosift.curves.gate import Curve, require_measurable
from qsosift.settings.fitting import CleaningSettings


def drop_spikes(curve: Curve, cleaning: CleaningSettings) -> Curve:
    """Of the points that the paper's cleaning clips, drop those far from their neighbours.

    At CRTS's errors the rest are ordinary noise and signal, and losing them biases the variance.
    It keeps the points that `spikes_only` keeps, but never replaces their magnitudes, and spares
    the fit for a curve without a spike.
    """
    require_measurable(curve)
    ordinary = near_neighbours(curve)
    return curve if ordinary.all() else curve.select(ordinary | clip_outliers(curve, cleaning).kept)
