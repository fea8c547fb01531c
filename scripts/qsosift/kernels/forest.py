"""Decision trees, evaluated for many rows."""

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import kernel
from qsosift.kernels.lanes import (
    WIDTH,
    aligned_zeros,
    as_lanes,
    lane_zeros,
    splat,
    up_to,
    where_up_to,
    zeros,
)

_VECTORS = 8  # of rows at a time
_ROWS = _VECTORS * WIDTH


@kernel
def summed_leaves(matrix: Floats, roots: Ints, nodes: Ints, numbers: Floats) -> Floats:
    """For each row, the sum of the leaves that it reaches.

    `nodes` has feature, missing_left, left and right, and `numbers` has threshold and value. Every
    node is evaluated for many rows at once, children first. For small trees that is several times
    faster than following each row's path, whose turns the processor cannot foresee.
    """
    count, features = matrix.shape
    largest = 1
    for tree in range(len(roots)):
        largest = max(
            largest, (roots[tree + 1] if tree + 1 < len(roots) else len(nodes)) - roots[tree]
        )
    # Each feature twice: as it is, and with missing values below every threshold.
    plain, reached = aligned_zeros((features, 2, _VECTORS)), lane_zeros((largest, _VECTORS))
    columns, total = as_lanes(plain), zeros(count)
    for first in range(0, count, _ROWS):
        rows, sums = min(_ROWS, count - first), lane_zeros(_VECTORS)
        for row in range(rows):
            for column in up_to(features):
                value = matrix[first + row, column]
                plain[column, 0, row // WIDTH, row % WIDTH] = value
                plain[column, 1, row // WIDTH, row % WIDTH] = value if value == value else -np.inf
        for tree in range(len(roots)):
            root, stop = roots[tree], roots[tree + 1] if tree + 1 < len(roots) else len(nodes)
            for node in range(stop - 1, root - 1, -1):
                feature, missing = np.uint64(nodes[node, 0]), np.uint64(nodes[node, 1])
                left, right = np.uint64(nodes[node, 2]), np.uint64(nodes[node, 3])
                own, threshold, leaf = np.uint64(node - root), numbers[node, 0], numbers[node, 1]
                if left:
                    for k in up_to(_VECTORS):
                        reached[own, k] = where_up_to(
                            columns[feature, missing, k],
                            threshold,
                            reached[left, k],
                            reached[right, k],
                        )
                else:
                    for k in up_to(_VECTORS):
                        reached[own, k] = splat(leaf)
            for k in up_to(_VECTORS):
                sums[k] += reached[0, k]
        for row in range(rows):
            total[first + row] = sums[row // WIDTH][row % WIDTH]
    return total
