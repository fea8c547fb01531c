import numpy as np
import pytest
from scipy import stats

from qsosift.kernels.normality import combined_p_value, innovation_scores
from tests.samples import walk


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
