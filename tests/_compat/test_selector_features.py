from dataclasses import replace

import numpy as np
import pytest
from astropy.timeseries import LombScargle
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from qsosift._compat.classifying import Recipe
from qsosift._compat.features.periodogram import best_periods, fourier_amplitude, sinusoid_power
from qsosift._compat.features.red_noise import likelihood_grid
from qsosift._compat.features.selector import FEATURES, variability_features
from qsosift._compat.features.visits import average_visits
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.simulate.observing import CADENCES
from qsosift.simulate.random_walk import car1_signal


def observe(signal, seed=0, noise=0.05, quoted=0.05):
    rng = np.random.default_rng(seed)
    time = CADENCES["crts"].times(rng)
    mag = 18 + signal(time, rng) + rng.normal(0, noise, len(time))
    return Curve(time, mag, quoted * rng.uniform(0.9, 1.1, len(time)))


def quasar(time, rng):
    return car1_signal(time, 250, 2 * 0.2**2 / 250, rng)


def constant(time, rng):
    return 0 * time


def sinusoid(period):
    return lambda time, rng: 0.3 * np.sin(2 * np.pi * time / period)


def features(curve):
    return dict(zip(FEATURES, variability_features(curve), strict=True))


def typical(name, signal, **options):
    return np.median([features(observe(signal, seed, **options))[name] for seed in range(15)])


def test_sinusoid_power_equals_astropys():
    visits, frequency = average_visits(observe(quasar)), np.geomspace(1e-3, 7, 200)
    periodogram = LombScargle(visits.time, visits.mag, visits.weight**-0.5)
    expected = periodogram.power(frequency, method="slow")
    assert sinusoid_power(visits, frequency) == pytest.approx(expected, abs=1e-9)


def test_the_scan_equals_a_direct_sum():
    visits, step, count = average_visits(observe(sinusoid(0.6))), 7e-4, 10_000
    waves = np.exp(2j * np.pi * np.outer(step * np.arange(count), visits.time))
    expected = np.abs(waves @ (visits.weight * visits.mag))
    assert fourier_amplitude(visits, step, count) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("period", [0.17, 0.31, 0.57, 3.3, 47.0, 230.0])
def test_periods_are_recovered(period):
    curve = observe(sinusoid(period))
    fast, slow = best_periods(average_visits(curve))
    peak = fast if period < 20 else slow
    assert peak.frequency == pytest.approx(1 / period, abs=0.2 / curve.span)
    assert peak.power > 0.9


def test_red_noise_likelihood_equals_the_dense_one():
    visits = average_visits(observe(quasar))
    noise, taus, ratios = 1 / visits.weight, np.array([2.0, 700]), np.array([0, 3.0, 1000])
    found = likelihood_grid(visits.time, visits.mag, noise, taus, ratios)
    lags, ones = abs(visits.time[:, None] - visits.time), np.ones(len(noise))
    for row, column in np.ndindex(2, 3):
        covariance = np.diag(noise) + ratios[column] * np.exp(-lags / taus[row])
        inverse = np.linalg.inv(covariance)
        residual = visits.mag - ones @ inverse @ visits.mag / inverse.sum()
        scale = residual @ inverse @ residual / (len(ones) - 1)
        terms = (len(ones) - 1) * np.log(scale), np.linalg.slogdet(covariance)[1]
        expected = -0.5 * (sum(terms) + np.log(inverse.sum()))
        assert [grid[row, column] for grid in found] == pytest.approx([expected, scale])


def test_red_noise_is_recovered_even_with_misquoted_errors():
    assert typical("red_log_tau", quasar, quoted=0.15) == pytest.approx(np.log10(250), abs=0.3)
    assert typical("red_log_rms", quasar, quoted=0.15) == pytest.approx(np.log10(0.2), abs=0.1)
    assert typical("white_excess", quasar, quoted=0.15) == pytest.approx(-np.log10(9), abs=0.15)
    assert typical("red_gain", constant, quoted=0.01) < 1 < 3 < typical("red_gain", quasar)


def test_wavelet_features_have_the_noise_removed():
    assert typical("wavelet_64d", constant) == pytest.approx(0, abs=0.3)
    excess = np.arcsinh((0.1**2 - 0.05**2) / 1e-3)
    assert typical("wavelet_64d", constant, noise=0.1) == pytest.approx(excess, abs=0.3)
    assert typical("wavelet_slope_raw", constant) == pytest.approx(-1, abs=0.2)
    assert typical("wavelet_slope_short", quasar) > 0.5


def test_variance_is_split_between_nights_and_seasons():
    assert average_visits(observe(quasar)).within == pytest.approx(0.05**2, rel=0.25)
    assert typical("night_to_season", quasar) < -0.7 < 0.7 < typical("night_to_season", constant)
    assert typical("season_share", sinusoid(0.57)) < 0.4 < 0.7 < typical("season_share", quasar)
    assert typical("von_neumann", constant) == pytest.approx(np.log10(2), abs=0.05)


def test_shape_features_equal_scipys():
    curve = observe(lambda time, rng: (time / 900) % 1)
    found, steps = features(curve), np.diff(average_visits(curve).mag)
    assert np.sinh(found["skewness"]) == pytest.approx(stats.skew(curve.mag))
    assert 10 ** found["kurtosis"] == pytest.approx(stats.kurtosis(curve.mag, fisher=False))
    assert np.sinh(found["rise_asymmetry"]) == pytest.approx(stats.skew(steps), abs=0.3)


def test_an_unbroken_run_is_cut_into_visits():
    time = np.arange(0, 3, 0.001)
    visits = average_visits(Curve(time, np.sin(time), np.full(len(time), 0.01)))
    assert len(visits.time) == 64


@given(
    seed=st.integers(0, 999),
    signal=st.sampled_from([quasar, constant, sinusoid(0.57)]),
    shift=st.sampled_from([0, -53000, 2_400_000.5]),
    offset=st.floats(-25, 10),
)
def test_features_ignore_time_shift_magnitude_offset_and_row_order(seed, signal, shift, offset):
    raw = RawCurve("a", *observe(signal, seed).arrays)
    order = np.random.default_rng(seed).permutation(len(raw.time))
    moved = RawCurve("b", raw.time[order] + shift, raw.mag[order] + offset, raw.mag_err[order])
    table = Recipe().measure([raw, moved])
    if table["car1_gain"].max() < 0.01:  # white noise leaves CAR(1) undetermined
        table[["car1_log_tau", "car1_log_sigma2"]] = 0
    first, second = table[list(FEATURES)].to_numpy()
    assert second == pytest.approx(first, abs=2e-3)


def test_awkward_curves_get_finite_features_or_a_status():
    days, errors = np.arange(40.0), np.full(40, 0.1)
    regular = RawCurve("regular", days, 18 + 0.1 * (days % 2), errors)
    curves = [
        regular,
        replace(regular, id="noiseless", mag=0.01 * days, mag_err=errors * 1e-6),
        replace(regular, id="one step", mag=18 + 0.1 * (days == 7)),
        replace(regular, id="two nights", time=days // 20 * 5 + days / 1000),
        replace(regular, id="equal visits", time=days // 2 + days % 2 / 1000),
        RawCurve("empty"),
    ]
    table = Recipe().measure(curves)
    assert table["status"].tolist() == ["ok", "ok", "ok", "too_few_visits", "constant", "empty"]
    always = [name for name in FEATURES if not name.startswith("night_")]
    assert np.isfinite(table.loc[:2, always]).all(axis=None)
