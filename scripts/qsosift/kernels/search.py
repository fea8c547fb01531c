"""Global maximisation over two parameters, by scanning the profile along the first."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper
from qsosift.kernels.lanes import zeros
from qsosift.kernels.reductions import place_of_largest

# profile(x, guess of y, data) returns the best log-likelihood at x, and the y that gives it.
Profile = Callable[[float, float, Any], tuple[float, float]]
Point = tuple[float, float, float]  # log-likelihood, x, y

_PEAKS_REFINED = 3
_GOLDEN = 0.381966
_CLOSE = 0.1  # in ln L
_NEGLIGIBLE = 1e-6


def global_maximiser(profile: Profile, tolerance: float) -> Callable[[Floats, float, Any], Point]:
    """Compile `maximise(grid of x, guess of y, data)`, which finds x to within `tolerance`."""

    @helper
    def refine(low: Point, best: Point, high: Point, data: Any) -> Point:
        """Shrink a bracket by parabolic steps, or by golden ones where those make little way."""
        earlier_step = last_step = high[1] - low[1]
        for _ in range(60):
            left, right = best[1] - low[1], high[1] - best[1]
            if max(left, right) < 2.5 * tolerance:
                break
            toward_room = 1.0 if right > left else -1.0
            fall_left, fall_right = best[0] - low[0], best[0] - high[0]
            curvature = fall_left * right + fall_right * left
            asymmetry = fall_left * right**2 - fall_right * left**2
            step = 0.5 * asymmetry / curvature if curvature > 0 else 0.0
            if abs(step) < tolerance:
                step = toward_room * tolerance
            if abs(step) > 0.5 * earlier_step and earlier_step > 0:
                step = toward_room * _GOLDEN * max(left, right)
            earlier_step, last_step = last_step, abs(step)
            value, y = profile(best[1] + step, best[2], data)
            trial = (value, best[1] + step, y)
            if value > best[0]:
                low, best, high = (best, trial, high) if step > 0 else (low, trial, best)
            else:
                low, high = (low, trial) if step > 0 else (trial, high)
        return best

    @helper
    def maximise(grid: Floats, guess: float, data: Any) -> Point:
        last = len(grid) - 1
        heights, ys, peaks = zeros(last + 1), zeros(last + 1), zeros(last + 1)
        for k in range(last + 1):
            heights[k], guess = profile(grid[k], guess, data)
            ys[k] = guess
        for k in range(last + 1):
            is_peak = heights[max(k - 1, 0)] <= heights[k] >= heights[min(k + 1, last)]
            peaks[k] = heights[k] if is_peak else -np.inf

        best = heights[0], grid[0], ys[0]
        for _ in range(_PEAKS_REFINED):
            k = place_of_largest(peaks)
            if peaks[k] == -np.inf:
                break
            peaks[k] = -np.inf
            left, right = max(k - 1, 0), min(k + 1, last)
            low, high = (
                (heights[left], grid[left], ys[left]),
                (heights[right], grid[right], ys[right]),
            )
            # Between its neighbours a peak gains far less than it falls toward them.
            if 2 * heights[k] - min(low[0], high[0]) + _CLOSE > best[0]:
                peak = refine(low, (heights[k], grid[k], ys[k]), high, data)
                best = peak if peak[0] > best[0] else best
        # On a plateau rounding would pick the answer. The bound is reproducible, and is flagged.
        for k in (0, last):
            if heights[k] > best[0] - _NEGLIGIBLE:
                return heights[k], grid[k], ys[k]
        return best

    return maximise
