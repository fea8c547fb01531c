"""How much each example counts in training."""

import numpy as np
import pandas as pd
from scipy.special import expit

from qsosift.arrays import Flags, Floats
from qsosift.classifier.logistic import logistic_regression
from qsosift.classifier.training_set.examples import (
    AUGMENTED,
    FIELD,
    INJECTED,
    OTHER,
    QSO,
    REAL,
    SHUFFLED,
    SIMULATED,
)

# What each kind weighs among the quasars, or among the others, of one survey.
_WEIGHTS = {
    (QSO, REAL): 12.0, (QSO, INJECTED): 1.7, (QSO, SIMULATED): 0.8,
    (FIELD, REAL): 9.0, (FIELD, SIMULATED): 0.4,
    (OTHER, REAL): 3.0, (OTHER, SHUFFLED): 0.2, (OTHER, SIMULATED): 0.15,
}  # fmt: skip
_FEW = 40  # examples; a smaller group does not get its full weight
_COPIES_IN_AN_ORIGINAL = 2.5  # what a real curve weighs, in augmented copies
_CONFOUNDERS = ["median_mag", "log_epochs", "log_baseline", "log_error"]


def example_weights(examples: pd.DataFrame, mock_weight: float = 0.5) -> Floats:
    """Quasars weigh as much as the others at each magnitude and sampling, in each survey, with one
    band and with several. The mean weight is 1.

    The mocks' weights are multiplied by the odds of `mock_weight`.
    """
    role = examples["role"].replace(AUGMENTED, REAL)
    family = examples["kind"].where(examples["kind"].isin([QSO, FIELD]), OTHER)
    weight = pd.Series([_WEIGHTS[key] for key in zip(family, role, strict=True)], examples.index)
    weight[role.isin([INJECTED, SIMULATED])] *= mock_weight / (1 - mock_weight)
    has_one_band = examples.reindex(columns=["band_correlation"]).iloc[:, 0].isna()
    cell, is_quasar = [examples["survey"], has_one_band], family == QSO
    copies = pd.Series(
        np.where(examples["role"] == REAL, _COPIES_IN_AN_ORIGINAL, 1.0), examples.index
    )
    weight *= copies / (copies.groupby([*cell, role, examples["kind"]]).transform("sum") + _FEW)
    weight /= weight.groupby([*cell, is_quasar]).transform("sum")

    confounders = examples[examples.columns.intersection(_CONFOUNDERS)].to_numpy(float)
    result = weight.to_numpy(copy=True)
    for rows in weight.groupby(cell).indices.values():
        own = result[rows] * _overlap(confounders[rows], is_quasar.to_numpy()[rows], result[rows])
        result[rows] = own / own.sum() * np.sqrt(len(rows))
    return result / result.mean()


def _overlap(confounders: Floats, is_quasar: Flags, weight: Floats) -> Floats:
    """Overlap weights (Li, Morgan & Zaslavsky 2018): the chance of being of the other class, by the
    confounders alone. They give both classes the same means and spreads of those."""
    standard = (confounders - confounders.mean(axis=0)) / (confounders.std(axis=0) + 1e-6)
    standard = standard.clip(-3, 3)
    design = np.column_stack([np.ones(len(standard)), standard, standard**2])
    slopes = logistic_regression(design, is_quasar, weight / weight.mean(), ridge=10.0)
    return np.abs(is_quasar - expit(design @ slopes))
