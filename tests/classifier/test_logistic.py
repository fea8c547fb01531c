import numpy as np
import pytest
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from qsosift.classifier.logistic import logistic_regression

RNG = np.random.default_rng(0)
DESIGN, WEIGHT = RNG.normal(size=(500, 3)), RNG.uniform(0.2, 2, 500)
OUTCOME = RNG.random(500) < expit(DESIGN @ [1.5, -0.5, 0])


def test_the_slopes_equal_scikit_learns():
    reference = LogisticRegression(C=1 / 10, fit_intercept=False, tol=1e-10)
    expected = reference.fit(DESIGN, OUTCOME, WEIGHT).coef_[0]
    assert logistic_regression(DESIGN, OUTCOME, WEIGHT, 10.0) == pytest.approx(expected, abs=1e-5)


def test_an_offset_takes_the_place_of_part_of_a_slope():
    free = logistic_regression(DESIGN, OUTCOME, WEIGHT, 0.0)
    rest = logistic_regression(DESIGN, OUTCOME, WEIGHT, 0.0, offset=DESIGN[:, 0])
    assert free - rest == pytest.approx([1, 0, 0], abs=1e-6)
