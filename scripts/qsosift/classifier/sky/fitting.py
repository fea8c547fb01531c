"""From lessons to a sky model, and to predictions out of fold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier

from qsosift.arrays import Floats
from qsosift.classifier.model import Calibration, ColourEvidence, Model
from qsosift.classifier.recipe import SAMPLING, Recipe
from qsosift.classifier.sky.lessons import QSO, REAL, lesson_weights
from qsosift.classifier.sky.object_features import SKY_FEATURES
from qsosift.classifier.sky.variants import CONTAMINANTS
from qsosift.classifier.training import LEVELS, calibrate, familiar_ranges, fit_binned
from qsosift.classifier.trees import BoostedTrees
from qsosift.measure.objects import OK

_DIGITS = 4
_SHORTEST_BASELINE = 180.0  # days; a quasar needs months to show, whatever was trained on
_COLOURS = np.arange(-1, 3.01, 0.1)  # g - r, mag
_COLOUR_WIDTH = 0.15  # mag
_MOST_COLOUR_DOUBT = 4.0  # in log odds
_FEWEST_COLOURS = 100  # of each class


@dataclass(frozen=True)
class Size:
    trees: int
    leaves: int
    learning_rate: float
    kind_trees: int = 25


def teaching(lessons: pd.DataFrame) -> pd.DataFrame:
    """The lessons that have a kind and features, in a fixed order."""
    usable = lessons[(lessons["status"] == OK) & (lessons["kind"] != "")]
    return usable.sort_values(["survey", "id", "draw"], ignore_index=True)


def plain_model(lessons: pd.DataFrame, size: Size, seed: int) -> Model:
    """Without calibration, kinds or colour. Weighted trees give log odds of their own."""
    taught = teaching(lessons)
    learner = _fit(taught, taught["kind"] == QSO, lesson_weights(taught), size, seed)
    familiar = familiar_ranges(taught, [*SKY_FEATURES, *SAMPLING])
    shortest, longest = familiar["log_baseline"]
    familiar["log_baseline"] = max(shortest, math.log10(_SHORTEST_BASELINE)), longest
    return Model(
        recipe=Recipe(features="sky"),
        features=SKY_FEATURES,
        prior=0.5,
        calibration=Calibration(slope=1, intercept=0),
        familiar=familiar,
        ensemble=BoostedTrees.of(learner).rounded(_DIGITS),
    )


def fold_models(lessons: pd.DataFrame, size: Size, seed: int) -> Iterator[tuple[int, Model]]:
    """Each fold, and a model that saw nothing of it: neither its objects nor their variants."""
    for fold in sorted(lessons["fold"].unique()):
        yield fold, plain_model(lessons[lessons["fold"] != fold], size, seed)


def held_out_odds(lessons: pd.DataFrame, models: dict[int, Model]) -> pd.Series:
    odds = pd.Series(np.nan, lessons.index)
    for fold, model in models.items():
        rows = lessons[lessons["fold"] == fold]
        odds[rows.index] = model.log_odds(rows)
    return odds


def full_model(lessons: pd.DataFrame, models: dict[int, Model], size: Size, seed: int) -> Model:
    """Trained on all lessons, and calibrated by the `fold_models`."""
    taught = teaching(lessons)
    odds, weight = held_out_odds(taught, models), lesson_weights(taught)
    additions = {
        "calibration": calibrate(odds, taught["kind"] == QSO, weight),
        "kinds": kind_trees(taught, size, seed),
        "colour": colour_evidence(taught),
    }
    return plain_model(lessons, size, seed).model_copy(update=additions)


def kind_trees(taught: pd.DataFrame, size: Size, seed: int) -> dict[str, BoostedTrees]:
    is_named = taught["kind"].isin(list(CONTAMINANTS))
    others, weight = taught[is_named], pd.Series(lesson_weights(taught))[is_named]
    weight /= np.sqrt(weight.groupby(others["kind"]).transform("sum"))  # halfway to equal kinds
    small = Size(size.kind_trees, 12, 0.2)
    learner = _fit(others, others["kind"], (weight / weight.mean()).to_numpy(), small, seed)
    if len(learner.classes_) < 3:
        return {}
    return {
        kind: BoostedTrees.of(learner, k).rounded(_DIGITS)
        for k, kind in enumerate(learner.classes_)
    }


def colour_evidence(taught: pd.DataFrame) -> ColourEvidence | None:
    """The ratio of the real quasars' and others' densities in g - r, where it speaks against."""
    real = taught[(taught["role"] == REAL) & taught["colour"].notna()]
    classes = [
        real.loc[(real["kind"] == QSO) == side, "colour"].to_numpy() for side in (True, False)
    ]
    if min(map(len, classes)) < _FEWEST_COLOURS:
        return None
    quasars, others = (
        np.exp(-0.5 * ((colours[:, None] - _COLOURS) / _COLOUR_WIDTH) ** 2).mean(axis=0) + 1e-3
        for colours in classes
    )
    log_odds = np.log(quasars / others).clip(-_MOST_COLOUR_DOUBT, 0)
    # The reddest colours are rare in both classes, and no more a quasar's for that.
    red = np.median(classes[0]) < _COLOURS
    log_odds[red] = np.minimum.accumulate(log_odds[red])
    return ColourEvidence(colours=_COLOURS.round(2).tolist(), log_odds=log_odds.round(3).tolist())


def _fit(
    lessons: pd.DataFrame, target: pd.Series, weight: Floats, size: Size, seed: int
) -> HistGradientBoostingClassifier:
    learner = HistGradientBoostingClassifier(
        max_iter=size.trees,
        max_leaf_nodes=size.leaves,
        learning_rate=size.learning_rate,
        l2_regularization=10.0,
        min_samples_leaf=40,
        max_features=0.3,
        max_bins=LEVELS,
        early_stopping=False,
        random_state=seed % 2**32,
    )
    matrix = lessons[list(SKY_FEATURES)].to_numpy(float)
    return fit_binned(learner, matrix, target.to_numpy(), weight)
