"""Where a median wavelet curve turns: the extrema of a cubic through it (section 5.1)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.population.medians import MedianCurve, binned_medians
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings

MIN_BINS = 6


@dataclass(frozen=True)
class Extremum:
    """A scale in log2(days) with its 68% bootstrap interval, or NaNs if none was found."""

    log_tau: float = math.nan
    low: float = math.nan
    high: float = math.nan
    detection: float = 0.0  # the share of resamples in which the curve has this extremum

    @property
    def found(self) -> bool:
        return math.isfinite(self.log_tau)

    @property
    def error(self) -> float:
        return (self.high - self.low) / 2


@dataclass(frozen=True)
class Turning:
    objects: int
    medians: MedianCurve
    cubic: Floats  # coefficients, highest power first; empty if the bins are too few
    minimum: Extremum  # the paper's transition point
    maximum: Extremum  # its second characteristic scale, a peak beyond the minimum


def find_turning(
    points: pd.DataFrame,
    binning: BinningSettings,
    settings: TimescaleSettings,
    rng: np.random.Generator,
) -> Turning:
    """Fit `log_points`, and again for resamples of whole objects.

    An extremum counts if it lies between the second bin and the last but one, in the data and
    in at least `min_detection` of the resamples.
    """
    medians, objects = binned_medians(points, binning), points["id"].nunique()
    if len(medians.count) < MIN_BINS:
        return Turning(objects, medians, np.empty(0), Extremum(), Extremum())

    curves = _resampled_medians(points, medians, binning, settings.bootstrap, rng)
    cubics = np.polyfit(medians.log_tau, np.transpose(curves), 3, w=np.sqrt(medians.count)).T
    extrema = np.array(
        [_extrema(cubic, medians.log_tau[1], medians.log_tau[-2]) for cubic in cubics]
    )
    minimum, maximum = (_summarise(column, settings.min_detection) for column in extrema.T)
    return Turning(objects, medians, cubics[0], minimum, maximum)


def _resampled_medians(
    points: pd.DataFrame,
    medians: MedianCurve,
    binning: BinningSettings,
    resamples: int,
    rng: np.random.Generator,
) -> list[Floats]:
    """The data's medians, then each resample's, as weighted medians of points sorted once."""
    owner, ids = pd.factorize(points["id"], sort=True)
    bins = np.floor(points["log_tau"].to_numpy() / binning.width)
    order = np.lexsort((points["log_variance"], bins))
    owner, bins, values = owner[order], bins[order], points["log_variance"].to_numpy()[order]
    wanted = np.floor(medians.log_tau / binning.width)
    starts, stops = np.searchsorted(bins, wanted), np.searchsorted(bins, wanted, side="right")

    curves = [medians.log_variance]
    for _ in range(resamples):
        copies = np.bincount(rng.integers(len(ids), size=len(ids)), minlength=len(ids))
        running = np.append(0, np.cumsum(copies[owner]))
        middle = (running[starts] + running[stops]) / 2
        sides = [np.searchsorted(running, middle, side=side) - 1 for side in ("left", "right")]
        curves.append(np.mean([values[np.clip(side, starts, stops - 1)] for side in sides], axis=0))
    return curves


def _extrema(cubic: Floats, lowest: float, highest: float) -> tuple[float, float]:
    minimum = maximum = math.nan
    for root in sorted(np.roots(np.polyder(cubic)), key=np.real):
        if root.imag == 0 and lowest < root.real < highest:
            if np.polyval(np.polyder(cubic, 2), root.real) > 0:
                minimum = root.real
            elif math.isfinite(minimum):
                maximum = root.real
    return minimum, maximum


def _summarise(positions: Floats, min_detection: float) -> Extremum:
    measured, resampled = positions[0], positions[1:]
    detection = float(np.isfinite(resampled).mean())
    if math.isnan(measured) or detection < min_detection:
        return Extremum(detection=detection)
    low, high = np.nanpercentile(resampled, [15.87, 84.13])
    return Extremum(float(measured), float(low), float(high), detection)
