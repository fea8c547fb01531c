"""Jitter, the flags that say when not to trust a fit, and predictions."""

import numpy as np
import pandas as pd
import pytest
from celerite2 import GaussianProcess, terms
from scipy.optimize import minimize

import qsosift
from qsosift.estimators.jitter import with_jitter
from tests.references import CeleriteCar1
from tests.samples import seasonal_times, walk


def fits(tau, noise, time=None, jitter=False, count=60):
    """Of curves whose noise is this many times the quoted 0.04 mag."""
    for rng in map(np.random.default_rng, range(count)):
        days = seasonal_times(rng, 150) if time is None else time(rng)
        mag = qsosift.simulate_car1(days, tau, 2 * 0.15**2 / tau, rng)
        yield qsosift.fit_car1(days, mag + rng.normal(0, noise * 0.04, len(days)), 0.04, jitter)


def test_underquoted_errors_are_flagged_and_jitter_recovers_tau():
    assert np.mean([fit.needs_jitter for fit in fits(300, 1.75)]) >= 0.9
    mended = list(fits(300, 1.75, jitter=True))
    assert 1 / 1.6 < np.median([fit.tau for fit in mended]) / 300 < 1.6
    assert np.median([fit.jitter for fit in mended]) == pytest.approx(
        0.04 * (1.75**2 - 1) ** 0.5, rel=0.1
    )
    assert np.mean([fit.needs_jitter for fit in fits(300, 1)]) <= 0.1


@pytest.mark.parametrize("jitter", [False, True])
@pytest.mark.parametrize(("tau", "low", "high"), [(60, 0.8, 1), (6000, 0, 0.2), (0.02, 0, 0.2)])
def test_tau_is_constrained_only_within_reach_of_baseline_and_sampling(tau, low, high, jitter):
    found = fits(tau, 1, lambda rng: rng.uniform(0, 3000, 150), jitter)
    assert low <= np.mean([fit.tau_constrained for fit in found]) <= high


def test_features_flag_underquoted_errors_and_a_short_baseline(request):
    folder = request.config.rootpath / "tests/io/cases"
    assert qsosift.features(folder / "errors_underquoted.csv")["car1_needs_jitter"].all()
    assert qsosift.features(folder / "tau500_baseline180.csv")["car1_tau_constrained"].mean() < 0.2
    mended = qsosift.features(folder / "errors_underquoted.csv", jitter=True)
    assert 300 / 1.6 < mended["car1_tau"].median() < 300 * 1.6
    assert mended["car1_jitter"].median() == pytest.approx(0.04 * 3**0.5, rel=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_no_other_optimiser_finds_a_likelier_jitter(seed):
    curve = walk(seed, 100, per_night=1 + 3 * (seed % 2))
    fit = qsosift.fit_car1(curve.time, curve.mag, curve.mag_err / 2, jitter=True)
    quoted = fit.fitted_to[0]

    def cost(point):
        tau, sigma2, jitter = np.exp(point)
        return -CeleriteCar1(with_jitter(quoted, jitter))(tau, sigma2)

    best = minimize(cost, np.log([200, 3e-4, 0.03]), method="Nelder-Mead")
    assert fit.log_likelihood == pytest.approx(-cost(np.log([fit.tau, fit.sigma2, fit.jitter])))
    assert fit.log_likelihood > -best.fun - 0.01


@pytest.mark.parametrize("jitter", [False, True])
def test_predictions_equal_celerite2s(jitter):
    curve = walk(3, 120, per_night=2)
    fit = qsosift.fit_car1(curve.time, curve.mag, curve.mag_err / 2, jitter)
    process = GaussianProcess(
        terms.RealTerm(a=fit.tau * fit.sigma2 / 2, c=1 / fit.tau), mean=fit.mean
    )
    process.compute(curve.time, yerr=np.hypot(curve.mag_err / 2, fit.jitter))
    assert process.apply_inverse(curve.mag - fit.mean).sum() == pytest.approx(0, abs=1e-7)
    times = np.sort(np.append(np.linspace(52000, 57000, 200), curve.time[:5]))
    mean, variance = process.predict(curve.mag, times, return_var=True)
    dates = pd.Timestamp("1858-11-17") + pd.to_timedelta(times, "D")
    for form, order in ((times, 1), (times[::-1] + 2400000.5, -1), (dates, 1)):
        np.testing.assert_allclose(
            np.array(fit.predict(form))[:, ::order], [mean, variance**0.5], atol=1e-6
        )


def test_draws_have_celerite2s_covariance_in_any_order():
    time = np.random.default_rng(0).uniform(0, 500, 6)
    draws = [qsosift.simulate_car1(time, 80, 1e-3, seed) for seed in range(6000)]
    expected = terms.RealTerm(a=0.04, c=1 / 80).get_value(time[:, None] - time)
    np.testing.assert_allclose(np.cov(draws, rowvar=False), expected, atol=0.003)
    with pytest.raises(qsosift.InputError, match="tau must be positive"):
        qsosift.simulate_car1(time, -1, 1e-3)
