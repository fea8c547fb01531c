"""The test of a population's mean excess, and how often it rejects in trials."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from qsosift.arrays import Floats

_RESAMPLES = 2000


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


def mean_excess(excess: Floats, level: float) -> Estimate:
    """Student's interval, of confidence 1 - `level`. The test rejects if it leaves out zero."""
    mean, margin = float(excess.mean()), _margin(excess, level)
    return Estimate(mean, mean - margin, mean + margin)


def p_value(excess: Floats) -> float:
    """Two-sided, since a deficit contradicts CAR(1) as much as an excess does."""
    return float(2 * stdtr(len(excess) - 1, -abs(excess.mean()) / _standard_error(excess)))


def resampled_rate(
    pool: Floats, size: int, level: float, rng: np.random.Generator, *, excess_only: bool = False
) -> Estimate:
    """How often the test rejects among samples of `size` drawn from a pool of simulated quasars.

    The samples are not independent: all share the chance error of the pool's mean. The rate is
    for the mean less that error in quadrature, and its interval spans the mean's interval.
    `excess_only` counts only the rejections that have the paper's sign.
    """
    pooled = mean_excess(pool, level)
    centred = pool - pooled.value
    samples = (centred[rng.integers(len(pool), size=size)] for _ in range(_RESAMPLES))
    means, margins = np.transpose([(one.mean(), _margin(one, level)) for one in samples])

    def rate(offset: float) -> float:
        return float(np.mean((means + offset if excess_only else abs(means + offset)) > margins))

    discounted = np.sqrt(max(pooled.value**2 - _standard_error(pool) ** 2, 0))
    best = rate(np.copysign(discounted, pooled.value))
    allowed = [best, *map(rate, np.linspace(pooled.low, pooled.high, 41))]
    return Estimate(best, min(allowed), max(allowed))


def _margin(excess: Floats, level: float) -> float:
    return float(stdtrit(len(excess) - 1, 1 - level / 2) * _standard_error(excess))


def _standard_error(excess: Floats) -> float:
    return float(excess.std(ddof=1) / np.sqrt(len(excess)))
