"""Whether a fitted CAR(1) model describes its light curve."""

import math

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.kernels import kalman
from qsosift.kernels.nightly import innovations
from qsosift.kernels.normality import combined_p_value, innovation_scores
from qsosift.kernels.sinusoid import log_bayes_factor

_SINUSOID_SHARE = 0.05  # of the false alarms, in Bonferroni's combination of the two tests


def standardised_innovations(curve: Curve, tau: float, sigma2: float, mean: float) -> Floats:
    """Each magnitude less its forecast from the earlier ones, in standard deviations."""
    return innovations(curve.time, curve.mag - mean, curve.mag_err**2, tau, tau * sigma2 / 2)[0]


def car1_p_value(curve: Curve, residuals: Floats, log_likelihood: float) -> float:
    """From the `standardised_innovations` of the best fit, and its ln L."""
    p_value = combined_p_value(innovation_scores(curve.time, residuals)) / (1 - _SINUSOID_SHARE)
    # Sampled in seasons, a slow sinusoid leaves innovations that look white. Under any CAR(1), its
    # evidence exceeds k times the best CAR(1) likelihood with a chance below 1/k (Markov).
    over_constant = log_likelihood - kalman.log_likelihood(*curve.arrays, 1.0, 0.0)
    excess = log_bayes_factor(*curve.arrays, over_constant) - over_constant
    return min(p_value, math.exp(-max(excess, 0.0)) / _SINUSOID_SHARE, 1.0)
