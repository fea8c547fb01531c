"""Decision trees, walked for many rows."""

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import kernel
from qsosift.kernels.lanes import integer_zeros, up_to, zeros


@kernel
def summed_leaves(matrix: Floats, roots: Ints, nodes: Ints, numbers: Floats) -> Floats:
    """For each row, the sum of the leaves that it reaches.

    `nodes` has feature, missing_left, left and right, and `numbers` has threshold and value.
    """
    total, rows, places = zeros(len(matrix)), integer_zeros(len(matrix)), integer_zeros(len(matrix))
    # All rows go down a tree together, level by level, so that no step is a branch to mispredict.
    for tree in range(len(roots)):
        root, descending = roots[tree], len(matrix)
        for row in up_to(descending):
            rows[row], places[row] = row, root
        while descending and nodes[root, 2] > 0:
            remaining = np.uint64(0)
            for k in up_to(descending):
                row = np.uint64(rows[k])
                node = np.uint64(places[row])
                value = matrix[row, np.uint64(nodes[node, 0])]
                goes_left = (value <= numbers[node, 0]) | ((value != value) & (nodes[node, 1] > 0))
                child = np.uint64(root + nodes[node, np.uint64(3 - goes_left)])
                rows[remaining], places[row] = row, child
                remaining += np.uint64(nodes[child, 2] > 0)
            descending = np.int64(remaining)
        for row in up_to(len(matrix)):
            total[row] += numbers[np.uint64(places[row]), 1]
    return total
