"""The share of a sample's falling branch that each measurement of the noise leaves unexplained.

The branch is the part of the wavelet variance that is uncorrelated between nights: the noise of
single exposures, and offsets between nights. Both are counted here in mag^2 of such offsets.
The tables of objects are those of `object_measurements`, which defines their columns.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from qsosift.arrays import Flags, Floats, Ints
from qsosift.curves.nights import FEWEST_REPEATS
from qsosift.settings.noise import NoiseSettings

WITHIN_NIGHTS, CONTROLS, TWO_BANDS = "within_nights", "controls", "two_bands"
_FEWEST_POOLED = 200  # repeated exposures in the whole sample
_FLOOR = 0.002  # mag^2; keeps the few brightest quasars from carrying all the weight
_OUTLYING = 5.0  # robust standard deviations
# The structure function's curvature biases its intercept by at most this many days of its slope,
# for damping times down to 50 days.
_CURVATURE_BIAS = 2.0


@dataclass(frozen=True)
class Share:
    """The unexplained share and its interval. They are NaN if the branch is not significant."""

    quasars: int
    value: float
    low: float
    high: float
    error: float  # the standard error of `value`
    branch: float  # mag^2
    unexplained: float  # mag^2
    controls: int = 0

    @property
    def is_known(self) -> bool:
        return bool(np.isfinite([self.value, self.low, self.high]).all())


def pooled_factor2(objects: pd.DataFrame) -> float | None:
    """The variance of an exposure over its quoted one, if the sample's nights measure it."""
    repeats = objects["repeats"]
    # If most objects have no repeated night, those that do are not representative.
    if repeats.sum() < _FEWEST_POOLED or repeats.median() == 0:
        return None
    own = _own_factor2(objects)
    return float(np.average(own.dropna(), weights=repeats[own.notna()]))


