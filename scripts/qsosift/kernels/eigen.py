"""The top eigenpair of eight small symmetric matrices at once.

Householder reduction, Laguerre's iteration and inverse iteration. Unlike power iteration, none
of them slows down much when the two largest eigenvalues are nearly tied, as a band-pass
filter's sine-like and cosine-like solutions are.
"""

from qsosift.kernels.jit import helper, routine
from qsosift.kernels.lanes import (
    LaneArray,
    Lanes,
    absolute,
    copysign,
    lane_zeros,
    maximum,
    minimum,
    splat,
    sqrt,
    total,
)

_TINY = 1e-290
_TOLERANCE = 1e-7
_MAX_STEPS = 60
# Rows of the workspace.
_DIAGONAL, _COUPLING, _REFLECTOR, _SCRATCH = range(4)


@helper
def workspace(size: int) -> LaneArray:
    return lane_zeros((4, size + 1))


@routine
def top_eigenpair(matrix: LaneArray, vector: LaneArray, work: LaneArray) -> Lanes:
    """Return the largest eigenvalue and put its unit eigenvector in `vector`.

    Reads, and destroys, the lower triangle of the positive semi-definite `matrix`.
    """
    size = len(vector)
    _tridiagonalise(matrix, work, size)
    shift = _approach_from_above(work, size)
    value = _inverse_iteration(work, vector, shift)
    for i in range(2, size):
        overlap = splat(0.0)
        for j in range(i):
            overlap += matrix[i, j] * vector[j]
        overlap *= work[_REFLECTOR, i]
        for j in range(i):
            vector[j] -= overlap * matrix[i, j]
    return value


@helper
def _tridiagonalise(matrix: LaneArray, work: LaneArray, size: int) -> None:
    """Row i becomes the reflection's vector; the coupling at i joins i - 1 and i."""
    for i in range(size - 1, 1, -1):
        squares = splat(0.0)
        for j in range(i):
            squares += matrix[i, j] * matrix[i, j]
        last = matrix[i, i - 1]
        norm = copysign(sqrt(squares), last)
        matrix[i, i - 1] = last + norm
        scale = 1.0 / (squares + norm * last + _TINY)
        work[_DIAGONAL, i] = matrix[i, i]
        work[_COUPLING, i] = 0.0 - norm
        work[_REFLECTOR, i] = scale

        for j in range(i):
            entry = matrix[i, j]
            product = matrix[j, j] * entry
            for k in range(j):
                product += matrix[j, k] * matrix[i, k]
                work[_SCRATCH, k] += matrix[j, k] * entry
            work[_SCRATCH, j] = product
        overlap = splat(0.0)
        for j in range(i):
            overlap += work[_SCRATCH, j] * matrix[i, j]
        overlap *= 0.5 * scale
        for j in range(i):
            entry = matrix[i, j]
            update = (work[_SCRATCH, j] - overlap * entry) * scale
            work[_SCRATCH, j] = update
            for k in range(j + 1):
                matrix[j, k] = matrix[j, k] - entry * work[_SCRATCH, k] - update * matrix[i, k]
    work[_DIAGONAL, 0] = matrix[0, 0]
    work[_DIAGONAL, 1] = matrix[1, 1]
    work[_COUPLING, 1] = matrix[1, 0]


@helper
def _approach_from_above(work: LaneArray, size: int) -> Lanes:
    """A shift just above the top eigenvalue. Leaves 1/pivot of (shift - T) in the scratch row."""
    gershgorin = splat(0.0)
    squares = splat(0.0)
    for i in range(size):
        diagonal, coupling = work[_DIAGONAL, i], work[_COUPLING, i]
        radius = absolute(coupling) + absolute(work[_COUPLING, i + 1])
        gershgorin = maximum(gershgorin, diagonal + radius)
        squares += diagonal * diagonal + 2.0 * coupling * coupling
    shift = minimum(gershgorin, sqrt(squares)) * (1.0 + 1e-9) + 1e-60

    for _ in range(_MAX_STEPS):
        # The characteristic polynomial is the product of the pivots d: sum d'/d and its slope.
        inverse = slope = bend = first = second = splat(0.0)
        for i in range(size):
            pull = work[_COUPLING, i] * work[_COUPLING, i] * inverse
            inverse = 1.0 / (shift - work[_DIAGONAL, i] - pull)
            bend = pull * (bend - 2.0 * slope * slope) * inverse
            slope = (1.0 + pull * slope) * inverse
            first += slope
            second += slope * slope - bend
            work[_SCRATCH, i] = inverse
        spread = sqrt(maximum((size - 1.0) * (size * second - first * first), 0.0))
        step = size / (first + spread)
        if not total(step / shift) > _TOLERANCE:
            break
        # Stop a hair short: the pivots are positive only above the eigenvalue.
        shift = shift * (1.0 + 1e-12) - step * (1.0 - 1e-7)
    return shift


@helper
def _inverse_iteration(work: LaneArray, vector: LaneArray, shift: Lanes) -> Lanes:
    size = len(vector)
    # By Perron and Frobenius the top eigenvector has these signs, so the start cannot miss it.
    vector[0] = splat(1.0)
    for i in range(1, size):
        vector[i] = copysign(1.0, vector[i - 1] * work[_COUPLING, i])
    distance = splat(1.0)
    for _ in range(3):
        carried = splat(0.0)
        for i in range(size):
            carried = (vector[i] * distance + work[_COUPLING, i] * carried) * work[_SCRATCH, i]
            vector[i] = carried
        squares = carried * carried
        for i in range(size - 2, -1, -1):
            carried = vector[i] + work[_COUPLING, i + 1] * work[_SCRATCH, i] * carried
            vector[i] = carried
            squares += carried * carried
        distance = 1.0 / sqrt(squares)
    for i in range(size):
        vector[i] *= distance
    return shift - distance
