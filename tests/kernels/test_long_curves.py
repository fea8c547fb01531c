"""Curves that are long enough to be worked through in blocks."""

import numpy as np
import pytest

from qsosift.curves.gate import admit
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.kernels.pair_table import tabulate_pairs
from qsosift.kernels.slepian import filter_windows

EPOCHS = 70_000


@pytest.fixture(scope="module")
def curve():
    rng = np.random.default_rng(0)
    time = np.arange(EPOCHS) + rng.uniform(0, 0.5, EPOCHS)
    return admit(time, rng.normal(0, 1e-3, EPOCHS).cumsum(), rng.uniform(0.01, 0.05, EPOCHS))


def test_every_pair_is_counted_once(curve):
    pairs, squares = EPOCHS * (EPOCHS - 1) / 2, EPOCHS**2 * curve.mag.var()
    noise = (EPOCHS - 1) * np.sum(curve.mag_err**2)
    _, variances, counts, differences = tabulate_pairs(*curve.arrays)
    assert [counts.sum(), differences.sum()] == pytest.approx([pairs, squares], rel=1e-7)
    assert np.sum(variances * counts) == pytest.approx(noise, rel=1e-3)
    sums = pair_sums(curve, np.array([0, 100, 1e5]))
    assert [sums.pairs.sum(), sums.excess.sum()] == pytest.approx([pairs, squares - noise])


def test_a_long_window_gives_the_same_after_sliding_as_afresh(curve):
    size = 10_000
    slid = np.array(filter_windows(*curve.arrays, size, 1 / size))
    for first in (1, 1023, 1025, 2100, EPOCHS - size):
        window = (column[first : first + size] for column in curve.arrays)
        afresh = np.ravel(filter_windows(*window, size, 1 / size))
        assert slid[:, first] == pytest.approx(afresh, rel=1e-4)
