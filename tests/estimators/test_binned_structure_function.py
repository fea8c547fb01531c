import numpy as np
import pytest
from hypothesis import given

from qsosift import InputError
from qsosift.curves.gate import admit
from qsosift.estimators.binned_structure_function import binned_structure_function, pair_sums
from tests.samples import walk, walks

# Of a difference between two epochs.
SIGNAL, NOISE = 0.2 * np.sqrt(2), 0.1 * np.sqrt(2)
TOTAL = np.hypot(SIGNAL, NOISE)
EDGES = np.array([0, 0.5, 20, 300, 5000, 9000])


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        ("simonetti", TOTAL**2),
        ("sumi", 0.4549 * TOTAL**2),
        ("macleod", TOTAL),
        ("schmidt", TOTAL - NOISE),
        ("vanden_berk", SIGNAL),
        ("bauer_rms", SIGNAL),
        ("bauer_mean", SIGNAL),
    ],
)
def test_gaussian_data_of_known_variance(definition, expected):
    rng = np.random.default_rng(0)
    curve = admit(
        np.arange(40_000) / 2, rng.normal(19, np.hypot(0.2, 0.1), 40_000), np.full(40_000, 0.1)
    )
    result = binned_structure_function(curve, np.array([0, 3, 10]), definition)
    np.testing.assert_allclose(result.value, expected, rtol=0.03)


@given(walks)
def test_bins_hold_the_right_pairs(curve):
    first, second = np.triu_indices(len(curve), 1)
    lag, squares = (
        curve.time[second] - curve.time[first],
        (curve.mag[second] - curve.mag[first]) ** 2,
    )
    excess = squares - curve.mag_err[first] ** 2 - curve.mag_err[second] ** 2
    binned, sums = binned_structure_function(curve, EDGES, "simonetti"), pair_sums(curve, EDGES)
    assert np.array_equal(binned.pairs, np.histogram(lag, EDGES)[0])
    np.testing.assert_allclose(
        np.nan_to_num(binned.value) * binned.pairs,
        np.histogram(lag, EDGES, weights=squares)[0],
        atol=1e-8,
    )
    np.testing.assert_allclose(sums.excess, np.histogram(lag, EDGES, weights=excess)[0], atol=1e-8)
    np.testing.assert_allclose(sums.lag, np.histogram(lag, EDGES, weights=lag)[0], atol=1e-6)


def test_an_unknown_definition_lists_the_known():
    with pytest.raises(InputError, match="choose simonetti"):
        binned_structure_function(walk(), EDGES, "simoneti")
