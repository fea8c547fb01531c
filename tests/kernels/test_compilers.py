"""Helpers that skip reference counts must neither leak arrays nor free them early."""

import sys

import numpy as np

from qsosift.kernels.jit import helper, kernel, routine
from qsosift.kernels.lanes import as_lanes, total, zeros


@routine
def borrowing(values):
    return total(as_lanes(values[8:].reshape(-1, 8))[0])


@helper
def viewing(values):
    return values[:16]


@routine
def making(values):
    own = zeros(16)
    own[8] = borrowing(viewing(values))
    return borrowing(own)


@kernel
def all_three(values):
    return making(values) + borrowing(values), viewing(values)


def test_arrays_keep_their_references():
    values = np.arange(24.0)
    before = sys.getrefcount(values)
    for _ in range(3):
        summed, view = all_three(values)
        assert (summed, view.tolist()) == (2 * values[8:16].sum(), values[:16].tolist())
    del view
    assert sys.getrefcount(values) == before
