"""The wavelet variance as it is defined, one LAPACK eigensolve per window: the reference."""

import numpy as np
from scipy.linalg import eigh

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve


def dense_level(curve: Curve, size: int) -> tuple[Floats, Floats]:
    """Each window's squared coefficient and noise term (mag^2/day), for windows of `size`."""
    f_high = (len(curve) - 1) / (size * curve.span)
    lag = curve.time[:, None] - curve.time
    band = 2 * f_high * np.sinc(2 * f_high * lag) - f_high * np.sinc(f_high * lag)
    power, noise = [], []
    for first in range(len(curve) - size + 1):
        window = slice(first, first + size)
        matrix = band[window, window] - band[window, window].mean(axis=0)
        matrix -= matrix.mean(axis=1, keepdims=True)
        _, vector = eigh(matrix, subset_by_index=(size - 1, size - 1), check_finite=False)
        weights = vector[:, 0] * np.sqrt(f_high)
        power.append((weights @ (curve.mag[window] - curve.mag[first])) ** 2)
        noise.append(weights**2 @ curve.mag_err[window] ** 2)
    return np.array(power), np.array(noise)
