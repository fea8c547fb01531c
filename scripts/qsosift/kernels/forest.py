"""Decision trees, walked for many rows."""

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.kernels.jit import kernel
from qsosift.kernels.lanes import zeros


@kernel
def summed_leaves(matrix: Floats, roots: Ints, nodes: Ints, numbers: Floats) -> Floats:
    """For each row, the sum of the leaves that it reaches.

    `nodes` has feature, missing_left, left and right, and `numbers` has threshold and value.
    """
    total = zeros(len(matrix))
    for root in roots:  # Tree by tree, each stays in the cache.
        for row in range(len(matrix)):
            node = root
            while nodes[node, 2] > 0:
                value = matrix[row, nodes[node, 0]]
                goes_left = nodes[node, 1] > 0 if np.isnan(value) else value <= numbers[node, 0]
                node = root + (nodes[node, 2] if goes_left else nodes[node, 3])
            total[row] += numbers[node, 1]
    return total
