"""What a sample's own probabilities say of its share of quasars, and of a selection's purity."""

import numpy as np
from scipy.special import expit, logit

from qsosift.arrays import Floats

# No object's log odds count for more than this, since the calibration is not known beyond it.
_SURE = 7.0


def estimate_share(log_odds: Floats) -> float:
    """The likeliest share of quasars, from log odds at equal priors (Saerens et al. 2002).

    Half an object of each class is added, so that a small sample gives neither 0 nor 1.
    """
    evidence, share = np.clip(log_odds[np.isfinite(log_odds)], -_SURE, _SURE), 0.5
    for _ in range(500):
        previous, share = share, (expit(evidence + logit(share)).sum() + 0.5) / (len(evidence) + 1)
        if abs(share - previous) < 1e-4 * share:
            break
    return float(share)


def purity_at(share: float, completeness: float, accepted: float) -> float:
    """Of a selection that takes these fractions of the quasars and of the others."""
    return share * completeness / (share * completeness + (1 - share) * accepted)
