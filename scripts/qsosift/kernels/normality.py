"""Whether standardised innovations are independent draws from a unit normal distribution."""

import math

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lanes import zeros
from qsosift.kernels.reductions import mean

_MOST_LAGS = 8
_SMALLEST_P = 1e-300


@kernel
def innovation_scores(time: Floats, innovations: Floats) -> Floats:
    """Six statistics, each near N(0, 1) if the model holds, and nearly independent.

    They are of the innovations' variance, its trend with the gap before each, their skewness and
    kurtosis, their lag-1 autocorrelation, and Ljung and Box's sum over the next lags.
    """
    count, centre = len(innovations), mean(innovations)
    centred, squares, second, third, fourth = zeros(count), 0.0, 1e-300, 0.0, 0.0
    for i in range(count):
        centred[i] = innovations[i] - centre
        squares += innovations[i] ** 2
        second += centred[i] ** 2 / count
        third += centred[i] ** 3 / count
        fourth += centred[i] ** 4 / count

    scores = zeros(6)
    scores[0] = _chi_squared_score(squares, count - 1)
    scores[1] = _trend_score(time, innovations)
    scores[2] = _skewness_score(third / second**1.5, count)
    scores[3] = _kurtosis_score(fourth / second**2, count)
    lags, summed = min(_MOST_LAGS, max(count // 5, 2)), 0.0
    for lag in range(1, lags + 1):
        product = 0.0
        for i in range(lag, count):
            product += centred[i] * centred[i - lag]
        unbiased = product / (count * second) + (count - lag) / (count * (count - 1))
        score = unbiased * math.sqrt(count * (count + 2) / (count - lag))
        if lag == 1:
            scores[4] = score
        else:
            summed += score**2
    scores[5] = _chi_squared_score(summed, lags - 1)
    return scores


def combined_p_value(scores: Floats) -> float:
    """Fisher's combination of `innovation_scores`. Only Ljung and Box's test is one-sided."""
    half_sum = 0.0
    for k, score in enumerate(scores.tolist()):
        is_one_sided = k == len(scores) - 1
        tail = math.erfc((score if is_one_sided else abs(score)) / math.sqrt(2))
        half_sum -= math.log(max(tail / 2 if is_one_sided else tail, _SMALLEST_P))
    term, p_value = math.exp(-half_sum), 0.0
    for k in range(len(scores)):  # the tail of chi-squared, with two degrees of freedom for each
        p_value += term
        term *= half_sum / (k + 1)
    return min(p_value, 1.0)


@helper
def _chi_squared_score(value: float, freedom: int) -> float:
    """Wilson and Hilferty's transformation."""
    variance = 2 / (9 * freedom)
    return ((value / freedom) ** (1 / 3) - 1 + variance) / math.sqrt(variance)


@helper
def _trend_score(time: Floats, innovations: Floats) -> float:
    """The correlation of an innovation's size with the logarithm of the gap before it."""
    gaps, sizes = zeros(len(time) - 1), zeros(len(time) - 1)
    for i in range(len(gaps)):
        gaps[i], sizes[i] = math.log(time[i + 1] - time[i]), abs(innovations[i + 1])
    mean_gap, mean_size = mean(gaps), mean(sizes)
    product, gap_squares, size_squares = 0.0, 1e-12, 1e-300  # all gaps can be equal
    for i in range(len(gaps)):
        product += (gaps[i] - mean_gap) * (sizes[i] - mean_size)
        gap_squares += (gaps[i] - mean_gap) ** 2
        size_squares += (sizes[i] - mean_size) ** 2
    return product * math.sqrt((len(gaps) - 1) / gap_squares / size_squares)


@helper
def _skewness_score(skewness: float, count: int) -> float:
    """D'Agostino's transformation."""
    n = float(count)
    scaled = skewness * math.sqrt((n + 1) * (n + 3) / (6 * (n - 2)))
    tails = 3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    shape = math.sqrt(2 * (tails - 1)) - 1
    return math.asinh(scaled * math.sqrt((shape - 1) / 2)) / math.sqrt(math.log(shape) / 2)


@helper
def _kurtosis_score(kurtosis: float, count: int) -> float:
    """Anscombe and Glynn's transformation."""
    n = float(count)
    variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    scaled = (kurtosis - 3 * (n - 1) / (n + 1)) / math.sqrt(variance)
    skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9))
    skew *= math.sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    shape = 6 + 8 / skew * (2 / skew + math.sqrt(1 + 4 / skew**2))
    # The approximating distribution has a lower end, below which a kurtosis can lie.
    ratio = (1 - 2 / shape) / max(1 + scaled * math.sqrt(2 / (shape - 4)), 1e-6)
    return (1 - 2 / (9 * shape) - ratio ** (1 / 3)) / math.sqrt(2 / (9 * shape))
