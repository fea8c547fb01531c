"""Features that tell a single event, or a smooth drift, from a random walk."""

import math

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lanes import zeros


@kernel
def event_shapes(offsets: Ints, time: Floats, smooth: Floats, innovations: Floats) -> Floats:
    """Eight features, each with a value for every curve that starts at one of the `offsets`."""
    result = zeros((8, len(offsets) - 1))
    for curve in range(len(offsets) - 1):
        own = slice(offsets[curve], offsets[curve + 1])
        values = _of_curve(time[own], smooth[own], innovations[own])
        for k in range(len(result)):
            result[k, curve] = values[k]
    return result


@helper
def _of_curve(time: Floats, smooth: Floats, innovations: Floats) -> tuple[float, ...]:
    """From a curve's slow part (mag; bright is negative) and its standardised innovations."""
    count, peak, lowest = len(time), 0, 0
    path = fading = 0.0
    for i in range(1, count):
        peak = i if smooth[i] < smooth[peak] else peak
        lowest = i if smooth[i] > smooth[lowest] else lowest
        path += abs(smooth[i] - smooth[i - 1])
        fading += smooth[i] > smooth[i - 1]
    depth = smooth[lowest] - smooth[peak] + 1e-9

    quietest, third = depth, max(count // 3, 2)
    for part in range(5):
        first = part * (count - third) // 4
        low = high = smooth[first]
        for i in range(first, first + third):
            low, high = min(low, smooth[i]), max(high, smooth[i])
        quietest = min(quietest, high - low)

    before = after = bright = rebrightening = 0.0
    faintest_yet = smooth[peak]
    for i in range(count):
        if smooth[i] < smooth[peak] + depth / 2:
            before, after = max(before, time[peak] - time[i]), max(after, time[i] - time[peak])
            bright += 1
        if i > peak:
            faintest_yet = max(faintest_yet, smooth[i])
            rebrightening = max(rebrightening, faintest_yet - smooth[i])

    across_gaps = within_seasons = gaps = 0.0
    for i in range(1, count):
        if time[i] - time[i - 1] > 60:
            across_gaps, gaps = across_gaps + innovations[i] ** 2, gaps + 1
        else:
            within_seasons += innovations[i] ** 2
    # One innovation of the usual size is added to each, so that neither mean is 0 or undefined.
    gap_ratio = (across_gaps + 1) / (gaps + 1) / ((within_seasons + 1) / (count - gaps))
    return (
        math.log10(path / depth + 1e-3),
        fading / (count - 1),
        math.log10(quietest / depth + 1e-3),
        bright / count,
        math.log10((after + 5) / (before + 5)),
        math.log10(after + before + 5),
        rebrightening / depth,
        math.log10(gap_ratio),
    )
