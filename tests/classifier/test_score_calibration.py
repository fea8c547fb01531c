import numpy as np
import pandas as pd
from scipy.special import expit

from qsosift.classifier.score_calibration import HIDDEN_SHARE, Calibration


def test_a_slope_that_depends_on_the_sampling_is_recovered():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"log_epochs": rng.uniform(1, 2.7, 40_000), "log_error": -1.1})
    scores = rng.normal(0, 2, 40_000)
    truth = -0.4 + scores * (0.8 + 0.4 * (table["log_epochs"].to_numpy() - 2) + 0.3 * (scores > 0))
    is_quasar = rng.random(40_000) < expit(truth)
    fitted = Calibration.fit(scores, table, is_quasar, np.zeros(40_000, bool), np.ones(40_000))
    assert np.abs(expit(fitted.log_odds(scores, table)) - expit(truth)).max() < 0.03


def test_quasars_hidden_in_the_field_do_not_flatten_the_odds():
    rng, is_listed = np.random.default_rng(0), np.arange(40_000) < 20_000
    is_quasar = is_listed | (rng.random(40_000) < HIDDEN_SHARE)
    scores = 3 * rng.normal(3.0 * is_quasar) - 4.5  # exact log likelihood ratios
    table = pd.DataFrame({"log_epochs": np.full(40_000, 2.0), "log_error": -1.1})
    fitted = Calibration.fit(scores, table, is_listed, ~is_listed, np.ones(40_000))
    odds = fitted.log_odds(np.array([-3.0, 6.0]), table[:2])
    np.testing.assert_allclose(odds, [-3, 6], atol=0.4)
    assert fitted.against_field(odds)[1] < np.log(1 / HIDDEN_SHARE)
