"""Fit, calibrate and cross-validate the selector on a table of examples."""

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

from qsosift._compat.selector_training.examples import REAL, TRAINING
from qsosift.arrays import Floats
from qsosift.classifier.features.feature_set import SAMPLING, FeatureSet
from qsosift.classifier.folds import can_train
from qsosift.classifier.model import Calibration, Model, unclassified
from qsosift.classifier.training.boosting import LEVELS, fit_binned
from qsosift.classifier.training.fit import familiar_ranges
from qsosift.classifier.trees import BoostedTrees
from qsosift.measure.objects import OK
from qsosift.seeds import derive_seed
from qsosift.settings.classifier import SelectorSettings

_CALIBRATION_FOLDS = 3  # without labels
_LEAST_GAIN = 3.0  # in ln L over white noise, of the quasars that are trained on without labels


def survey_predictions(
    examples: pd.DataFrame, recipe: FeatureSet, settings: SelectorSettings, seed: int
) -> pd.DataFrame:
    """A row per example. `trained_on` is "labels", or "mocks" for a survey that lacks a class."""
    if can_train(examples[examples["labelled"] & (examples["status"] == OK)]):
        return train_with_labels(examples, recipe, settings, seed)[1].assign(trained_on="labels")
    model = train_on_mocks(examples, recipe, settings, seed)
    return (model.predict if model else unclassified)(examples).assign(trained_on="mocks")


def train_with_labels(
    examples: pd.DataFrame, recipe: FeatureSet, settings: SelectorSettings, seed: int
) -> tuple[Model, pd.DataFrame]:
    """The model, and its predictions for every example.

    Those of a labelled object, and of any mock, come from trees that saw nothing of its fold, by
    a calibration that was fitted to the other folds.
    """
    trains = (examples["labelled"] | (examples["role"] == TRAINING)) & (examples["status"] == OK)
    trainer = _Trainer(recipe, settings, seed)
    scores = trainer.held_out_scores(examples, examples[trains])
    model = trainer.model(examples[trains], scores)
    predictions = model.predict(examples)
    held_out = (examples["labelled"] | (examples["role"] != REAL)) & (examples["status"] == OK)
    for fold, rows in examples[held_out].groupby("fold"):
        line = trainer.calibration(examples[trains & (examples["fold"] != fold)], scores)
        of_fold = model.model_copy(update={"calibration": line})
        predictions.loc[rows.index, "p_qso"] = of_fold.probability(scores[rows.index].to_numpy())
    return model, predictions


def train_on_mocks(
    examples: pd.DataFrame, recipe: FeatureSet, settings: SelectorSettings, seed: int
) -> Model | None:
    """A model that has seen no real magnitudes and no labels; None if the mocks are too few."""
    mocks = examples[examples["role"] == TRAINING].sort_values(["id", "draw"], ignore_index=True)
    # A quasar that its own curve does not reveal would teach that noise is a quasar.
    mocks = mocks[(mocks["class"] == "star") | (np.sinh(mocks["red_gain"]) > _LEAST_GAIN)].copy()
    mocks["fold"] = mocks.index // 2 % _CALIBRATION_FOLDS
    if not can_train(mocks):
        return None
    trainer = _Trainer(recipe, settings, seed)
    return trainer.model(mocks, trainer.held_out_scores(mocks, mocks))


def fit_learner(
    matrix: Floats, is_quasar: np.ndarray, weight: Floats, settings: SelectorSettings, seed: int
) -> HistGradientBoostingClassifier:
    learner = HistGradientBoostingClassifier(
        max_iter=settings.trees,
        max_leaf_nodes=settings.leaves,
        learning_rate=settings.learning_rate,
        l2_regularization=5.0,
        max_features=0.3,
        max_bins=LEVELS,
        early_stopping=False,
        random_state=derive_seed(seed, "selector") % 2**32,
    )
    return fit_binned(learner, matrix, is_quasar, weight)


def calibrate(scores: pd.Series, is_quasar: pd.Series, weight: Floats) -> Calibration:
    """The regression's penalty keeps the slope finite where the classes never overlap."""
    with threadpool_limits(1):
        line = LogisticRegression().fit(scores.to_numpy()[:, None], is_quasar, weight)
    return Calibration(slope=line.coef_.item(), intercept=line.intercept_.item())


class _Trainer:
    def __init__(self, recipe: FeatureSet, settings: SelectorSettings, seed: int) -> None:
        self._recipe, self._settings, self._seed = recipe, settings, seed

    def model(self, training: pd.DataFrame, scores: pd.Series) -> Model:
        return Model(
            feature_set=self._recipe,
            features=self._recipe.names,
            prior=self._settings.prior,
            calibration=self.calibration(training, scores),
            familiar=familiar_ranges(training, [*self._recipe.names, *SAMPLING]),
            ensemble=self._fit(training),
        )

    def held_out_scores(self, examples: pd.DataFrame, training: pd.DataFrame) -> pd.Series:
        scores = pd.Series(np.nan, examples.index)
        for fold, rows in examples.groupby("fold"):
            trees = self._fit(training[training["fold"] != fold])
            scores[rows.index] = trees.scores(self._matrix(rows))
        return scores

    def calibration(self, training: pd.DataFrame, scores: pd.Series) -> Calibration:
        return calibrate(
            scores[training.index], training["class"] == "qso", self._weights(training)
        )

    def _fit(self, training: pd.DataFrame) -> BoostedTrees:
        is_quasar, weight = (training["class"] == "qso").to_numpy(), self._weights(training)
        return BoostedTrees.of(
            fit_learner(self._matrix(training), is_quasar, weight, self._settings, self._seed)
        )

    def _weights(self, training: pd.DataFrame) -> Floats:
        """Quasars weigh as much as stars, among the real objects and among the mocks."""
        mocks = self._settings.mock_weight
        share = np.where(training["role"] == TRAINING, mocks, 1 - mocks)
        weight = share / training.groupby(["role", "class"])["id"].transform("size").to_numpy()
        return weight / weight.mean()

    def _matrix(self, rows: pd.DataFrame) -> Floats:
        return rows[list(self._recipe.names)].to_numpy(float)
