"""The likelihood of CAR(1) plus white noise whose level is free, on a grid."""

import math

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.jit import kernel


@kernel
def likelihood_grid(
    time: Floats, mag: Floats, noise: Floats, taus: Floats, ratios: Floats
) -> tuple[Floats, Floats]:
    """ln L, less a constant, and the best s^2, for each tau (rows) and ratio (columns).

    The covariance is s^2 (diag(noise) + ratio exp(-|dt|/tau)). The mean is marginalised by
    filtering a constant beside the magnitudes.
    """
    freedom = len(time) - 1
    log_likelihood, scale = np.empty((len(taus), len(ratios))), np.empty((len(taus), len(ratios)))
    decay = np.zeros(len(time))
    for row in range(len(taus)):
        for i in range(freedom):
            decay[i] = math.exp((time[i] - time[i + 1]) / taus[row])
        for column in range(len(ratios)):
            spread = ratio = ratios[column]
            mag_state = one_state = mag_mag = mag_one = one_one = log_determinant = 0.0
            for i in range(len(time)):
                precision = 1 / (spread + noise[i])
                gain = spread * precision
                mag_miss, one_miss = mag[i] - mag_state, 1 - one_state
                mag_mag += mag_miss * mag_miss * precision
                mag_one += mag_miss * one_miss * precision
                one_one += one_miss * one_miss * precision
                log_determinant -= math.log(precision)
                mag_state = decay[i] * (mag_state + gain * mag_miss)
                one_state = decay[i] * (one_state + gain * one_miss)
                spread = ratio + decay[i] * decay[i] * (gain * noise[i] - ratio)
            scale[row, column] = best = (mag_mag - mag_one * mag_one / one_one) / freedom
            log_likelihood[row, column] = -0.5 * (
                freedom * math.log(best) + log_determinant + math.log(one_one)
            )
    return log_likelihood, scale
