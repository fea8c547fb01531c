"""What g - r says against a quasar, from the real objects of a training set."""

import numpy as np
import pandas as pd

from qsosift.classifier.model import ColourEvidence
from qsosift.classifier.training_set.examples import QSO, REAL

_COLOURS = np.arange(-1, 3.01, 0.1)  # g - r, mag
_COLOUR_WIDTH = 0.15  # mag
_LARGEST_PENALTY = 4.0  # in log odds
_FEWEST_COLOURS = 100  # of each class


def colour_evidence(examples: pd.DataFrame) -> ColourEvidence | None:
    """The log ratio of the quasars' and others' densities in g - r, where it is negative."""
    if "colour" not in examples:
        return None
    real = examples[(examples["role"] == REAL) & examples["colour"].notna()]
    classes = [
        real.loc[(real["kind"] == QSO) == side, "colour"].to_numpy() for side in (True, False)
    ]
    if min(map(len, classes)) < _FEWEST_COLOURS:
        return None
    quasars, others = (
        np.exp(-0.5 * ((colours[:, None] - _COLOURS) / _COLOUR_WIDTH) ** 2).mean(axis=0) + 1e-3
        for colours in classes
    )
    log_odds = np.log(quasars / others).clip(-_LARGEST_PENALTY, 0)
    # The reddest colours are rare in both classes, and no more a quasar's for that.
    red = np.median(classes[0]) < _COLOURS
    log_odds[red] = np.minimum.accumulate(log_odds[red])
    return ColourEvidence(colours=_COLOURS.round(2).tolist(), log_odds=log_odds.round(3).tolist())
