"""How a source's blue and red bands compare. A quasar's move together; systematics seldom do."""

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.classifier.features.joint_fit import Columns, JointFit, amplitudes
from qsosift.classifier.features.nights import MIN_NIGHTS, Segments
from qsosift.classifier.features.shapes import filtered
from qsosift.curves.bands import band_order
from qsosift.curves.nights import NIGHT_GAP
from qsosift.ragged import Ragged

BETWEEN_BANDS = (
    "band_correlation", "band_slow_correlation", "band_fast_correlation", "band_amplitude_ratio",
)  # fmt: skip
_FEWEST_SHARED = 8  # nights


def between_bands(segments: Segments, fit: JointFit) -> Columns:
    """Each half is smoothed alone and compared with the other, so they need share no night."""
    each, weight, noise = fit.each, 1 / fit.noise, fit.each.repeat(fit.white) * fit.noise
    segment = each.repeat(segments.by_source.first) + fit.segment
    blue = _blue_half(segments).astype(float)[segment]  # 1 or 0, by night
    red = 1 - blue
    # The slow part of each half, at every night of both.
    of_blue, of_red = (
        filtered(each, fit.time, fit.mag, noise + 1e12 * other, fit)[1] for other in (red, blue)
    )
    common, other = of_blue + of_red, blue * of_red + red * of_blue

    # Each half's regression on the joint signal, at the amplitude that it was observed with.
    weighted = weight * common
    observed, expected = weighted * fit.mag * amplitudes(segments)[segment], weighted * common
    slopes = [
        np.maximum(each.sum(observed * half) / (each.sum(expected * half) + 1e-24), 0) + 0.02
        for half in (blue, red)
    ]
    values = (
        correlation(each, fit.mag, other, weight),
        correlation(each, of_blue, of_red, weight),
        _fast_correlation(fit, blue, fit.mag - (common - other), weight),
        np.log10(slopes[0] / slopes[1]),
    )
    blue_nights = each.sum(blue)
    has_halves = np.minimum(blue_nights, each.sizes - blue_nights) >= MIN_NIGHTS
    return dict(zip(BETWEEN_BANDS, np.where(has_halves, values, np.nan), strict=True))


def _fast_correlation(fit: JointFit, blue: Floats, residual: Floats, weight: Floats) -> Floats:
    """Between each night of one half and that of the other half which follows it at once."""
    is_shared = (blue[1:] != blue[:-1]) & (fit.time[1:] - fit.time[:-1] < NIGHT_GAP)
    is_shared[fit.each.last[:-1]] = False
    first = np.flatnonzero(is_shared)
    counts, result = np.diff(first.searchsorted(fit.each.offsets)), np.full(len(fit.each), np.nan)
    if len(first):
        pairs = residual[first], residual[first + 1], weight[first] * weight[first + 1]
        result[counts > 0] = correlation(Ragged(counts[counts > 0]), *pairs)
    return np.where(counts >= _FEWEST_SHARED, result, np.nan)


def correlation(each: Ragged, first: Floats, second: Floats, weight: Floats) -> Floats:
    """Pearson's, with weights, in each series."""
    total = each.sum(weight)
    x, y = (values - each.repeat(each.sum(weight * values) / total) for values in (first, second))
    weighted = weight * x
    spreads = each.sum(weighted * x) * each.sum(weight * y * y) / total**2
    return each.sum(weighted * y) / total / np.sqrt(spreads + 1e-24)


def _blue_half(segments: Segments) -> Flags:
    """Whether each segment is bluer than the wavelength that halves its source's information."""
    sources, names = segments.by_source, segments.band.tolist()
    places = {name: place for place, name in enumerate(sorted(set(names), key=band_order))}
    row, place = sources.repeat(np.arange(len(sources))), np.array([places[x] for x in names])
    information = np.zeros((len(sources), len(places)))
    np.add.at(information, (row, place), segments.information)
    summed = information.cumsum(axis=1)
    may_be_last = (information > 0) & (np.arange(len(places)) < sources.max(place)[:, None])
    last_blue = np.where(may_be_last, np.abs(summed - summed[:, -1:] / 2), np.inf).argmin(axis=1)
    return (place <= last_blue[row]) & may_be_last[row].any(axis=1)
