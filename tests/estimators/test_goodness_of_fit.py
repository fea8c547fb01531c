import numpy as np
import pytest
from scipy import stats

import qsosift
from benchmarks.calibrate_intervals import OTHER_SIGNALS, Trial, simulated_samplings
from qsosift.estimators.car1 import best_car1
from qsosift.kernels.normality import combined_p_value, innovation_scores
from qsosift.kernels.sinusoid import log_bayes_factor
from tests.samples import car1_covariance, walk


def test_innovations_are_the_curve_whitened_by_its_dense_covariance():
    curve = walk()
    fit = best_car1(curve)
    covariance = car1_covariance(curve.time, fit.tau, fit.sigma2) + np.diag(curve.mag_err**2)
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), curve.mag - fit.mean)
    assert fit.innovations == pytest.approx(whitened)


def test_scores_and_their_combination_match_scipy():
    values = np.random.default_rng(0).standard_t(8, 70)
    scores = innovation_scores(walk(epochs=70).time, values)
    assert stats.norm.sf(scores[0]) == pytest.approx(stats.chi2.sf(values @ values, 69), abs=1e-3)
    assert scores[2:4] == pytest.approx([stats.skewtest(values)[0], stats.kurtosistest(values)[0]])
    separate = [*2 * stats.norm.sf(abs(scores[:5])), stats.norm.sf(scores[5])]
    assert combined_p_value(scores) == pytest.approx(stats.combine_pvalues(separate).pvalue)


@pytest.mark.parametrize("epochs", [12, 60, 400])
def test_scores_of_white_noise_are_unit_normal(epochs):
    rng, time = np.random.default_rng(0), walk(epochs=epochs).time
    draws = rng.standard_normal((2000, epochs))
    scores = np.array([innovation_scores(time, draw - draw.mean()) for draw in draws])
    assert scores.mean(axis=0) == pytest.approx(0, abs=0.12)
    assert scores.std(axis=0) == pytest.approx(1, abs=0.12)


def test_the_evidence_for_a_sinusoid_matches_dense_algebra():
    time, _, mag_err = walk().arrays
    angle = 2 * np.pi * 7.25 * (time - time[0]) / np.ptp(time)
    mag = 0.05 * np.sin(angle + 1) + np.random.default_rng(0).normal(0, mag_err)
    noise = np.diag(mag_err**2) + 100  # a wide prior on the mean
    waves = 0.3**2 * np.cos(angle[:, None] - angle)
    with_it, without = (
        stats.multivariate_normal.logpdf(mag, cov=cov) for cov in (noise + waves, noise)
    )
    found = log_bayes_factor(time, mag, mag_err, np.inf)
    assert found == pytest.approx(with_it - without - np.log(4 * 256), abs=1e-3)


@pytest.mark.parametrize("name", OTHER_SIGNALS)
def test_most_sinusoids_and_flares_are_rejected(name):
    table = Trial().features(OTHER_SIGNALS[name], simulated_samplings(), 80)
    assert (table["car1_p_value"] < 0.05).mean() > 0.5


def test_errors_that_are_too_large_are_rejected_even_at_equal_gaps():
    noise = np.random.default_rng(0).normal(0, 0.02, 100)
    assert qsosift.fit_car1(np.arange(100), noise, 0.02).p_value > 0.05
    assert qsosift.fit_car1(np.arange(100), noise, 0.04).p_value < 1e-4
