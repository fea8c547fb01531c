"""The scores in the paper's tables (section 4), and their counting errors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from qsosift.classifier.confusion import Confusion, confusion
from qsosift.classifier.decisions import AMBIGUOUS, UNKNOWN

SCORES = ("completeness", "purity", "f1", "mcc", "false_positive_rate")


def score_row(is_quasar: ArrayLike, verdict: ArrayLike) -> dict[str, float]:
    """A table row: the counts, the scores, and how many objects the method left undecided."""
    matrix = confusion(is_quasar, verdict)
    quasar, said = np.asarray(is_quasar, dtype=bool), np.asarray(verdict)
    return {
        **vars(matrix),
        **{name: getattr(matrix, name) for name in SCORES},
        "ambiguous_qso": int((quasar & (said == AMBIGUOUS)).sum()),
        "ambiguous_other": int((~quasar & (said == AMBIGUOUS)).sum()),
        "no_verdict": int((said == UNKNOWN).sum()),
    }


def scaled_score(matrix: Confusion, sizes: tuple[int, int], score: str) -> tuple[float, float]:
    """A count or score, and its error, for the same rates on `sizes` quasars and others.

    Purity and F1 depend on the mix of classes, so two samples compare only at the same mix.
    """

    def at(found: float, accepted: float) -> float:
        quasars, others = sizes
        counts = quasars * found, quasars * (1 - found), others * accepted, others * (1 - accepted)
        return getattr(Confusion(*counts), score)

    found, accepted = matrix.completeness, matrix.false_positive_rate
    value = at(found, accepted)
    shifts = (
        at(found + binomial_error(matrix.tp, matrix.tp + matrix.fn), accepted) - value,
        at(found, accepted + binomial_error(matrix.fp, matrix.fp + matrix.tn)) - value,
    )
    return value, math.hypot(*shifts)


def binomial_error(successes: float, trials: float) -> float:
    """The standard error of a fraction, with one success and one failure added so it is never 0."""
    fraction = (successes + 1) / (trials + 2)
    return math.sqrt(fraction * (1 - fraction) / (trials + 2))
