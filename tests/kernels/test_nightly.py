"""The kernels of the classifier's features, against slow versions."""

import numpy as np
import pytest

from qsosift.kernels.nightly import fourier_power, innovations, lag_moments, red_noise_grid
from tests.samples import walk


def test_the_red_noise_grid_and_the_smoother_equal_dense_algebra():
    time, mag, err = walk(epochs=50).arrays
    noise, taus, ratios = err**2 / np.mean(err**2), np.geomspace(2, 2000, 8), np.array([0.0, 3.0])
    values, scales, means = red_noise_grid(time, mag, noise, taus, ratios)
    for (row, lane), value in np.ndenumerate(values):
        red = ratios[row] * np.exp(-np.abs(time[:, None] - time) / taus[lane])
        inverse = np.linalg.inv(red + np.diag(noise))
        mean = inverse.sum(axis=0) @ mag / inverse.sum()
        scale = (mag - mean) @ inverse @ (mag - mean) / 49
        expected = -0.5 * (
            49 * np.log(scale) - np.linalg.slogdet(inverse)[1] + np.log(inverse.sum())
        )
        assert (value, scales[row, lane], means[row, lane]) == pytest.approx(
            (expected, scale, mean)
        )
    miss, smooth = innovations(time, mag - mean, noise, taus[-1], ratios[-1])
    np.testing.assert_allclose(smooth, red @ inverse @ (mag - mean), atol=1e-9)
    assert miss @ miss == pytest.approx(49 * scale)


def test_lag_moments_and_fourier_power_equal_plain_sums():
    time, mag, err = walk(epochs=61).arrays
    time, mag, edges = time - time[0], mag - 19, np.array([0.0, 30, 400, np.inf])
    lag, change, weight = time - time[:, None], mag - mag[:, None], err * err[:, None]
    for k, moments in enumerate(lag_moments(time, mag, err, edges).T):
        inside = (lag > edges[k]) & (lag <= edges[k + 1])
        expected = [inside.sum(), *((weight * change**power)[inside].sum() for power in (0, 2, 3))]
        np.testing.assert_allclose(moments, expected, rtol=1e-8)
    phasors = np.exp(2j * np.pi * np.outer(1e-4 * np.arange(1, 901), time))
    np.testing.assert_allclose(
        fourier_power(time, mag, 1e-4, 900), abs(phasors @ mag) ** 2, rtol=1e-7
    )
