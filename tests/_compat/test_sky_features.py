"""The sky model's kernels against slow versions, and what its features must ignore."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qsosift._compat.features.sky import SKY_FEATURES, sky_table
from qsosift.curves.raw import RawCurve
from qsosift.kernels.nightly import fourier_power, innovations, lag_moments, red_noise_grid
from tests.samples import awkward_curves, walk, walks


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
    time, mag, edges = time - time[0], mag - 19, np.array([0.0, 30, 400, 1e5])
    lag, change, weight = time - time[:, None], mag - mag[:, None], err * err[:, None]
    for k, moments in enumerate(lag_moments(time, mag, err, edges).T):
        inside = (lag > edges[k]) & (lag <= edges[k + 1])
        expected = [inside.sum(), *((weight * change**power)[inside].sum() for power in (0, 2, 3))]
        np.testing.assert_allclose(moments, expected, rtol=1e-8)
    phasors = np.exp(2j * np.pi * np.outer(1e-4 * np.arange(1, 901), time))
    np.testing.assert_allclose(
        fourier_power(time, mag, 1e-4, 900), abs(phasors @ mag) ** 2, rtol=1e-7
    )


def test_features_keep_the_definitions_that_stored_models_were_trained_on():
    """The values are from a version in plain NumPy. The curve has pairs of epochs and a spike."""
    expected = json.loads(Path(__file__).with_name("features_of_version_2.json").read_text())
    n = np.arange(240)
    time = 58000 + 9.1 * (n // 2) + 4 * np.sin(n // 2) + 0.03 * (n % 2)
    mag = 19 + 0.2 * np.sin(time / 170) + 0.08 * np.sin(n**2) - 1.5 * (n // 2 == 40)
    row = sky_table([RawCurve("a", time, mag, 0.05 + 0.02 * np.cos(n))]).iloc[0]
    assert row[list(expected)].to_dict() == pytest.approx(expected, abs=1e-6)


@given(walks, st.integers(-5000, 5000), st.floats(-8, 8))
def test_features_ignore_date_brightness_and_order(curve, days, mags):
    raw = RawCurve("a", *curve.arrays)
    moved = RawCurve("b", raw.time[::-1] + days, raw.mag[::-1] + mags, raw.mag_err[::-1])
    first, second = sky_table([raw, moved])[list(SKY_FEATURES)].to_numpy()
    np.testing.assert_allclose(first, second, atol=1e-4, rtol=1e-4)


def test_bands_that_move_together_correlate_and_a_bad_band_is_passed_over():
    red = RawCurve("a", *walk(1).arrays, band="r")
    noise = np.random.default_rng(0).normal(0, red.mag_err)
    together, apart = (
        replace(red, band="g", mag=0.5 + mag + noise) for mag in (red.mag, red.mag[::-1])
    )
    rows = [sky_table([green, red]).iloc[0] for green in (together, apart, RawCurve("a", band="g"))]
    assert rows[0]["band_correlation"] > 0.9 > 0.4 > rows[1]["band_correlation"]
    assert rows[0]["colour"] == pytest.approx(0.5, abs=0.03)
    assert rows[2].equals(sky_table([red]).iloc[0])


def test_every_object_keeps_its_row():
    assert sky_table(awkward_curves())["status"].tolist() == [raw.id for raw in awkward_curves()]
