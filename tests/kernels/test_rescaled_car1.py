"""The null model's kernels, against dense linear algebra and injected values."""

import numpy as np
import pytest
from scipy.optimize import minimize

from qsosift.curves.gate import Curve
from qsosift.estimators.car1 import car1_log_likelihood
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.kernels.rescaled_car1 import maximum_likelihood, residual_power


def draw(seed, factor=1.0, epochs=150, error=0.05):
    rng = np.random.default_rng(seed)
    time = np.sort(rng.uniform(0, 3000, epochs))
    sampling = Curve(time, np.full(epochs, 18.0), error * rng.uniform(0.6, 1.4, epochs))
    return Model(300.0, 1e-4, factor).draw(sampling, rng)


def test_residual_power_equals_its_dense_definition():
    time, mag, error = draw(1).arrays
    lag = np.abs(time[:, None] - time)
    inverse = np.linalg.inv(0.01 * np.exp(-lag / 200) + np.diag(error**2))
    projected = inverse - np.outer(inverse.sum(0), inverse.sum(0)) / inverse.sum()
    probe = np.exp(-lag / 9)
    dense = mag @ projected @ probe @ projected @ mag / np.trace(projected @ probe)
    assert residual_power(time, mag, error, 200.0, 1e-4, 9.0) == pytest.approx(dense, rel=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_fit_reaches_the_likelihood_of_a_general_optimiser(seed):
    curve = draw(seed, factor=1.3)

    def cost(logs):
        tau, sigma2, factor = np.exp(logs)
        rescaled = Curve(curve.time, curve.mag, factor * curve.mag_err)
        return -car1_log_likelihood(rescaled, tau, sigma2)

    bounds = np.log([(20, 1e5), (1e-9, 1), (0.1, 2)])
    best = minimize(cost, np.log([300, 1e-4, 1.3]), method="Nelder-Mead", bounds=bounds)
    assert cost(np.log(maximum_likelihood(*curve.arrays, 20.0, 0.1, 2.0))) < best.fun + 0.01


@pytest.mark.parametrize(("injected", "expected"), [(0.6, 0.6), (1.5, 1.5), (4.0, 2.0)])
def test_error_factor_is_recovered_up_to_its_limit(injected, expected):
    fits = [maximum_likelihood(*draw(seed, injected).arrays, 20.0, 0.1, 2.0) for seed in range(60)]
    assert np.median(fits, axis=0)[2] == pytest.approx(expected, rel=0.05)
