"""A source's bands as one signal: a CAR(1) process, plus white noise of a free level.

A segment is the part of a source's light curve in one band, field and instrument. Each has its own
mean, which is marginalised, so an offset between segments is never taken for variability.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.classifier.features.nights import Segment, upper_median
from qsosift.curves.bands import wavelength
from qsosift.kernels import band_shapes, nightly
from qsosift.kernels.multiband import joint_grid, merge_segments

TAUS = np.array([1.5, 5, 15, 45, 120, 300, 800, 2500])  # days
RATIOS = np.append(0, np.geomspace(0.04, 3000, 13))  # of red to white variance
AMPLITUDE_INDEX = -0.5  # a quasar's amplitude goes as this power of wavelength
_NOISE_FLOOR = 0.005**2  # mag^2


class JointFit(NamedTuple):
    """The nights of all segments in order of time, less their means and at one amplitude."""

    time: Floats  # days
    mag: Floats  # with lone spikes clipped
    unclipped: Floats
    noise: Floats  # each night's white variance, over `white`
    segment: Ints
    gains: band_shapes.Values  # in ln L, over white noise and between ranges of tau
    posterior: band_shapes.Values  # of tau and the amplitudes
    tau: float  # days
    red_variance: float  # mag^2
    white: float  # mag^2
    quoted: float  # mag^2: the same by the quoted errors
    spikes: int


def amplitudes(segments: Sequence[Segment]) -> list[float]:
    """Each segment's amplitude, relative to that at the source's mean wavelength."""
    logs = [math.log(wavelength(each.band)) for each in segments]
    known = [(x, each.information) for x, each in zip(logs, segments, strict=True) if x == x]
    centre = sum(x * w for x, w in known) / sum(w for _, w in known) if known else 0.0
    return [math.exp(AMPLITUDE_INDEX * (x - centre)) if x == x else 1.0 for x in logs]


def fit_jointly(segments: Sequence[Segment]) -> JointFit:
    time, unclipped, variance, number = _in_order_of_time(segments)
    quoted = upper_median(variance)
    changes = np.abs(unclipped - np.concatenate([unclipped[2:3], unclipped[:-1]]))
    reach = 3 * max(upper_median(changes), 1e-4)
    mag, _, spikes = nightly.without_spikes(unclipped, variance, quoted, reach)
    noise = variance / quoted

    if len(segments) == 1:
        grid = nightly.red_noise_grid(time, mag, noise, TAUS, RATIOS)
    else:
        grid = joint_grid(time, mag, noise, number, len(segments), TAUS, RATIOS)
    gains, posterior, (tau, red_variance, white, _) = band_shapes.red_noise_shapes(
        grid, TAUS, RATIOS
    )
    means = grid[2:, 1:].reshape(len(segments), -1)[:, grid[0, 1:].argmax()][number]
    fitted = gains, posterior, tau, red_variance, white, quoted, spikes
    return JointFit(time, mag - means, unclipped - means, noise, number, *fitted)


def _in_order_of_time(segments: Sequence[Segment]) -> tuple[Floats, Floats, Floats, Ints]:
    """Times, magnitudes about each segment's median, variances, and the segments' numbers."""
    # Variances are shrunk halfway to the segment's usual one, since quoted errors are often wrong.
    if len(segments) == 1:
        (only,) = segments
        variance = (only.variance + only.usual_variance) / 2 + _NOISE_FLOOR
        return only.time, only.mag - only.median, variance, np.zeros(len(only.time), np.int64)
    _, times, mags, variances, medians, usual, *_ = zip(*segments, strict=True)
    columns = np.array([[*map(len, times)], medians, usual, amplitudes(segments)])
    return merge_segments(np.concatenate(times + mags + variances), columns, _NOISE_FLOOR)
