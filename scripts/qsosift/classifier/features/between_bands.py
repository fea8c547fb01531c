"""How a source's blue and red bands compare. A quasar's move together; systematics seldom do."""

import math
from collections.abc import Sequence

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.classifier.features.joint_fit import JointFit, amplitudes
from qsosift.classifier.features.nights import MIN_NIGHTS, Segment
from qsosift.curves.bands import band_order
from qsosift.curves.nights import NIGHT_GAP
from qsosift.kernels import nightly
from qsosift.kernels.multiband import correlation

BETWEEN_BANDS = (
    "band_correlation", "band_slow_correlation", "band_fast_correlation", "band_amplitude_ratio",
)  # fmt: skip
_UNKNOWN = (math.nan,) * len(BETWEEN_BANDS)
_FEWEST_SHARED = 8  # nights


def between_bands(segments: Sequence[Segment], fit: JointFit) -> tuple[float, ...]:
    """Each half is smoothed alone and compared with the other, so they need share no night."""
    is_blue = _blue_half(segments)
    blue = is_blue[fit.segment]
    red = ~blue
    if min(np.count_nonzero(blue), np.count_nonzero(red)) < MIN_NIGHTS:
        return _UNKNOWN
    of_blue, of_red = (_smoothed(fit, half) for half in (blue, red))
    own, other = np.where(blue, of_blue, of_red), np.where(blue, of_red, of_blue)
    weight = 1 / fit.noise

    # A night of one half that the other half follows at once.
    shared = np.flatnonzero((blue[1:] != blue[:-1]) & (fit.time[1:] - fit.time[:-1] < NIGHT_GAP))
    fast, residual = math.nan, fit.mag - own
    if len(shared) >= _FEWEST_SHARED:
        pairs = residual[shared], residual[shared + 1]
        fast = correlation(*pairs, weight[shared] * weight[shared + 1])

    # Each half's regression on the joint signal, at the amplitude that it was observed with.
    common = of_blue + of_red
    observed = weight * common * fit.mag * np.array(amplitudes(segments))[fit.segment]
    expected = weight * common * common
    slopes = [max(observed @ half / (expected @ half + 1e-24), 0.0) + 0.02 for half in (blue, red)]
    return (
        correlation(fit.mag, other, weight),
        correlation(of_blue, of_red, weight),
        fast,
        math.log10(slopes[0] / slopes[1]),
    )


def _blue_half(segments: Sequence[Segment]) -> Flags:
    """Whether each segment is bluer than the wavelength that halves the information."""
    bands = sorted({each.band for each in segments}, key=band_order)
    place = [bands.index(each.band) for each in segments]
    summed = np.bincount(place, [each.information for each in segments]).cumsum()
    last_blue = np.abs(summed[:-1] - summed[-1] / 2).argmin() if len(bands) > 1 else -1
    return np.less_equal(place, last_blue)


def _smoothed(fit: JointFit, half: Flags) -> Floats:
    """The slow part of one half, at every night of both."""
    noise = np.where(half, fit.white * fit.noise, 1e12)
    return nightly.innovations(fit.time, fit.mag, noise, fit.tau, fit.red_variance)[1]
