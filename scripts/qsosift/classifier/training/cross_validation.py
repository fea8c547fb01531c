"""Predictions by models that saw nothing of an object's fold, neither it nor its copies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from qsosift.classifier.model import Model
from qsosift.classifier.training.fit import Trainer
from qsosift.classifier.training_set.examples import QSO, usable

_FEWEST_EXAMPLES = 20  # of quasars, and of others, outside any fold


def can_cross_validate(examples: pd.DataFrame) -> bool:
    examples = usable(examples)
    counts = pd.crosstab(examples["fold"], examples["kind"] == QSO).to_numpy()
    return min(counts.shape) >= 2 and (counts.sum(axis=0) - counts).min() >= _FEWEST_EXAMPLES


def cross_validate(
    examples: pd.DataFrame, trainer: Trainer
) -> tuple[pd.DataFrame, dict[int, Model]]:
    """The examples with their `score` out of fold, and the model that leaves out each fold.

    Each of those is calibrated on the scores of the other folds.
    """
    others = {fold: examples["fold"] != fold for fold in sorted(examples["fold"].unique())}
    models = {fold: trainer.uncalibrated(examples[rows]) for fold, rows in others.items()}
    scored = examples.assign(score=held_out_odds(examples, models, capped=False))
    return scored, {
        fold: model.model_copy(update={"calibration": trainer.calibration(scored[others[fold]])})
        for fold, model in models.items()
    }


def held_out_odds(
    examples: pd.DataFrame, models: Mapping[int, Model], *, capped: bool = True
) -> pd.Series:
    """Each example's log odds at equal priors, by the model of its `fold`."""
    odds = pd.Series(np.nan, examples.index)
    for fold, model in models.items():
        rows = examples[examples["fold"] == fold]
        odds[rows.index] = model.log_odds(rows, capped=capped)
    return odds


def held_out_predictions(examples: pd.DataFrame, models: Mapping[int, Model]) -> pd.DataFrame:
    """The same as rows of `Model.predict`."""
    parts = [model.predict(examples[examples["fold"] == fold]) for fold, model in models.items()]
    return pd.concat(parts).loc[examples.index]
