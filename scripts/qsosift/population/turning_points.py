"""Where a median wavelet curve turns: its minimum, and any peak beyond (section 5.1)."""

import math
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints
from qsosift.population.medians import MedianCurve, binned_medians
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings

MIN_BINS = 6
_REFITS = 2
# The corners and their half-widths that are tried, in octaves. Corners are offsets from a guess.
_CORNERS, _ROUNDINGS = (
    grid.reshape(-1, 1)
    for grid in np.meshgrid(np.linspace(-2, 2, 81), (0.2, 0.5, 1.0, 1.5, 2.2, 3.2))
)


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
    *,
    local: bool = True,
) -> Turning:
    """Fit `log_points`, and again for resamples of whole objects.

    An extremum counts if it lies between the second fitted bin and the last but one, in the data
    and in at least `min_detection` of the resamples. Without `local` it is that of one cubic
    through every bin, as in the paper's bins of luminosity.
    """
    medians, objects = binned_medians(points, binning), points["id"].nunique()
    fitted = _without_sparse_ends(medians, settings.min_coverage) if local else medians
    if len(fitted.count) < MIN_BINS:
        return Turning(objects, medians, np.empty(0), Extremum(), Extremum())

    curves = _resampled_medians(points, fitted, binning, settings.bootstrap, rng)
    reach = settings.locality if local else math.inf
    extrema = np.array(
        [locate_extrema(fitted.log_tau, curve, fitted.count, reach) for curve in curves]
    )
    minimum, maximum = (_summarise(column, settings.min_detection) for column in extrema.T)
    cubic = np.polyfit(fitted.log_tau, fitted.log_variance, 3, w=np.sqrt(fitted.count))
    return Turning(objects, medians, cubic, minimum, maximum)


def describe(extremum: Extremum) -> dict[str, Any]:
    """An extremum as it is reported. Without one, its numbers are null in JSON."""
    return {
        "status": "found" if extremum.found else "none found",
        "days": 2**extremum.log_tau,
        "log_tau_err": extremum.error,
        **asdict(extremum),
    }


def locate_extrema(x: Floats, y: Floats, count: Ints, reach: float) -> tuple[float, float]:
    """The minimum of a weighted cubic and a maximum beyond it, or NaN.

    The far ends of a curve bias a cubic's extrema, so each is placed again by fits whose
    weights fall off as a Gaussian of width `reach` around it. The last is of two lines joined by
    a rounded corner, since a cubic misplaces a turn whose sides differ in slope.
    """

    @cache  # Both extrema start from the same cubic.
    def cubic(near: float, width: float) -> Floats:
        weight = np.sqrt(count) * np.exp(-0.25 * ((x - near) / width) ** 2)
        return np.polyfit(x - near, y, 3, w=weight)

    def extremum(curvature: int, near: float, width: float) -> float:
        a, b, c, _ = cubic(near, width)
        if b * b <= 3 * a * c:
            return math.nan
        place = near - c / (b + curvature * math.sqrt(b * b - 3 * a * c))
        return place if x[1] < place < x[-2] else math.nan

    def refine(curvature: int) -> float:
        place = extremum(curvature, x.mean(), math.inf)
        for _ in range(_REFITS if math.isfinite(reach) else 0):
            place = extremum(curvature, place, reach) if math.isfinite(place) else place
        if math.isfinite(place) and math.isfinite(reach):
            corner = place + _corner(x - place, curvature * y, count, reach)
            return corner if x[1] < corner < x[-2] else place
        return place

    minimum = refine(+1)
    maximum = refine(-1) if math.isfinite(minimum) else math.nan
    return minimum, maximum if maximum > minimum else math.nan


def _corner(x: Floats, y: Floats, count: Ints, reach: float) -> float:
    """The minimum, near x = 0, of a + b x + c hypot(x - corner, rounding), or NaN.

    Corners and roundings are averaged by their likelihood, as few bins cannot tell them apart.
    """
    weight = count * np.exp(-0.5 * (x / reach) ** 2)
    weight = weight / weight.sum()
    centred = x - weight @ x

    def detrended(values: Floats) -> tuple[Floats, Floats]:
        slope = values @ (weight * centred) / (weight @ centred**2)
        return values - (values @ weight)[..., None] - slope[..., None] * centred, slope

    (bends, bend_slopes), (rest, slope) = (
        detrended(np.hypot(x - _CORNERS, _ROUNDINGS)),
        detrended(y),
    )
    c = bends @ (weight * rest) / np.maximum(bends**2 @ weight, 1e-12)
    b = slope - c * bend_slopes
    turns = c > np.abs(b)
    if not turns.any():
        return math.nan
    misfit = ((rest - c[:, None] * bends) ** 2 @ weight)[turns] + 1e-12
    places = _CORNERS[turns, 0] - _ROUNDINGS[turns, 0] * b[turns] / np.sqrt((c**2 - b**2)[turns])
    likelihood = (misfit / misfit.min()) ** (-0.5 / (weight @ weight))
    order = np.argsort(places)
    below = np.cumsum(likelihood[order]) - likelihood[order] / 2
    return float(np.interp(likelihood.sum() / 2, below, places[order]))


def _without_sparse_ends(medians: MedianCurve, coverage: float) -> MedianCurve:
    """Only unusual objects reach the end bins, whose medians are therefore not the sample's."""
    full = np.flatnonzero(medians.count >= coverage * medians.count.max(initial=0))
    kept = slice(full[0], full[-1] + 1) if len(full) else slice(0)
    return MedianCurve(*(column[kept] for column in vars(medians).values()))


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


def _summarise(positions: Floats, min_detection: float) -> Extremum:
    measured, resampled = positions[0], positions[1:]
    detection = float(np.isfinite(resampled).mean())
    if math.isnan(measured) or detection < min_detection:
        return Extremum(detection=detection)
    low, high = np.nanpercentile(resampled, [15.87, 84.13])
    return Extremum(
        float(measured), float(min(low, measured)), float(max(high, measured)), detection
    )
