"""How much each example counts in training."""

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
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
    (QSO, REAL): 12.0, (QSO, INJECTED): 3.0, (QSO, SIMULATED): 1.2,
    (FIELD, REAL): 6.0, (FIELD, SIMULATED): 0.4,
    (OTHER, REAL): 2.5, (OTHER, SHUFFLED): 0.2, (OTHER, SIMULATED): 0.15,
}  # fmt: skip
_FEW = 40  # examples; a smaller group does not get its full weight


def example_weights(examples: pd.DataFrame, mock_weight: float = 0.5) -> Floats:
    """Quasars weigh as much as the others in each survey, with one band and with several.

    The mocks' weights are multiplied by the odds of `mock_weight`. The mean weight is 1.
    """
    role = examples["role"].replace(AUGMENTED, REAL)
    family = examples["kind"].where(examples["kind"].isin([QSO, FIELD]), OTHER)
    weight = pd.Series([_WEIGHTS[key] for key in zip(family, role, strict=True)], examples.index)
    weight[role.isin([INJECTED, SIMULATED])] *= mock_weight / (1 - mock_weight)
    has_one_band = examples.reindex(columns=["band_correlation"]).iloc[:, 0].isna()
    cell = [examples["survey"], has_one_band]
    weight /= weight.groupby([*cell, role, examples["kind"]]).transform("size") + _FEW
    weight /= weight.groupby([*cell, family == QSO]).transform("sum")
    weight *= np.sqrt(weight.groupby(cell).transform("size"))
    return (weight / weight.mean()).to_numpy()
