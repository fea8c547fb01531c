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


def redshifts_of(quasars: pd.DataFrame) -> pd.Series:
    """By id, for the quasars that have one."""
    return quasars[quasars["redshift"] > 0].set_index("id")["redshift"]


def binned_medians(points: pd.DataFrame, binning: BinningSettings) -> MedianCurve:
    bins = np.floor(points["log_tau"] / binning.width)
    groups = points.groupby(bins)
    distance = (points["log_variance"] - groups["log_variance"].transform("median")).abs()
    columns = [
        groups["log_tau"].median(),
        groups["log_variance"].median(),
        distance.groupby(bins).median(),
        groups.size(),
    ]
    return MedianCurve(
        *(column[groups.size() >= binning.min_points].to_numpy() for column in columns)
    )
