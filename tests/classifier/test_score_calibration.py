import numpy as np
import pandas as pd
from scipy.special import expit

from qsosift.classifier.score_calibration import Calibration


def test_a_slope_that_depends_on_the_sampling_is_recovered():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"log_epochs": rng.uniform(1, 2.7, 40_000), "log_error": -1.1})
    scores = rng.normal(0, 2, 40_000)
    truth = -0.4 + scores * (0.8 + 0.4 * (table["log_epochs"].to_numpy() - 2) + 0.3 * (scores > 0))
    fitted = Calibration.fit(scores, table, rng.random(40_000) < expit(truth), np.ones(40_000))
    assert np.abs(expit(fitted.log_odds(scores, table)) - expit(truth)).max() < 0.03
