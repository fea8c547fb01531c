"""Scores of quasar probabilities, with intervals. Needs neither numba nor scikit-learn."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from qsosift.arrays import Flags, Floats
from qsosift.classifier.confusion import confusion
from qsosift.classifier.decisions import THRESHOLD, verdicts

_TAILS = (0.025, 0.975)


def rate_interval(successes: int, trials: int) -> tuple[float, float]:
    """Jeffreys' 95% interval of a fraction, which reaches 0 or 1 where the fraction does."""
    low, high = betaincinv(successes + 0.5, trials - successes + 0.5, _TAILS)
    return float(low) if successes else 0.0, float(high) if successes < trials else 1.0


def selected_share(p_qso: ArrayLike) -> dict[str, float]:
    """How many of these objects are selected, as a fraction with its interval."""
    selected = np.greater(p_qso, THRESHOLD)
    low, high = rate_interval(int(selected.sum()), selected.size)
    share = float(selected.mean())
    return {"objects": selected.size, "selected": share, "selected_low": low, "selected_high": high}


def error_scores(is_quasar: Flags, selected: Flags) -> dict[str, float]:
    """`error` is the missed fraction of quasars plus the accepted fraction of stars.

    Its 95% interval adds the two fractions' in quadrature. Both classes must be there.
    """
    counts = confusion(is_quasar, verdicts(selected, True))
    quasars, stars = int(counts.tp + counts.fn), int(counts.fp + counts.tn)
    rates = np.array([counts.fn / quasars, counts.fp / stars])
    bounds = [rate_interval(int(counts.fn), quasars), rate_interval(int(counts.fp), stars)]
    below, above = (math.hypot(*(side - rates)) for side in np.transpose(bounds))
    error = float(rates.sum())
    return {
        "quasars": quasars,
        "missed": int(counts.fn),
        "stars": stars,
        "accepted": int(counts.fp),
        "error": error,
        "error_low": error - below,
        "error_high": error + above,
        "balanced_accuracy": 1 - error / 2,
        "completeness": counts.completeness,
        "purity": counts.purity,
        "mcc": counts.mcc,
    }


def completeness_purity(is_quasar: Flags, p_qso: Floats) -> tuple[Floats, Floats]:
    """At each distinct probability as the threshold, from the highest down."""
    _, level = np.unique(-p_qso, return_inverse=True)
    found = np.bincount(level, is_quasar).cumsum()
    return found / found[-1], found / np.bincount(level).cumsum()


def reliability(
    is_quasar: Flags, p_qso: Floats, prior: float, bins: int = 6
) -> tuple[Floats, Floats, Floats, Floats]:
    """In each filled bin: the mean probability, the share of quasars, and its 95% interval.

    Objects are weighted so that quasars make up `prior` of the whole.
    """
    odds = prior / (1 - prior) * (~is_quasar).sum() / is_quasar.sum()
    place, rows = np.minimum((p_qso * bins).astype(int), bins - 1), []
    for inside in (place == number for number in np.unique(place)):
        quasars = is_quasar[inside]
        share = np.array([quasars.mean(), *rate_interval(int(quasars.sum()), len(quasars))])
        mean = np.average(p_qso[inside], weights=np.where(quasars, odds, 1))
        rows.append([mean, *(odds * share / (odds * share + 1 - share))])
    predicted, observed, low, high = np.transpose(rows)
    return predicted, observed, low, high
