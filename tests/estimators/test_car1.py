import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import gamma

from qsosift import fit_car1
from qsosift.estimators.car1 import best_car1, car1_log_likelihood, car1_posterior, car1_prediction
from qsosift.settings.fitting import Car1Settings
from tests.references import CeleriteCar1, grid_quantiles
from tests.samples import car1_covariance, real_curves, spread, walk, walks


@given(walks, st.floats(-3, 5), st.floats(-6, 0))
def test_likelihood_equals_celerite2s(curve, log_tau, log_variance):
    tau, sigma2 = 10**log_tau, 2 * 10 ** (log_variance - log_tau)
    expected = CeleriteCar1(curve)(tau, sigma2)
    assert car1_log_likelihood(curve, tau, sigma2) == pytest.approx(expected, rel=1e-8, abs=1e-6)


def assert_is_global(curve):
    fit, reference = best_car1(curve), CeleriteCar1(curve)
    assert fit.log_likelihood == pytest.approx(reference(fit.tau, fit.sigma2), abs=1e-4)
    assert fit.log_likelihood > max(reference.fit(tau) for tau in (0.01, 1, 100, 1e4)) - 2e-3


@given(walks)
def test_no_start_of_another_optimiser_does_better(curve):
    assert_is_global(curve)


def test_known_parameters_are_recovered():
    fits = [best_car1(walk(seed, 400, tau=40, sigma2=1e-3)) for seed in range(30)]
    assert np.median([fit.tau for fit in fits]) == pytest.approx(40, rel=0.12)
    assert np.median([fit.sigma2 for fit in fits]) == pytest.approx(1e-3, rel=0.05)
    assert not any(fit.on_bound for fit in fits)
    assert all(fit.log_likelihood > fit.white_log_likelihood + 50 for fit in fits)


def test_a_fit_that_the_data_do_not_constrain_is_flagged():
    time, _, err = walk().arrays
    trend = fit_car1(time, (time - time[0]) / 1000, err, settings=Car1Settings(tau_range=(1, 500)))
    assert trend.on_bound
    assert trend.tau == pytest.approx(500)
    assert fit_car1(time, 19 + 1e-3 * np.sin(time), err).on_bound


@pytest.mark.parametrize(("tau", "sigma2"), [(200, 3e-4), (0.05, 1.0), (200, 1e-9)])
def test_posterior_equals_a_fine_grid(tau, sigma2):
    curve = walk(4, 60, tau, sigma2, per_night=4)

    def log_density(log_tau, log_sigma2):
        return (
            car1_log_likelihood(curve, np.exp(log_tau), np.exp(log_sigma2))
            + priors[log_tau, log_sigma2]
        )

    log_taus, log_sigma2s = np.linspace(np.log(1e-3), 10, 200), np.linspace(-22, 6, 330)
    x, y = np.meshgrid(log_taus, log_sigma2s, indexing="ij")
    prior = gamma.logpdf(np.exp(x), 1.5, scale=curve.span / 4) + x + y
    prior += gamma.logpdf(np.exp(y), 1.5, scale=2 * curve.mag.var() / np.exp(x))
    priors = dict(zip(zip(x.flat, y.flat, strict=True), prior.flat, strict=True))
    for ours, exact in zip(
        car1_posterior(curve), grid_quantiles(log_density, log_taus, log_sigma2s), strict=True
    ):
        np.testing.assert_allclose(np.log(ours), exact, atol=0.08 * (exact[2] - exact[0]) / 2)


def test_prediction_equals_dense_conditioning():
    curve = walk(epochs=40)
    fit, time = best_car1(curve), np.append(np.linspace(52900, 56000, 30), curve.time[7])
    joint = car1_covariance(np.append(curve.time, time), fit.tau, fit.sigma2)
    gain = np.linalg.solve(joint[:40, :40] + np.diag(curve.mag_err**2), joint[:40, 40:]).T
    mean, error = car1_prediction(curve, fit, time)
    np.testing.assert_allclose(mean, curve.mag.mean() + gain @ (curve.mag - curve.mag.mean()))
    np.testing.assert_allclose(error**2, np.diag(joint[40:, 40:] - gain @ joint[:40, 40:]))


@pytest.mark.parametrize("survey", ["crts", "stripe82", "macho"])
def test_real_fits_are_global(real_data, survey):
    for curve in spread(real_curves(real_data, survey), 15):
        assert_is_global(curve)


def test_real_fits_reproduce_macleods(real_data):
    def table(path):
        return pd.read_csv(real_data / path, sep=r"\s+", comment="#", header=None)

    published = table("reference/s82drw_r.dat.gz")[[7, 8, 13, 14, 15, 16]]
    published.columns = ["log_tau", "log_sigma", "edge", "like", "noise", "infinite"]
    published.index = table("stripe82/DB_QSO_S82.dat.gz")[0].astype(str)
    curves = real_curves(real_data, "stripe82")
    good = published.query("edge == 0 and like - noise > 2 and like - infinite > 0.05")
    good = good[good.index.isin(curves)]
    fits = pd.DataFrame([vars(best_car1(curves[name])) for name in good.index], good.index)
    close_tau = (np.log10(fits["tau"]) - good["log_tau"]).abs() < 0.05
    close_sigma = (np.log10(fits["sigma2"] * 365) / 2 - good["log_sigma"]).abs() < 0.02
    assert len(good) > 5000
    assert (close_tau & close_sigma).mean() > 0.9
