"""The mean of a correlated series, and its error from the series' projections on a few tapers."""

import math

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, kernel
from qsosift.kernels.lanes import WIDTH, aligned_zeros, as_lanes, splat, total, zeros


@kernel
def multitaper_mean(values: Floats, tapers: Floats) -> tuple[float, float]:
    count, length = tapers.shape
    projections, areas, summed = zeros(count), zeros(count), 0.0
    for i in range(length):
        summed += values[i]
        for k in range(count):
            projections[k] += tapers[k, i] * values[i]
            areas[k] += tapers[k, i]
    return summed / length, _error(projections, areas, length)


@kernel
def mean_by_moments(values: Floats, coefficients: Floats, shortness: float) -> tuple[float, float]:
    """The same, for tapers that are series of discrete Legendre polynomials.

    `coefficients` of each taper and polynomial are themselves polynomials of `shortness`.
    """
    length, (_, count, terms) = len(values), coefficients.shape
    plain, summed = aligned_zeros((3, -(-length // WIDTH))), 0.0
    for i in range(length):
        plain[0, i // WIDTH, i % WIDTH] = i - (length - 1) / 2
        plain[1, i // WIDTH, i % WIDTH] = values[i] / math.sqrt(length)
        summed += values[i]
    position, current, previous = as_lanes(plain[0]), as_lanes(plain[1]), as_lanes(plain[2])
    projections, areas, lower = zeros(count), zeros(count), 0.0
    for n in range(terms):
        upper = (n + 1) / 2 * math.sqrt((length**2 - (n + 1) ** 2) / (4 * (n + 1) ** 2 - 1))
        moment = splat(0.0)
        for row in range(len(position)):
            here = current[row]
            moment += here
            current[row] = (position[row] * here - lower * previous[row]) * (1 / upper)
            previous[row] = here
        lower = upper
        for k in range(count):
            weight = 0.0
            for power in range(len(coefficients)):
                weight = weight * shortness + coefficients[power, k, n]
            projections[k] += weight * total(moment)
            areas[k] += weight * math.sqrt(length) * (n == 0)
    return summed / length, _error(projections, areas, length)


@helper
def _error(projections: Floats, areas: Floats, length: int) -> float:
    overlap = norm = residual = 0.0
    for k in range(len(areas)):
        overlap += projections[k] * areas[k]
        norm += areas[k] ** 2
    for k in range(len(areas)):
        residual += (projections[k] - overlap / norm * areas[k]) ** 2
    return math.sqrt(residual / len(areas) / length)
