"""The confusion matrix of a selection, and the scores that follow from it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qsosift.classifier.decisions import NOT_QSO, QSO


@dataclass(frozen=True)
class Confusion:
    """Counts of objects. A score whose denominator is zero is NaN."""

    tp: float  # quasars selected
    fn: float  # quasars missed
    fp: float  # others selected
    tn: float  # others rejected

    @property
    def completeness(self) -> float:
        return _ratio(self.tp, self.tp + self.fn)

    @property
    def purity(self) -> float:
        return _ratio(self.tp, self.tp + self.fp) if self.fp + self.tn else math.nan

    @property
    def false_positive_rate(self) -> float:
        return _ratio(self.fp, self.fp + self.tn)

    @property
    def f1(self) -> float:
        return (
            _ratio(2 * self.tp, 2 * self.tp + self.fp + self.fn) if self.fp + self.tn else math.nan
        )

    @property
    def mcc(self) -> float:
        """Matthews' coefficient; zero for a method that gives both classes one verdict."""
        classes = (self.tp + self.fn) * (self.fp + self.tn)
        verdicts = (self.tp + self.fp) * (self.fn + self.tn)
        if not classes:
            return math.nan
        return (self.tp * self.tn - self.fp * self.fn) / math.sqrt(classes * verdicts or 1)


def confusion(is_quasar: ArrayLike, verdict: ArrayLike) -> Confusion:
    """Ambiguous and unknown verdicts are left out."""
    quasar, said = np.asarray(is_quasar, dtype=bool), np.asarray(verdict)
    return Confusion(
        *(
            int((group & (said == word)).sum())
            for group in (quasar, ~quasar)
            for word in (QSO, NOT_QSO)
        )
    )


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
