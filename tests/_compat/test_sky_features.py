"""The `sky` features keep their definitions, and ignore what they must."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qsosift._compat.features.sky import SKY_FEATURES, sky_table
from qsosift.curves.raw import RawCurve
from tests.samples import awkward_curves, walk, walks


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
