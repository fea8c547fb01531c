"""What the joint features must see, and what they must ignore."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qsosift.classifier.features import joint_fit
from qsosift.classifier.features.between_bands import correlation
from qsosift.classifier.features.joint import JOINT_FEATURES, joint_table
from qsosift.classifier.training_set.augmentation import SIX_BANDS, dealt_to_bands, in_two_fields
from qsosift.curves.bands import wavelength
from qsosift.curves.raw import RawCurve
from qsosift.ragged import Ragged
from tests.samples import awkward_curves, walk, walks


def features(*sources):
    return joint_table(sources)[list(JOINT_FEATURES)]


def fixed_sources():
    """Made without random numbers. The curve has pairs of epochs and a spike."""
    n = np.arange(240)
    time = 58000 + 9.1 * (n // 2) + 4 * np.sin(n // 2) + 0.03 * (n % 2) + 80 * (n // 60)
    mag = 19 + 0.2 * np.sin(time / 170) + 0.08 * np.sin(n**2) - 1.5 * (n // 2 == 40)
    red = RawCurve("a", time, mag, 0.05 + 0.02 * np.cos(n), band="r")
    green = RawCurve(
        "a",
        time[::3] + 0.1,
        1.2 * mag[::3] + 0.05 * np.cos(n[::3] ** 2),
        red.mag_err[::3],
        band="g",
    )
    return [red], [green, red]


def test_features_keep_the_definitions_that_stored_models_were_trained_on():
    expected = json.loads(Path(__file__).with_name("features_of_version_3.json").read_text())
    found = features(*fixed_sources())[list(expected)].to_numpy().T
    np.testing.assert_allclose(found, np.array(list(expected.values()), float), atol=1e-6)


@given(walks, st.integers(-5000, 5000), st.lists(st.floats(-8, 8), min_size=3, max_size=3))
def test_features_ignore_the_date_the_order_and_each_bands_zero_point(curve, days, zero_points):
    bands = dealt_to_bands(RawCurve("a", *curve.arrays), "gri", np.random.default_rng(0))
    moved = [
        replace(
            raw, time=raw.time[::-1] + days, mag=raw.mag[::-1] + shift, mag_err=raw.mag_err[::-1]
        )
        for raw, shift in zip(bands, zero_points, strict=False)
    ]
    if bands:
        np.testing.assert_allclose(*features(bands, moved[::-1]).to_numpy(), atol=1e-4, rtol=1e-4)


def test_an_offset_between_fields_is_not_variability():
    constant = RawCurve("a", *walk(sigma2=1e-12).arrays, band="r")
    level, offset = (in_two_fields(constant, x, np.random.default_rng(4)) for x in (0.0, 0.3))
    np.testing.assert_allclose(*features(level, offset).to_numpy(), atol=1e-6)


def test_sparse_bands_add_up_to_one_curve():
    rng = np.random.default_rng(0)
    curves = [RawCurve("a", *walk(seed, epochs=48).arrays, band="r") for seed in range(20)]
    whole = np.sinh(features(*([raw] for raw in curves))["red_gain"])
    dealt = np.sinh(features(*(dealt_to_bands(raw, SIX_BANDS, rng) for raw in curves))["red_gain"])
    assert 0.55 < dealt.median() / whole.median() < 1.1


def test_white_noise_in_six_bands_seldom_looks_red():
    rng, time = np.random.default_rng(0), np.sort(np.random.default_rng(1).uniform(0, 365, 48))
    noise = (RawCurve("a", time, rng.normal(20, 0.1, 48), np.full(48, 0.1)) for _ in range(300))
    gains = np.sinh(features(*(dealt_to_bands(raw, SIX_BANDS, rng) for raw in noise))["red_gain"])
    assert (gains > 2).mean() < 0.06


def test_bands_that_share_no_night_show_their_correlation_and_amplitudes():
    rng, signal = np.random.default_rng(0), RawCurve("a", *walk(1, epochs=300, error=0.01).arrays)
    green, red = dealt_to_bands(signal, "gr", rng)
    ratio = (wavelength("g") / wavelength("r")) ** -1.5
    rows = features(
        [replace(green, mag=ratio * green.mag), red], [replace(green, mag=green.mag[::-1]), red]
    )
    assert rows["band_correlation"][0] > 0.85 > 0.4 > rows["band_correlation"][1]
    assert rows["band_amplitude_ratio"][0] == pytest.approx(np.log10(ratio), abs=0.04)


def test_the_weighted_correlation_is_numpys():
    first, second, weight = np.random.default_rng(0).random((3, 30))
    covariance = np.cov(first[10:], second[10:], aweights=weight[10:])
    expected = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    assert correlation(Ragged([10, 20]), first, second, weight)[1] == pytest.approx(expected)


def test_a_sources_features_do_not_depend_on_those_measured_with_it():
    rng = np.random.default_rng(0)
    curves = [RawCurve(str(n), *walk(n, epochs=20 + 9 * n).arrays, band="r") for n in range(12)]
    sources = [
        dealt_to_bands(raw, SIX_BANDS[n % 3 : n % 7 + 3], rng) for n, raw in enumerate(curves)
    ]
    # Enough nights in two bands, and too few once those of one night are merged.
    few = RawCurve(
        "few", np.repeat([1.0, 5, 9, 20], 3) + np.tile([0, 0.01, 0.02], 4), *rng.random((2, 12))
    )
    sources += [
        [replace(few, band="g"), replace(few, band="r")],
        in_two_fields(curves[9], 0.1, rng),
    ]
    sources += [[raw] for raw in (*curves, *awkward_curves())]
    rng.shuffle(sources)
    together = joint_table(sources)
    alone = pd.concat((joint_table([source]) for source in sources), ignore_index=True)
    pd.testing.assert_frame_equal(together, alone, check_exact=True)
    assert together.set_index("id")["status"]["few"] == "too_few_visits"


def test_enough_epochs_on_too_few_nights_are_too_few_visits():
    time, rng = 58_000 + 9.0 * np.arange(5), np.random.default_rng(0)
    bands = [RawCurve("a", time, rng.normal(19, 0.1, 5), np.full(5, 0.1), band=x) for x in "gri"]
    assert joint_table([bands])["status"][0] == "too_few_visits"


def test_times_that_run_into_the_range_of_julian_dates_stay_in_order():
    sources = fixed_sources()
    moved = [[replace(raw, time=raw.time + 2_341_500) for raw in bands] for bands in sources]
    np.testing.assert_allclose(features(*moved), features(*sources), atol=1e-5)


def test_a_failed_computation_is_a_status_and_spares_the_next_source(monkeypatch):
    _, bands = fixed_sources()
    expected, grid, calls = joint_table([bands]), joint_fit.joint_grid, iter([np.nan, 1.0])
    monkeypatch.setattr(joint_fit, "joint_grid", lambda *given: next(calls) * grid(*given))
    failed, good = (row for _, row in joint_table([bands, bands]).iterrows())
    assert failed["status"] == "failed: FloatingPointError"
    assert failed[list(JOINT_FEATURES)].isna().all()
    assert good.equals(expected.iloc[0])


def test_a_bad_band_is_passed_over():
    (red,), _ = fixed_sources()
    flat = replace(red, band="i", mag=np.full(240, 19.0))
    rows = joint_table([[red], [RawCurve("a", band="g"), red, flat]])
    assert rows.iloc[0].equals(rows.iloc[1])


def test_every_source_keeps_its_row():
    table = joint_table([raw] for raw in awkward_curves())
    assert table["status"].tolist() == [raw.id for raw in awkward_curves()]
