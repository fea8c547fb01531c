"""Profile-likelihood intervals, against a dense grid and against known truths."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import minimize, minimize_scalar

import qsosift
from benchmarks.calibrate_intervals import Trial, scores, simulated_samplings
from benchmarks.calibrate_intervals import walk as walk_signal
from qsosift.estimators.car1 import best_car1, car1_log_likelihood
from qsosift.estimators.jitter import with_jitter
from tests.references import LOG_TAU_BOUNDS, CeleriteCar1
from tests.samples import walk, walks


def highest(function, low, high):
    grid = np.linspace(low, high, 60)
    k = int(np.argmax([function(x) for x in grid]))
    bounds = grid[max(k - 1, 0)], grid[min(k + 1, len(grid) - 1)]
    return -minimize_scalar(lambda x: -function(x), bounds=bounds, method="bounded").fun


def falls(likelihood, fit):
    """Of the profile likelihood, at each finite limit."""
    taus = (tau for tau in (fit.tau_min, fit.tau_max) if 0 < tau < math.inf)
    sigma2s = (sigma2 for sigma2 in (fit.sigma2_min, fit.sigma2_max) if 0 < sigma2 < math.inf)
    return fit.log_likelihood - np.array(
        [highest(lambda x, tau=tau: likelihood(tau, math.exp(x)), -22, 6) for tau in taus]
        + [highest(lambda x, s=s: likelihood(math.exp(x), s), *LOG_TAU_BOUNDS) for s in sigma2s]
    )


@pytest.mark.parametrize(("tau", "epochs"), [(30, 200), (200, 80), (3000, 40)])
def test_celerite_falls_by_a_half_at_each_limit(tau, epochs):
    curve = walk(1, epochs, tau)
    found = falls(CeleriteCar1(curve), best_car1(curve))
    assert len(found) >= 3
    assert found == pytest.approx(0.5, abs=0.02)


@given(walks)
def test_limits_enclose_the_fit_and_lie_on_the_contour(curve):
    fit = best_car1(curve)
    assert fit.tau_min <= fit.tau <= fit.tau_max
    assert fit.sigma2_min <= fit.sigma2 <= fit.sigma2_max
    found = falls(lambda *point: car1_log_likelihood(curve, *point), fit)
    assert found == pytest.approx(0.5, abs=0.05)


def test_limits_are_open_where_the_data_set_none():
    time, rng = np.arange(100.0) * 10, np.random.default_rng(0)
    noise = rng.normal(0, 0.01, 100)
    assert qsosift.fit_car1(time, noise, 0.02).limits == (0, math.inf, 0, math.inf)
    drift = qsosift.fit_car1(time, time / 1000 + noise, 0.01)
    assert drift.tau_min > 1000
    assert drift.tau_max == math.inf > drift.sigma2_max
    white = qsosift.fit_car1(time, 0.2 * (-1) ** np.arange(100) + noise, 0.01)
    assert (white.tau_min, white.sigma2_max) == (0, math.inf)
    assert white.tau_max < 10


@pytest.mark.parametrize("seed", range(3))
def test_a_fitted_jitter_is_profiled_too(seed):
    curve = walk(seed, 100, tau=100)
    fit = qsosift.fit_car1(curve.time, curve.mag, curve.mag_err / 2, jitter=True)

    def cost(point, sigma2):
        noisier = with_jitter(fit.fitted_to[0], point[1])
        return fit.log_likelihood - car1_log_likelihood(noisier, math.exp(point[0]), sigma2)

    for limit in (fit.sigma2_min, fit.sigma2_max):
        start = [math.log(fit.tau), fit.jitter]
        assert minimize(cost, start, (limit,), "Nelder-Mead").fun == pytest.approx(0.5, abs=0.03)


def test_a_stored_fit_keeps_its_limits():
    fit = best_car1(walk())
    assert pickle.loads(pickle.dumps(fit)).limits == fit.limits
    assert f"tau_min={fit.tau_min}" in repr(fit)


@pytest.mark.parametrize("tau", [100, 3000])
def test_intervals_cover_and_true_walks_pass(tau):
    found = scores(Trial().features(walk_signal(tau), simulated_samplings(), 300), tau)
    assert 0.6 <= found["tau covered"] <= 0.8
    assert 0.6 <= found["sigma2 covered"] <= 0.8
    assert found["p < 0.05"] <= 0.1
