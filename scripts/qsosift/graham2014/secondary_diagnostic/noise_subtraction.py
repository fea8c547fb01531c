"""A population's rest-frame wavelet variance, less what the errors contribute."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints


@dataclass(frozen=True)
class SubtractedCurve:
    """One entry per bin of scale. Variances are in mag^2/day, and may be negative."""

    log_tau: Floats  # log2(days)
    variance: Floats
    low: Floats  # the 68% band from resampling whole quasars
    high: Floats
    count: Ints


def subtracted_curve(
    wavelets: pd.DataFrame,
    quasars: pd.DataFrame,
    width: float,
    min_points: int,
    resamples: int,
    rng: np.random.Generator,
) -> SubtractedCurve:
    """The mean in bins of `width` octaves. `quasars` has redshift and error_factor, by id.

    Nothing is dropped and no logarithm is taken, since either would bias the mean upward.
    """
    owner = quasars.index.get_indexer(wavelets["id"])
    stretch, factor = 1 + quasars["redshift"].to_numpy(), quasars["error_factor"].to_numpy()
    log_tau = np.log2(wavelets["tau"].to_numpy() / stretch[owner])
    noise = factor[owner] ** 2 * wavelets["noise_variance"].to_numpy()
    signal = (wavelets["variance"].to_numpy() - noise) * stretch[owner]
    _, bins, count = np.unique(np.floor(log_tau / width), return_inverse=True, return_counts=True)

    def means(values: Floats, weight: Floats | Ints) -> Floats:
        total = np.bincount(bins, weight)
        return np.bincount(bins, weight * values) / np.where(total > 0, total, np.nan)

    size, once = len(quasars), np.ones(len(owner))
    copies = (np.bincount(rng.integers(size, size=size), minlength=size) for _ in range(resamples))
    band = np.nanpercentile([means(signal, each[owner]) for each in copies], [15.87, 84.13], axis=0)
    columns: list[np.ndarray] = [means(log_tau, once), means(signal, once), *band, count]
    return SubtractedCurve(*(column[count >= min_points] for column in columns))
