import numpy as np
import pytest

import qsosift
from benchmarks.calibrate_intervals import OTHER_SIGNALS, Trial, simulated_samplings
from qsosift.estimators.car1 import best_car1
from tests.samples import car1_covariance, walk


def test_innovations_are_the_curve_whitened_by_its_dense_covariance():
    curve = walk()
    fit = best_car1(curve)
    covariance = car1_covariance(curve.time, fit.tau, fit.sigma2) + np.diag(curve.mag_err**2)
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), curve.mag - fit.mean)
    assert fit.innovations == pytest.approx(whitened)


@pytest.mark.parametrize("name", OTHER_SIGNALS)
def test_most_sinusoids_and_flares_are_rejected(name):
    table = Trial().features(OTHER_SIGNALS[name], simulated_samplings(), 80)
    assert (table["car1_p_value"] < 0.05).mean() > 0.5


def test_errors_that_are_too_large_are_rejected_even_at_equal_gaps():
    noise = np.random.default_rng(0).normal(0, 0.02, 100)
    assert qsosift.fit_car1(np.arange(100), noise, 0.02).p_value > 0.05
    assert qsosift.fit_car1(np.arange(100), noise, 0.04).p_value < 1e-4
