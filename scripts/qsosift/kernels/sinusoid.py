"""The evidence for a slow sinusoid in white noise, against a constant source.

The mean is marginalised under a flat prior, as in `kalman`.
"""

import math

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel, routine
from qsosift.kernels.lane_math import log, sincos
from qsosift.kernels.lanes import (
    LANE_OFFSETS,
    WIDTH,
    as_lanes,
    lane_zeros,
    largest_lane,
    splat,
    zeros,
)
from qsosift.kernels.reductions import dot, mean

_AMPLITUDE = 0.3  # mag; the prior's standard deviation for the sine and for the cosine
_MOST_CYCLES = 64  # within the baseline
_FIRST_STEP = 0.25  # cycles
_GRIDS = 4  # each WIDTH times as fine as the last


@kernel
def log_bayes_factor(time: Floats, mag: Floats, mag_err: Floats, needed: float) -> float:
    """A lower bound, under a prior that is uniform on each of several grids of frequency.

    Finer grids are searched only around the peak, and only while it might reach `needed`.
    """
    count, span = len(time), time[-1] - time[0]
    phase, weight, weighted_mag = zeros(count), zeros(count), zeros(count)
    for i in range(count):
        phase[i], weight[i] = (time[i] - time[0]) / span, 1 / mag_err[i] ** 2
    level = dot(weight, mag) / (count * mean(weight))
    for i in range(count):
        weighted_mag[i] = weight[i] * (mag[i] - level)

    first = step = _FIRST_STEP
    rows, best, slack = int(_MOST_CYCLES / step) // WIDTH, -math.inf, 0.2
    for _ in range(_GRIDS):
        height, cycles = _highest(phase, weight, weighted_mag, first, step, rows)
        best = max(best, height - math.log(_GRIDS * _MOST_CYCLES / step))
        # Between two frequencies of the grid, a peak gains less than this share of its height.
        if height + slack * abs(height) < needed:
            break
        first, step, rows, slack = cycles - step + step / WIDTH, step / WIDTH, 2, slack / WIDTH
    return best


@routine
def _highest(
    phase: Floats, weight: Floats, weighted_mag: Floats, first: float, step: float, rows: int
) -> tuple[float, float]:
    """The highest ln(Bayes factor) of `rows` times WIDTH evenly spaced frequencies, and where."""
    count, total_weight = len(phase), len(phase) * mean(weight)
    cycles = first + step * (as_lanes(LANE_OFFSETS)[0] - LANE_OFFSETS[0, 0])
    # Each row's waves are the last row's, turned by an angle that is fixed for the epoch.
    waves, turns = lane_zeros((count, 2)), zeros((count, 2))
    for i in range(count):
        waves[i, 0], waves[i, 1] = sincos(cycles * phase[i])
        angle = 2 * math.pi * WIDTH * step * phase[i]
        turns[i, 0], turns[i, 1] = math.sin(angle), math.cos(angle)

    height, place = -math.inf, first
    for row in range(rows):
        s = c = ss = sc = ms = mc = splat(0.0)  # weighted sums of sine, cosine and magnitude
        for i in range(count):
            sine, cosine = waves[i, 0], waves[i, 1]
            weighted_sine = weight[i] * sine
            s, c = s + weighted_sine, c + weight[i] * cosine
            ss, sc = ss + weighted_sine * sine, sc + weighted_sine * cosine
            ms, mc = ms + weighted_mag[i] * sine, mc + weighted_mag[i] * cosine
            waves[i, 0] = sine * turns[i, 1] + cosine * turns[i, 0]
            waves[i, 1] = cosine * turns[i, 1] - sine * turns[i, 0]
        prior = _AMPLITUDE**-2 + 1e-12 * total_weight  # the last term outweighs rounding
        cc = total_weight - ss - c * c / total_weight + prior
        ss, sc = ss - s * s / total_weight + prior, sc - s * c / total_weight
        determinant = ss * cc - sc * sc
        gain = (ms * ms * cc - 2.0 * ms * mc * sc + mc * mc * ss) / determinant
        values = 0.5 * (gain - log(determinant / prior**2))
        lane = largest_lane(values)
        if values[lane] > height:
            height, place = values[lane], cycles[lane] + row * WIDTH * step
    return height, place
