import numpy as np
import pytest
from sklearn.ensemble import GradientBoostingClassifier
from sklearn.metrics import roc_auc_score

from qsosift.classifier.training import boosting
from qsosift.classifier.trees import BoostedTrees


def problem(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(1500, 4)).round(2)
    is_quasar = matrix[:, 0] + rng.normal(0, 0.5, 1500) > 0
    matrix[rng.random(1500) < 0.5 * is_quasar, 2] = np.nan
    return matrix, is_quasar


@pytest.fixture
def without_private_trees(monkeypatch):
    def refuse(learner, output=0):
        raise AttributeError("_predictors")

    assert boosting._can_copy_histogram_trees()
    monkeypatch.setattr(BoostedTrees, "of", refuse)
    boosting._can_copy_histogram_trees.cache_clear()
    yield
    boosting._can_copy_histogram_trees.cache_clear()


def test_training_goes_on_without_scikit_learns_private_trees(without_private_trees):
    (matrix, is_quasar), (others, truth) = problem(0), problem(1)
    size, weight = boosting.Size(30, 6, 0.2), np.ones(1500)
    trees = boosting.fit_trees(matrix, is_quasar, weight, size, 1)[True]
    assert roc_auc_score(truth, trees.scores(others)) > 0.94
    kinds = np.where(np.isnan(matrix[:, 2]), "missing", np.where(is_quasar, "high", "low"))
    of_kind = boosting.fit_trees(matrix, kinds, weight, size, 1)
    best = np.argmax([trees.scores(matrix) for trees in of_kind.values()], axis=0)
    assert (np.array(list(of_kind))[best] == kinds).mean() > 0.85


def test_the_public_trees_score_as_scikit_learn_does():
    matrix, is_quasar = problem(0)
    filled = np.nan_to_num(matrix, nan=-1e30)
    learner = GradientBoostingClassifier(n_estimators=10, init="zero").fit(filled, is_quasar)
    scores = boosting._public_trees(learner, 0).scores(matrix)
    assert scores == pytest.approx(learner.decision_function(filled), abs=1e-9)
