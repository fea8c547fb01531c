"""White noise beyond the quoted errors: the level at which a CAR(1) fit is likeliest."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from qsosift.curves.gate import Curve

# The best ln L of a curve under some model.
Likelihood = Callable[[Curve], float]
_STEP = 1.0  # in ln(jitter^2)
_FAINTEST = 0.1  # jitter^2 over the variance of the best epochs, below which nothing changes
_DECISIVE_FALL = 10.0  # in ln L; the profile does not recover from it
_REFINEMENTS = 4
_OFFSETS = 0.3 * 1.4 ** np.arange(40)  # in errors of jitter^2


def with_jitter(curve: Curve, jitter: float) -> Curve:
    """The curve with `jitter` (mag) added to its errors in quadrature."""
    return replace(curve, mag_err=np.hypot(curve.mag_err, jitter)) if jitter else curve


def jitters_around(curve: Curve, jitter: float) -> tuple[list[float], list[float]]:
    """Jitters (mag) ever further below and above the best, which resolve its 68% interval."""
    # The error of jitter^2 if there were no signal. A signal can only raise it.
    least_error = math.sqrt(2 / np.sum((curve.mag_err**2 + jitter**2) ** -2.0))
    offsets = least_error * _OFFSETS
    below = np.sqrt(jitter**2 - offsets[offsets < jitter**2]).tolist() + [0.0] * (jitter > 0)
    return below, np.sqrt(jitter**2 + offsets).tolist()


def best_jitter(
    curve: Curve, likelihood: Likelihood, without: float, enough: float = math.inf
) -> tuple[float, float]:
    """The jitter (mag), and its gain over `without`, the ln L at none.

    The search ends early at the first level that gains `enough`.
    """

    def gain(log_variance: float) -> float:
        return likelihood(with_jitter(curve, math.exp(log_variance / 2))) - without

    # White noise cannot exceed the scatter between neighbours.
    highest = math.log(np.mean(np.diff(curve.mag) ** 2) / 2)
    lowest = math.log(_FAINTEST / np.mean(curve.mag_err**-2.0))
    scan: list[tuple[float, float]] = []
    for level in np.arange(lowest, highest + _STEP, _STEP).tolist():
        scan.append((gain(level), level))
        if scan[-1][0] > enough or scan[-1][0] < max(0, max(scan)[0]) - _DECISIVE_FALL:
            break
    best, level = max(scan, default=(0.0, 0.0))
    # Between the levels of the scan, a peak gains less than it has already.
    if best <= 0 or best > enough or best < enough / 3 < math.inf:
        return (math.exp(level / 2), best) if best > 0 else (0.0, 0.0)

    known = {level: value for value, level in scan}
    step = _STEP
    for _ in range(_REFINEMENTS):
        below, above = (known.get(x) or gain(x) for x in (level - step, level + step))
        bend = 2 * best - below - above
        peak = level + step * min(max((above - below) / (2 * bend), -1), 1) if bend > 0 else level
        tried = (best, level), (below, level - step), (above, level + step), (gain(peak), peak)
        best, level = max(tried)
        if best > enough or step < 0.1:
            break
        step /= 4
    return math.exp(level / 2), best
