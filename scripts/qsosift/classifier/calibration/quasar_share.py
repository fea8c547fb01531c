"""The share of quasars in a sample, from its own log odds at equal priors."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from qsosift.arrays import Floats

FEWEST_FOR_A_SHARE = 30  # sources
# No source's log odds count for more than this, since the calibration is not known beyond it.
_SURE = 7.0
_CALIBRATION_ERROR = 0.3  # in log odds; how far the calibration may be off on another survey
_LOOKALIKES = 0.01  # how much surveys differ in the share of others that vary like quasars
_WIDEST = 0.15, 0.4  # for a small share and a large one; a wider interval says too little
_NEGLIGIBLE = 0.02  # a share that shuffled sources may give by chance
_SHARES = expit(np.linspace(-10, 10, 401))


class Share(NamedTuple):
    """An estimate, and its 95% interval."""

    value: float
    low: float
    high: float


def estimate_share(log_odds: Floats) -> float:
    """The likeliest share of quasars (Saerens et al. 2002).

    Half a source of each class is added, so that a small sample gives neither 0 nor 1.
    """
    evidence, share = _evidence(log_odds), 0.5
    for _ in range(500):
        previous, share = share, (expit(evidence + logit(share)).sum() + 0.5) / (len(evidence) + 1)
        if abs(share - previous) < 1e-4 * share:
            break
    return float(share)


def share_with_interval(log_odds: Floats) -> Share:
    """The interval is the likelihood's, widened for an error of calibration and for lookalikes."""
    evidence, value = _evidence(log_odds), estimate_share(log_odds)
    low = _likely_shares(evidence - _CALIBRATION_ERROR)[0] - _LOOKALIKES
    high = _likely_shares(evidence + _CALIBRATION_ERROR)[-1] + _LOOKALIKES
    return Share(value, float(np.clip(low, 0, value)), float(np.clip(high, value, 1)))


def why_unknown(share: Share, sources: int, shuffled_odds: Floats) -> str:
    """Why this estimate cannot be trusted, or "". `shuffled_odds` are of the same sources with
    their nights shuffled, among which there should seem to be no quasars."""
    if sources < FEWEST_FOR_A_SHARE:
        return f"it takes {FEWEST_FOR_A_SHARE} measured sources"
    if share.high - share.low > np.clip(3 * share.value, *_WIDEST):
        return f"the light curves allow from {share.low:.0%} to {share.high:.0%} of quasars"
    if estimate_share(shuffled_odds) > max(share.value / 2, _NEGLIGIBLE):
        return "the light curves look much the same with their nights shuffled"
    return ""


def _evidence(log_odds: Floats) -> Floats:
    return np.clip(log_odds[np.isfinite(log_odds)], -_SURE, _SURE)


def _likely_shares(evidence: Floats) -> Floats:
    log_likelihood = np.log1p(np.outer(_SHARES, np.expm1(evidence))).sum(axis=1)
    return _SHARES[log_likelihood > log_likelihood.max() - 1.92]
