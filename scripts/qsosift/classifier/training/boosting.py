"""Gradient-boosted trees, grown by scikit-learn and kept as plain numbers."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from sklearn.ensemble import GradientBoostingClassifier, HistGradientBoostingClassifier
from threadpoolctl import threadpool_limits

from qsosift.arrays import Floats
from qsosift.classifier.trees import BoostedTrees, Tree

LEVELS = 63  # of each feature, between which the trees may split
_MISSING = -1e30  # below every value, for a learner that refuses NaN


@dataclass(frozen=True)
class Size:
    trees: int
    leaves: int
    learning_rate: float
    kind_trees: int = 25  # for each kind of non-quasar
    smallest_leaf: int = 40  # examples
    l2: float = 10.0  # the penalty on a leaf's value


def fit_trees(
    matrix: Floats, target: np.ndarray, weight: Floats, size: Size, seed: int
) -> dict[Any, BoostedTrees]:
    """Trees that score each value of `target`. Of two values, only the greater has trees."""
    shared = {
        "max_leaf_nodes": size.leaves,
        "learning_rate": size.learning_rate,
        "min_samples_leaf": size.smallest_leaf,
        "max_features": 0.3,
        "random_state": seed % 2**32,
    }
    if _can_copy_histogram_trees():
        own: dict[str, Any] = {
            "l2_regularization": size.l2,
            "max_bins": LEVELS,
            "early_stopping": False,
        }
        learner = HistGradientBoostingClassifier(max_iter=size.trees, **own, **shared)
        fit_binned(learner, matrix, target, weight)
        copy: Any = BoostedTrees.of
    else:
        own = {"init": "zero", "max_depth": None}
        learner = GradientBoostingClassifier(n_estimators=size.trees, **own, **shared)
        learner.fit(np.nan_to_num(matrix, nan=_MISSING), target, sample_weight=weight)
        copy = _public_trees
    scored = learner.classes_[1:] if len(learner.classes_) == 2 else learner.classes_
    return {value: copy(learner, output) for output, value in enumerate(scored)}


def fit_binned(
    learner: HistGradientBoostingClassifier, matrix: Floats, target: np.ndarray, weight: Floats
) -> HistGradientBoostingClassifier:
    binned = np.column_stack([nearest_quantile(column) for column in matrix.T])
    with threadpool_limits(1):
        return learner.fit(binned, target, sample_weight=weight)


def nearest_quantile(column: Floats) -> Floats:
    """Left to bin weighted values itself, the learner takes five times as long to fit."""
    missing = np.isnan(column)
    if missing.all():  # the learner refuses such a column, but ignores a constant one
        return np.zeros(len(column))
    levels = np.quantile(column[~missing], (np.arange(LEVELS) + 0.5) / LEVELS)
    nearest = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, column)]
    return np.where(missing, np.nan, nearest)


@cache
def _can_copy_histogram_trees() -> bool:
    """The fast learner's trees are private, so check that a copy of them scores as it does."""
    matrix = np.random.default_rng(0).normal(size=(200, 2))
    target = matrix.sum(axis=1) > 0
    matrix[::5, 0] = np.nan
    learner = HistGradientBoostingClassifier(max_iter=2, max_leaf_nodes=4)
    with threadpool_limits(1):
        expected = learner.fit(matrix, target).decision_function(matrix)
    try:
        return np.allclose(BoostedTrees.of(learner).scores(matrix), expected)
    except (AttributeError, LookupError, TypeError, ValueError):
        return False


def _public_trees(learner: GradientBoostingClassifier, output: int) -> BoostedTrees:
    trees = [
        Tree(
            feature=tree.feature.clip(0).tolist(),
            threshold=tree.threshold.tolist(),
            missing_left=(True,) * tree.node_count,
            left=tree.children_left.clip(0).tolist(),
            right=tree.children_right.clip(0).tolist(),
            value=(learner.learning_rate * tree.value.ravel()).tolist(),
        )
        for tree in (stage[output].tree_ for stage in learner.estimators_)
    ]
    return BoostedTrees(baseline=0.0, trees=tuple(trees))
