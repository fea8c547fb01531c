"""What kernels need of NumPy, for one axis. Numba's general versions take seconds to compile."""

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper


@helper
def place_of_largest(values: Floats) -> int:
    best = 0
    for i in range(1, len(values)):
        if values[i] > values[best]:
            best = i
    return best


@helper
def largest(values: Floats) -> float:
    best = values[0]
    for i in range(1, len(values)):
        best = max(best, values[i])
    return best


@helper
def smallest(values: Floats) -> float:
    best = values[0]
    for i in range(1, len(values)):
        best = min(best, values[i])
    return best


@helper
def mean(values: Floats) -> float:
    summed = 0.0
    for i in range(len(values)):
        summed += values[i]
    return summed / len(values)


@helper
def dot(first: Floats, second: Floats) -> float:
    summed = 0.0
    for i in range(len(first)):
        summed += first[i] * second[i]
    return summed


@helper
def span_above(values: Floats, depth: float) -> tuple[int, int]:
    """The first and last places whose values are within `depth` of the largest."""
    floor = largest(values) - depth
    first, last = 0, len(values) - 1
    while values[first] < floor:
        first += 1
    while values[last] < floor:
        last -= 1
    return first, last
