"""Simulated surveys whose truth is known, from light curves to the verdict."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.curves import simulated_curve
from benchmarks.timescale_scenarios import Scenario
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.graham2014.secondary_diagnostic import analysis
from qsosift.graham2014.secondary_diagnostic.analysis import analyse_diagnostic
from qsosift.graham2014.secondary_diagnostic.findings import judge
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.graham2014.secondary_diagnostic.object_measurements import (
    choose_quasars,
    measure_quasars,
)
from qsosift.io.files import write_json
from qsosift.settings.config import Config
from qsosift.simulate.published_car1 import observed_parameters

CONFIG = Config(
    noise={"mocks_per_quasar": 1, "bootstrap": 20, "trial_quasars": 20, "scales_per_octave": 1}
)


@pytest.fixture
def error_trend_only(monkeypatch):
    """The findings read no other trend, and each trend has its own seed."""
    monkeypatch.setattr(analysis, "PROPERTIES", ("median_err",))
    monkeypatch.setattr(analysis.Curves, "luminosity", lambda *_: {})


def simulate(count, factor=1.0, broken=False):
    rng, curves, rows = np.random.default_rng(5), [], []
    for k in range(count):
        time = np.sort(rng.choice(2000, 200, replace=False)).astype(float)
        redshift, error = rng.uniform(0.5, 2), rng.uniform(0.03, 0.09)
        sampling = Curve(time, np.full(200, 18.0), np.full(200, error))
        model = Model(*observed_parameters(CONFIG.mocks, redshift), factor)
        curve = (
            model.draw_with_break(sampling, redshift, CONFIG.noise.alternative, rng)
            if broken
            else model.draw(sampling, rng)
        )
        curves.append(RawCurve(f"q{k}", *curve.arrays))
        rows.append({"id": f"q{k}", "redshift": redshift, "median_err": error})
    fixed = {"class": "qso", "in_sample": True, "median_mag": 18.0, "abs_mag": -25.5}
    return curves, pd.DataFrame(rows).assign(**fixed)


def analyse(curves, samples, chunk=1000, limit=1000, is_crts=False):
    chosen = choose_quasars(samples, limit, CONFIG.seed)
    parts = [
        measure_quasars(curves[start : start + chunk], chosen, CONFIG, is_crts=is_crts)
        for start in range(0, len(curves), chunk)
    ]
    return analyse_diagnostic(chosen, *map(pd.concat, zip(*parts, strict=True)), CONFIG)


def test_understated_errors_are_called_noise_and_measured(error_trend_only):
    result = analyse(*simulate(100, factor=1.4))
    assert result["verdict"] == "noise"
    assert result["error_factor"]["median"] == pytest.approx(1.4, rel=0.04)
    turns = {name: curve["minimum"]["days"] for name, curve in result["curves"].items()}
    assert turns["own_quoted"] < turns["own_fitted"]
    assert not any("suberlak" in name for name in turns)
    # At short scales, the quoted errors leave half of the noise behind and the fitted ones none.
    left = {
        key: curves["quasars"]["variance"][1] for key, curves in result["noise_subtracted"].items()
    }
    assert abs(left["fitted"]) < 0.4 * left["quoted"]


def test_the_papers_break_is_called_intrinsic(error_trend_only):
    result = analyse(*simulate(250, broken=True))
    assert result["verdict"] == "intrinsic"
    test = result["excess_test"]
    assert test["excess"]["value"] == pytest.approx(test["break_excess"]["value"], rel=0.3)


def test_errors_beyond_the_fitted_range_are_not_called_intrinsic(error_trend_only):
    result = analyse(*simulate(60, factor=4.0))
    assert (result["findings"]["sign"], result["verdict"]) == ("excess", "cannot tell")
    assert "larger errors might explain" in result["reasons"]


@pytest.mark.parametrize("with_redshift", [0, 3])
def test_too_few_redshifts_give_a_reason(with_redshift):
    curves, samples = simulate(25)
    samples.loc[with_redshift:, "redshift"] = np.nan
    result = analyse(curves, samples)
    assert result["verdict"] == "cannot tell"
    assert f"has {with_redshift}." in result["reasons"]


def test_order_chunks_and_a_bad_object_change_nothing(tmp_path):
    curves, samples = simulate(26)
    bad = int(choose_quasars(samples, 22, CONFIG.seed)["id"][0][1:])
    curves[bad] = RawCurve(f"q{bad}")
    write_json(tmp_path / "a", analyse(curves, samples, limit=22, is_crts=True))
    write_json(tmp_path / "b", analyse(curves[::-1], samples[::-1], 7, limit=22, is_crts=True))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    result = json.loads((tmp_path / "a").read_text())
    assert (result["noise_sample"]["chosen"], result["noise_sample"]["tested"]) == (22, 21)
    assert "own_suberlak" in result["curves"]


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({}, "noise"),
        ({"excess": -0.1}, "noise"),
        ({"power": 0.5}, "cannot tell"),
        ({"mock_turn": 3.0}, "cannot tell"),
        ({"shift": 0.0}, "cannot tell"),
        ({"excess": 0.1}, "cannot tell"),
        ({"excess": 0.2}, "cannot tell"),
        ({"excess": 0.2, "shift": 0.0}, "intrinsic"),
    ],
)
def test_each_condition_of_the_rule_matters(change, verdict):
    given = {"excess": 0.0, "power": 1.0, "mock_turn": 5.0, "shift": 1.0} | change
    excess = {
        "value": given["excess"],
        "low": given["excess"] - 0.02,
        "high": given["excess"] + 0.02,
    }
    test = {
        "quasars": 100,
        "excess": excess,
        "free_error_excess": excess,
        "break_excess": {"value": 0.2},
        "power": {"value": given["power"]},
    }
    turns = {
        name: {"minimum": {"status": "found", "log_tau": x, "days": 2**x, "log_tau_err": 0.1}}
        for name, x in (("quasars", 5.0), ("own_fitted", given["mock_turn"]), ("paper_fitted", 7.0))
    }
    trends = {
        name: {"shift": shift, "shift_err": 0.1}
        for name, shift in (("quasars", given["shift"]), ("own_fitted", 1.0))
    }
    assert judge(test, turns, trends, CONFIG.noise)["verdict"] == verdict


def test_errors_that_a_night_shares_are_not_subtracted_from_single_exposures(error_trend_only):
    samplings = [simulated_curve(seed) for seed in range(0, 20, 2)]
    curves, catalog = Scenario("noise", nightly_errors=0.1, has_controls=False).draw(
        samplings, 40, 0
    )
    samples = catalog.assign(in_sample=True, median_mag=18.0, median_err=0.1, abs_mag=-25.5)
    result = analyse(curves, samples)
    assert result["error_factor"]["median"] > 1.4
    left = {
        key: curves["quasars"]["variance"] for key, curves in result["noise_subtracted"].items()
    }
    assert left["fitted"][1:4] == pytest.approx(left["quoted"][1:4], rel=0.25)
