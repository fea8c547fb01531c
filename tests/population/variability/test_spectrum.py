import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qsosift.curves.gate import Curve
from qsosift.population.variability.period_ranges import DEFAULT_PERIODS
from qsosift.population.variability.spectrum import (
    Basis,
    fiducial_spectrum,
    quadratic_terms,
    solve_spectrum,
)
from qsosift.simulate.power_spectrum import variance_between
from tests.samples import walk

BASIS = Basis.covering(DEFAULT_PERIODS, np.array([3000.0]))
KNOTS = len(BASIS.knots)


def dense_weight(curve):
    """From the differences between epochs, which do not hold the mean."""
    covariance = BASIS.covariances(curve.time, curve.time).sum(axis=0)
    covariance += np.diag(curve.mag_err**2 + 1e-4)
    difference = np.diff(np.eye(len(curve)), axis=0)
    return difference.T @ np.linalg.solve(difference @ covariance @ difference.T, difference)


def test_each_knots_covariance_is_the_cosine_transform_of_its_spectrum():
    lags, frequency = np.array([0, 1.3, 17.7, 400.2]), np.geomspace(1e-8, 1e3, 400_000)
    found = BASIS.covariances(np.zeros(1), lags)[:, 0]
    for own, unit in zip(found, np.eye(KNOTS), strict=True):
        waves = BASIS.spectrum(frequency, unit) * np.cos(2 * np.pi * frequency * lags[:, None])
        np.testing.assert_allclose(own, np.trapezoid(waves, frequency), atol=0.01 * own[0])


@pytest.mark.parametrize("is_cross", [False, True])
def test_the_terms_are_those_of_dense_algebra(is_cross):
    one = walk(1, 30)
    other = walk(2, 25) if is_cross else one
    kernels = [*BASIS.covariances(one.time, other.time)]
    kernels += [] if is_cross else [np.diag(one.mag_err**2), np.eye(30)]
    left, right = dense_weight(one), dense_weight(other)
    fisher = [[np.trace(left @ a @ right @ b.T) for b in kernels] for a in kernels]
    quadratic = [one.mag @ left @ a @ right @ other.mag for a in kernels]
    terms = quadratic_terms(BASIS, one, other if is_cross else None)[: len(kernels)]
    np.testing.assert_allclose(terms[:, : len(kernels)], fisher, 1e-5)
    np.testing.assert_allclose(terms[:, -1], quadratic, 1e-5)


def test_a_curve_that_is_cut_into_blocks_stays_unbiased():
    """q is quadratic in the data, so its mean is its sum over the columns of a root of C."""
    time, _, error = walk(0, 140).arrays
    truth = np.array([*np.linspace(0.3, 2, KNOTS), 1.5, 4e-4])
    covariance = np.tensordot(truth[:KNOTS], BASIS.covariances(time, time), 1)
    root = np.linalg.cholesky(covariance + np.diag(1.5 * error**2 + 4e-4))
    terms = np.array([quadratic_terms(BASIS, Curve(time, column, error)) for column in root.T])
    np.testing.assert_allclose(terms[:, :, -1].sum(axis=0), terms[0, :, :-1] @ truth, 1e-6)


def test_the_errors_are_those_of_leaving_out_each_object():
    terms = np.array([quadratic_terms(BASIS, walk(seed, 40)) for seed in range(25)])
    whole, rest = solve_spectrum(terms), solve_spectrum(terms[1:])
    np.testing.assert_allclose(whole.shifts[0], whole.factors - rest.factors, 1e-4)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(2, 100), st.floats(1.2, 20))
def test_the_knots_lie_beyond_any_range_and_share_out_its_variance(low, ratio):
    basis, high = Basis.covering([low, low * ratio], np.array([3000.0])), low * ratio
    assert basis.knots[0] < low < high < basis.knots[-1]
    assert np.diff(np.log(basis.knots)).max() < np.log(3.7)
    whole = variance_between(fiducial_spectrum, low, high)
    assert basis.variances(low, high).sum() == pytest.approx(whole)