def with_excesses(
    quasars: pd.DataFrame, controls: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Add the columns `factor2`, `excess` and `weight` to both tables.

    `factor2` is an exposure's variance over its quoted one, and `excess` (mag^2) the night-to-night
    variance that such noise does not explain.

    The controls' excess is subtracted from the quasars', so both must be free of the same noise.
    A class that does not measure its factor takes the other's, and if neither does it is 1.
    """
    of_quasars, of_controls = pooled_factor2(quasars), pooled_factor2(controls)
    if of_quasars is None:
        common = 1.0 if of_controls is None else of_controls
        return _with_excess(quasars, common), _with_excess(controls, common)
    quasars = _with_excess(quasars, of_quasars, use_own=True)
    if of_controls is None:
        return quasars, _with_excess(controls, of_quasars)
    return quasars, _with_excess(controls, of_controls, use_own=True)


def is_typical(quasars: pd.DataFrame) -> Flags:
    """False for the few, such as blazars, whose fast variance would dominate the mean."""
    scaled = (quasars["excess"] * quasars["weight"]).to_numpy()
    low, middle, high = np.percentile(scaled, [15.87, 50, 84.13])
    return (scaled >= middle - _OUTLYING * (middle - low)) & (
        scaled <= middle + _OUTLYING * (high - middle)
    )


def within_nights(
    quasars: pd.DataFrame, settings: NoiseSettings, rng: np.random.Generator
) -> Share:
    """An upper limit, since errors that a night's exposures share are left unexplained too."""
    excess = quasars["excess"].to_numpy()
    return _share(quasars, lambda rows, _: excess[rows], settings, rng)


def nightly_errors(
    mags: Floats, controls: pd.DataFrame, settings: NoiseSettings
) -> Callable[[np.random.Generator | None], Floats]:
    """A function that gives, at each magnitude, the median excess of its bin's controls, or NaN.

    With a generator, it resamples the controls first.
    """
    width, known = settings.branch.mag_bin, controls.dropna(subset="excess")
    groups = {
        key: rows.to_numpy() for key, rows in known["excess"].groupby(known["median_mag"] // width)
    }
    bins, place = np.unique(mags // width, return_inverse=True)
    members = [groups.get(key, np.empty(0)) for key in bins]

    def medians(rng: np.random.Generator | None) -> Floats:
        def median(values: Floats) -> float:
            if len(values) < settings.branch.min_controls:
                return np.nan
            return float(np.median(values if rng is None else rng.choice(values, len(values))))

        return np.array([median(values) for values in members])[place]

    return medians


def against_controls(
    quasars: pd.DataFrame, controls: pd.DataFrame, settings: NoiseSettings, rng: np.random.Generator
) -> Share | None:
    """The quasars' excess less that of controls of their magnitude. None if under half have any."""
    is_matched = np.isfinite(
        nightly_errors(quasars["median_mag"].to_numpy(), controls, settings)(None)
    )
    if is_matched.sum() < max(settings.min_quasars, len(quasars) / 2):
        return None
    matched, width = quasars[is_matched], settings.branch.mag_bin
    excess = matched["excess"].to_numpy()
    errors = nightly_errors(matched["median_mag"].to_numpy(), controls, settings)
    used = (controls["median_mag"] // width).isin(matched["median_mag"] // width).sum()
    return _share(
        matched, lambda rows, draw: (excess - errors(draw))[rows], settings, rng, int(used)
    )


def across_bands(
    quasars: pd.DataFrame, settings: NoiseSettings, rng: np.random.Generator
) -> Share | None:
    """The covariance of two bands, scaled to this band by the ratio of their slow variability.

    None if under half of the quasars have a second band.
    """
    paired = quasars.dropna(subset="shared_jump")
    if len(paired) < max(settings.min_quasars, len(quasars) / 2):
        return None
    shared, slopes = (
        paired["shared_jump"].to_numpy(),
        paired[["paired_slope", "shared_slope"]].to_numpy(),
    )

    def unexplained(rows: Ints, _: np.random.Generator | None) -> Floats:
        own, common = slopes[rows].mean(axis=0)
        # Quasars vary at most twice as much in one optical band as in another.
        return shared[rows] * (np.clip(own / common, 0.5, 2.0) if min(own, common) > 0 else 1.0)

    return _share(paired, unexplained, settings, rng)


def _own_factor2(objects: pd.DataFrame) -> pd.Series:
    return (objects["scatter"] / objects["quoted_scatter"]).where(objects["repeats"] > 0)


def _with_excess(objects: pd.DataFrame, pooled: float, *, use_own: bool = False) -> pd.DataFrame:
    factor2 = _own_factor2(objects).where((objects["repeats"] >= FEWEST_REPEATS) & use_own, pooled)
    excess = objects["jump"] - factor2 * objects["quoted_jump"]
    # Weights use the pooled factor: an object's own is correlated with the error of its excess.
    weight = 1 / (pooled * objects["quoted_jump"].abs() + _FLOOR)
    return objects.assign(factor2=factor2, excess=excess, weight=weight)


def _share(
    quasars: pd.DataFrame,
    unexplained: Callable[[Ints, np.random.Generator | None], Floats],
    settings: NoiseSettings,
    rng: np.random.Generator,
    controls: int = 0,
) -> Share:
    """The interval is that of resampled objects, widened by the bias from curvature."""
    weight, slope = quasars["weight"].to_numpy(), quasars["slope"].to_numpy()
    branch = (quasars["excess"] + quasars["factor2"] * quasars["quoted_as_nightly"]).to_numpy()

    def means(rows: Ints, draw: np.random.Generator | None) -> Floats:
        return np.average([unexplained(rows, draw), branch[rows]], axis=1, weights=weight[rows])

    size = len(quasars)
    left, whole = means(np.arange(size), None)
    resampled = np.array(
        [means(rng.integers(size, size=size), rng) for _ in range(settings.branch.bootstrap)]
    )
    bias, sigmas = (
        _CURVATURE_BIAS * abs(np.average(slope, weights=weight)),
        ndtri((1 + settings.branch.confidence) / 2),
    )
    if whole - bias < 2 * sigmas * resampled[:, 1].std():  # The branch is not significant.
        return Share(size, np.nan, np.nan, np.nan, np.nan, whole, left, controls)
    error = float((resampled[:, 0] / resampled[:, 1]).std())
    low, high = (left - bias) / (whole - bias), (left + bias) / (whole + bias)
    low, high = min(low, high) - sigmas * error, max(low, high) + sigmas * error
    return Share(size, left / whole, low, high, error, whole, left, controls)
