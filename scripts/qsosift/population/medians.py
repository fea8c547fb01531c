"""A population's wavelet variance as a curve: the median in bins of scale."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints
from qsosift.settings.selection import BinningSettings


@dataclass(frozen=True)
class MedianCurve:
    """One entry per bin that holds enough points. Logarithms are base 2."""

    log_tau: Floats
    log_variance: Floats
    deviation: Floats  # median absolute deviation of log_variance
    count: Ints


def binned_medians(points: pd.DataFrame, binning: BinningSettings) -> MedianCurve:
    """From `log_points`, which are all finite."""
    log_tau, log_variance = (points[name].to_numpy(float) for name in ("log_tau", "log_variance"))
    _, bins, count = np.unique(
        np.floor(log_tau / binning.width), return_inverse=True, return_counts=True
    )
    first = np.cumsum(count) - count

    def medians(values: Floats) -> Floats:
        ordered = values[np.lexsort((values, bins))]
        return (ordered[first + (count - 1) // 2] + ordered[first + count // 2]) / 2

    middle = medians(log_variance)
    deviation, full = medians(np.abs(log_variance - middle[bins])), count >= binning.min_points
    return MedianCurve(medians(log_tau)[full], middle[full], deviation[full], count[full])
