import numpy as np
import pytest
from scipy.stats import beta
from sklearn.metrics import precision_recall_curve

from qsosift.classifier.metrics import completeness_purity, error_scores, reliability


def test_error_adds_missed_and_accepted_fractions():
    is_quasar = np.arange(300) < 100
    scores = error_scores(is_quasar, (np.arange(300) >= 10) & is_quasar)
    assert (scores["error"], scores["balanced_accuracy"]) == pytest.approx((0.1, 0.95))
    assert scores["error_low"] == pytest.approx(beta.ppf(0.025, 10.5, 90.5))


def test_curves_and_reliability_of_calibrated_probabilities():
    rng = np.random.default_rng(0)
    p_qso = rng.random(40_000).round(2)
    is_quasar = rng.random(40_000) < p_qso
    purity, completeness, _ = precision_recall_curve(is_quasar, p_qso)
    expected = completeness[-2::-1], purity[-2::-1]
    assert np.allclose(completeness_purity(is_quasar, p_qso), expected)
    # Weighting to the prior undoes the loss of most quasars.
    kept = ~is_quasar | (rng.random(40_000) < 0.2)
    predicted, observed, _, _ = reliability(is_quasar[kept], p_qso[kept], prior=0.5)
    assert observed == pytest.approx(predicted, abs=0.03)
