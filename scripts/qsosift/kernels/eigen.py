"""The top eigenpair of eight small symmetric matrices at once.

Householder reduction, Laguerre's iteration and inverse iteration. Unlike power iteration, none
of them slows down much when the two largest eigenvalues are nearly tied, as a band-pass
filter's sine-like and cosine-like solutions are.
"""

from qsosift.kernels.jit import helper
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
    up_to,
)

_TINY = 1e-290
_TOLERANCE = 1e-7
_NEGLIGIBLE = 1e-7  # of a unit vector
_MAX_STEPS = 60
# Rows of the workspace.
_DIAGONAL, _COUPLING, _REFLECTOR, _SCRATCH = range(4)
Rows = tuple[LaneArray, LaneArray, LaneArray]  # the diagonal, the couplings, and 1/pivot


@helper
def workspace(size: int) -> LaneArray:
    return lane_zeros((4, size + 1))


@helper
def top_eigenpair(matrix: LaneArray, vector: LaneArray, work: LaneArray) -> Lanes:
    """Return the largest eigenvalue and put its unit eigenvector in `vector`.

    Reads, and destroys, the lower triangle of the positive semi-definite `matrix`.
    """
    size = len(vector)
    first = _tridiagonalise(matrix, work, size)
    rows = (
        work[_DIAGONAL, first:size],
        work[_COUPLING, first : size + 1],
        work[_SCRATCH, first:size],
    )
    value = _inverse_iteration(rows, vector[first:], _approach_from_above(rows))
    for i in up_to(first):
        vector[i] = splat(0.0)
    for i in range(max(first + 1, 2), size):
        overlap = splat(0.0)
        for j in up_to(i):
            overlap += matrix[i, j] * vector[j]
        overlap *= work[_REFLECTOR, i]
        for j in up_to(i):
            vector[j] -= overlap * matrix[i, j]
    return value


@helper
def _tridiagonalise(matrix: LaneArray, work: LaneArray, size: int) -> int:
    """Row i becomes the reflection's vector; the coupling at i joins i - 1 and i.

    Works upward, and returns the first row in which the top eigenvector still has any weight.
    """
    rest, highest, weight = splat(0.0), splat(0.0), splat(1.0)
    for i in up_to(size):
        rest += matrix[i, i]
    for i in range(size - 1, 1, -1):
        squares = splat(0.0)
        for j in up_to(i):
            squares += matrix[i, j] * matrix[i, j]
        last = matrix[i, i - 1]
        norm = copysign(sqrt(squares), last)
        matrix[i, i - 1] = last + norm
        scale = 1.0 / (squares + norm * last + _TINY)
        work[_DIAGONAL, i] = matrix[i, i]
        # The top eigenvalue is at least `highest`, and those of the rows above at most `rest`.
        rest, highest = rest - matrix[i, i], maximum(highest, matrix[i, i])
        weight *= minimum((absolute(norm) + _TINY) / maximum(highest - rest, _TINY), 1.0)
        if total(weight) < _NEGLIGIBLE:
            work[_COUPLING, i] = splat(0.0)
            return i
        work[_COUPLING, i] = 0.0 - norm
        work[_REFLECTOR, i] = scale

        for j in up_to(i):
            entry = matrix[i, j]
            product = matrix[j, j] * entry
            for k in up_to(j):
                product += matrix[j, k] * matrix[i, k]
                work[_SCRATCH, k] += matrix[j, k] * entry
            work[_SCRATCH, j] = product
        overlap = splat(0.0)
        for j in up_to(i):
            overlap += work[_SCRATCH, j] * matrix[i, j]
        overlap *= 0.5 * scale
        for j in up_to(i):
            entry = matrix[i, j]
            update = (work[_SCRATCH, j] - overlap * entry) * scale
            work[_SCRATCH, j] = update
            for k in up_to(j + 1):
                matrix[j, k] = matrix[j, k] - entry * work[_SCRATCH, k] - update * matrix[i, k]
    work[_DIAGONAL, 0] = matrix[0, 0]
    work[_DIAGONAL, 1] = matrix[1, 1]
    work[_COUPLING, 1] = matrix[1, 0]
    return 0


@helper
def _approach_from_above(rows: Rows) -> Lanes:
    """A shift just above the top eigenvalue. Leaves 1/pivot of (shift - T) in the last row."""
    diagonal, coupling, inverses = rows
    size = len(diagonal)
    gershgorin = splat(0.0)
    squares = splat(0.0)
    for i in up_to(size):
        radius = absolute(coupling[i]) + absolute(coupling[i + 1])
        gershgorin = maximum(gershgorin, diagonal[i] + radius)
        squares += diagonal[i] * diagonal[i] + 2.0 * coupling[i] * coupling[i]
    shift = minimum(gershgorin, sqrt(squares)) * (1.0 + 1e-9) + 1e-60

    for _ in range(_MAX_STEPS):
        # The characteristic polynomial is the product of the pivots d: sum d'/d and its slope.
        inverse = slope = curvature = first = second = splat(0.0)
        for i in up_to(size):
            pull = coupling[i] * coupling[i] * inverse
            inverses[i] = inverse = 1.0 / (shift - diagonal[i] - pull)
            curvature = pull * (curvature - 2.0 * slope * slope) * inverse
            slope = (1.0 + pull * slope) * inverse
            first += slope
            second += slope * slope - curvature
        spread = sqrt(maximum((size - 1.0) * (size * second - first * first), 0.0))
        step = size / (first + spread)
        if not total(step / shift) > _TOLERANCE:
            break
        # Stop a hair short: the pivots are positive only above the eigenvalue.
        shift = shift * (1.0 + 1e-12) - step * (1.0 - 1e-7)
    return shift


@helper
def _inverse_iteration(rows: Rows, vector: LaneArray, shift: Lanes) -> Lanes:
    (_, coupling, inverses), size = rows, len(vector)
    # By Perron and Frobenius the top eigenvector has these signs, so the start cannot miss it.
    vector[0] = splat(1.0)
    for i in range(1, size):
        vector[i] = copysign(1.0, vector[i - 1] * coupling[i])
    distance = splat(1.0)
    for _ in range(3):
        carried = splat(0.0)
        for i in up_to(size):
            carried = (vector[i] * distance + coupling[i] * carried) * inverses[i]
            vector[i] = carried
        squares = carried * carried
        for i in range(size - 2, -1, -1):
            carried = vector[i] + coupling[i + 1] * inverses[i] * carried
            vector[i] = carried
            squares += carried * carried
        distance = 1.0 / sqrt(squares)
    for i in up_to(size):
        vector[i] *= distance
    return shift - distance
