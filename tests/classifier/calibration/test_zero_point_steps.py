import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift.classifier.calibration.zero_point_steps import (
    Step,
    find_steps,
    with_steps,
    without_steps,
)
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.io.lightcurves import read_curves
from tests.classifier.inputs import CASES, selected, simulated_curves


def test_a_shared_step_is_named_and_taken_out():
    with pytest.warns(qsosift.InputWarning, match="step by") as caught:
        table = qsosift.classify(CASES / "zero_point_step.csv")
    rows = pd.read_csv(CASES / "zero_point_step.csv").query("not id.str.startswith('q')")
    level = rows["mag"] - rows.groupby("id")["mag"].transform("mean")
    truth = (
        rows["time"]
        .sort_values()
        .iloc[level[rows["time"].sort_values().index].cumsum().abs().argmax()]
    )
    assert float(re.search(r"MJD ([\d.]+)", str(caught[0].message))[1]) == pytest.approx(
        truth, abs=10
    )
    assert (table.loc[table["id"].isin(rows["id"]), "p_qso"] > 0.5).sum() <= 2
    assert selected(table)["q"] > 0.9
    assert table["unfamiliar"].all()


@pytest.mark.parametrize("seed", range(4))
def test_independent_sources_show_no_step(seed):
    assert find_steps(simulated_curves(seed, qso=10 + 60 * seed, constant=20, supernova=5)) == []
    assert find_steps(read_curves([CASES / "errors_underquoted.csv"])) == []


def test_a_step_that_is_put_into_a_simulated_curve_comes_out_again():
    time = 2_458_000 + 5.0 * np.arange(200)
    raw = RawCurve("a", time, np.random.default_rng(0).normal(19, 0.1, 200), np.full(200, 0.1))
    steps = [Step("", 58_400.0, 0.05, 1.0), Step("g", 58_600.0, 1.0, 1.0)]
    stepped = with_steps(raw, steps)
    np.testing.assert_allclose(stepped.mag - raw.mag, 0.05 * (np.arange(200) > 80), atol=1e-12)
    level, _ = without_steps(Curve(time, stepped.mag, raw.mag_err), "", steps)
    np.testing.assert_allclose(level.mag, raw.mag)


def test_a_few_bad_weeks_are_no_step():
    rng, time = np.random.default_rng(0), 58000.0 + np.arange(500)
    offset = 0.1 * ((time > 58200) & (time < 58220))
    curves = [RawCurve(str(n), time, rng.normal(offset, 0.03), time * 0 + 0.03) for n in range(30)]
    assert find_steps(curves) == []
    (step,) = find_steps(replace(raw, mag=raw.mag + 0.08 * (time > 58400)) for raw in curves)
    assert (step.time, step.size) == pytest.approx((58400.5, 0.08), abs=0.015)
