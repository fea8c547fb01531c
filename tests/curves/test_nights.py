"""Nightly means, against pandas and against their compiled form."""

import numpy as np
import pandas as pd
import pytest

from qsosift.curves.gate import Curve
from qsosift.curves.nights import NIGHT_GAP, average_nights, night_numbers, scatter_within_nights
from qsosift.kernels import nightly


def draw(seed, epochs=300, noise=1.0):
    rng = np.random.default_rng(seed)
    time = 55000 + np.cumsum(rng.choice([0.01, 0.17, 3.0], epochs, p=[0.4, 0.4, 0.2]))
    error = rng.uniform(0.05, 0.2, epochs)
    return Curve(time, rng.normal(18, noise * error), error)


def test_a_gap_starts_a_night_and_a_long_run_is_cut_only_on_request():
    time = np.array([0.0, 0.3, 0.65, 1.1, 1.2])
    assert night_numbers(time).tolist() == [0, 0, 0, 1, 1]
    assert night_numbers(time, longest=0.6).tolist() == [0, 0, 1, 2, 2]
    assert not len(night_numbers(time[:0], longest=0.6))


def test_unweighted_means_equal_those_of_pandas():
    curve = draw(0)
    nights = average_nights(curve)
    groups = pd.DataFrame(np.transpose(curve.arrays) ** [1, 1, 2]).groupby(nights.number)
    ours = nights.time, nights.mag, nights.variance * groups.size()
    np.testing.assert_allclose(np.transpose(ours), groups.mean(), rtol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_the_compiled_form_has_the_same_nights_and_means(seed):
    curve = draw(seed)
    nights = average_nights(curve, weighted=True, longest=0.6)
    twice, offsets = np.tile(curve.arrays, 2), len(curve) * np.arange(3)
    sizes, found, _ = nightly.weighted_nights(offsets, *twice, NIGHT_GAP, 0.6)
    time, mag, variance = found[:, sizes[0] : sizes.sum()]
    _, first, count = np.unique(nights.number, return_index=True, return_counts=True)
    np.testing.assert_array_equal(time, curve.time[first])
    np.testing.assert_allclose(mag, nights.mag, rtol=1e-12)
    np.testing.assert_allclose(variance, nights.variance * (1 + 0.15 * (count - 1)), rtol=1e-12)


def test_the_scatter_within_nights_recovers_understated_errors():
    scatter = scatter_within_nights(draw(0, 20_000, noise=1.5))
    assert scatter.measured / scatter.quoted == pytest.approx(1.5**2, rel=0.05)
