"""From the trees' score to log odds that hold at each depth and sampling."""

from typing import Self

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Floats
from qsosift.classifier.logistic import logistic_regression
from qsosift.settings.base import Settings

# Each column's lowest, central and highest value. Beyond them the calibration stays as it is.
# A survey's errors stand for its magnitudes, whose zero point may be anything.
_RANGES = {"log_epochs": (1.0, 2.0, 2.7), "log_error": (-1.7, -1.1, -0.6)}
_FLATTEST = 0.1  # so that a higher score never gives lower odds
_RIDGE = 10.0
Pair = tuple[float, float]


class Calibration(Settings):
    """A line through the score that bends at zero, where its slope rises by `bend`.

    `by_sampling` has what the slope and the bend gain for each unit of `log_epochs` and of
    `log_error`. The intercept needs no such terms, since training weighs the classes alike at every
    sampling. Without a bend or `by_sampling`, it is Platt's line.
    """

    slope: float
    intercept: float
    bend: float = 0.0
    by_sampling: tuple[Pair, Pair] | None = None

    @classmethod
    def fit(cls, scores: Floats, table: pd.DataFrame, is_quasar: Flags, weight: Floats) -> Self:
        """With few examples, it stays near the score itself."""
        terms = (term[:, None] * _sampling(table) for term in (scores, scores.clip(0)))
        design = np.column_stack([np.ones(len(scores)), *terms])
        fitted = logistic_regression(design, is_quasar, weight, _RIDGE, scores).round(4)
        (slope, *of_slope), (bend, *of_bend) = fitted[1:].reshape(2, 3).tolist()
        return cls(slope=1 + slope, intercept=fitted[0], bend=bend, by_sampling=(of_slope, of_bend))

    def log_odds(self, scores: Floats, table: pd.DataFrame) -> Floats:
        """At equal priors. `table` has each score's `log_epochs` and `log_error`."""
        if self.by_sampling is None:
            return self.slope * scores + self.intercept + self.bend * scores.clip(0)
        terms = np.column_stack([(self.slope, self.bend), self.by_sampling])
        # Not a matrix product, whose rounding would depend on the other rows.
        slope, bend = (sum((_sampling(table) * row).T) for row in terms)
        return self.intercept + (slope + bend * (scores > 0)).clip(_FLATTEST) * scores


def _sampling(table: pd.DataFrame) -> Floats:
    offsets = (
        table[name].to_numpy().clip(low, high) - centre
        for name, (low, centre, high) in _RANGES.items()
    )
    return np.column_stack([np.ones(len(table)), *offsets])
