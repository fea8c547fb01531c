"""The selector's likelihood grid, in the shape that it was released with."""

import numpy as np

from qsosift.arrays import Floats
from qsosift.kernels.lanes import WIDTH
from qsosift.kernels.nightly import red_noise_grid


def likelihood_grid(
    time: Floats, mag: Floats, noise: Floats, taus: Floats, ratios: Floats
) -> tuple[Floats, Floats]:
    """ln L, less a constant, and the best s^2, for each tau (rows) and ratio (columns).

    The covariance is s^2 (diag(noise) + ratio exp(-|dt|/tau)), and the mean is marginalised.
    """
    blocks = np.resize(taus, (-(-len(taus) // WIDTH), WIDTH)).astype(float)
    grid = np.concatenate([red_noise_grid(time, mag, noise, row, ratios) for row in blocks], axis=2)
    return grid[0].T[: len(taus)], grid[1].T[: len(taus)]
