"""From the trees' score to log odds that hold at each depth and sampling."""

from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field
from scipy.special import expit, logit

from qsosift.arrays import Flags, Floats
from qsosift.classifier.logistic import logistic_regression
from qsosift.settings.base import Settings

# Each column's lowest, central and highest value. Beyond them the calibration stays as it is.
# A survey's errors stand for its magnitudes, whose zero point may be anything.
_RANGES = {"log_epochs": (1.0, 2.0, 2.7), "log_error": (-1.7, -1.1, -0.6)}
_FLATTEST = 0.1  # so that a higher score never gives lower odds
_RIDGE = 10.0
HIDDEN_SHARE = 0.015  # of field sources, taken to be quasars that no catalogue lists
_ROUNDS = 12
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
    hidden_share: float = Field(default=0.0, ge=0, lt=1)

    @classmethod
    def fit(
        cls, scores: Floats, table: pd.DataFrame, is_quasar: Flags, is_field: Flags, weight: Floats
    ) -> Self:
        """With few examples, it stays near the score itself.

        Field sources have no labels, so each counts as a quasar by its own chance of being one of
        the hidden ones, in the manner of expectation-maximisation.
        """
        terms = (term[:, None] * _sampling(table) for term in (scores, scores.clip(0)))
        design, odds = np.column_stack([np.ones(len(scores)), *terms]), scores
        hidden_share = HIDDEN_SHARE if is_field.any() else 0.0
        for _ in range(_ROUNDS if hidden_share else 1):
            outcome = np.where(is_field, expit(odds + logit(HIDDEN_SHARE)), is_quasar)
            fitted = logistic_regression(design, outcome, weight, _RIDGE, scores).round(4)
            odds = scores + design @ fitted
        slope, bend = fitted[1:].reshape(2, 3).tolist()
        return cls(
            slope=1 + slope[0],
            intercept=fitted[0],
            bend=bend[0],
            by_sampling=((slope[1], slope[2]), (bend[1], bend[2])),
            hidden_share=hidden_share,
        )

    def against_field(self, log_odds: Floats) -> Floats:
        """The log odds of a known quasar against a field source, which may be a hidden one.

        Shares and purities use these, since only they can be checked against labels.
        """
        log_odds = np.minimum(log_odds, 50.0)
        return log_odds - np.log1p(self.hidden_share * np.expm1(log_odds))

    def log_odds(self, scores: Floats, table: pd.DataFrame) -> Floats:
        """At equal priors. `table` has each score's `log_epochs` and `log_error`."""
        if self.by_sampling is None:
            return self.slope * scores + self.intercept + self.bend * np.maximum(scores, 0)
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
