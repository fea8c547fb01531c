"""The timescale test in small simulated surveys whose truth is known."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import qsosift
from benchmarks.curves import simulated_curve
from benchmarks.timescale_scenarios import CONFIG, SCENARIOS, Scenario
from qsosift.cli.main import main
from qsosift.curves.nights import night_numbers
from qsosift.io.files import as_plain
from qsosift.io.picking import long_table
from qsosift.population.timescale.analysis import analyse_curves, analyse_measurements
from qsosift.population.timescale.noise_budget import pooled_factor2, with_excesses
from qsosift.population.timescale.null_mocks import null_curves
from qsosift.population.timescale.object_measurements import measure_objects
from qsosift.population.timescale.sample_selection import make_plan
from qsosift.settings.config import Config

QUICK = Config(timescales={"bootstrap": 20}, noise={"branch": {"bootstrap": 50, "mocks": 1}})
NAMES = list(SCENARIOS)


@pytest.fixture(scope="module")
def samplings():
    return [simulated_curve(seed, 250) for seed in range(0, 40, 2)]


def analyse(scenario, samplings, size=120):
    return analyse_curves(*scenario.draw(samplings, size, seed=1), QUICK, 1, None)


@pytest.mark.parametrize("name", [*NAMES[:5], *NAMES[-2:]])
def test_each_scenario_gets_its_verdict(name, samplings):
    result = analyse(SCENARIOS[name], samplings, 120 if len(SCENARIOS[name].bands) == 1 else 250)
    assert result["verdict"] == SCENARIOS[name].verdict, result["reasons"]
    assert ("would_settle_it" in result) == (result["verdict"] == "cannot tell")


def test_the_noise_and_the_variability_are_measured_at_their_true_sizes(samplings):
    result = analyse(Scenario("intrinsic", noise=1.5, nightly_variability=0.12), samplings)
    assert result["scatter_over_quoted"]["quasars"] == pytest.approx(1.5, rel=0.08)
    assert np.sqrt(result["unexplained"]["unexplained"]) == pytest.approx(0.12, rel=0.1)


def test_what_remains_without_the_noise_is_the_quasars_own_curve(samplings):
    curves = analyse(Scenario("noise", noise=1.5), samplings)["mean_curves"]
    left = (curves["remains"] - curves["car1"]) / curves["observed"]
    assert np.abs(left[:4]).max() < 0.1


def test_the_null_mocks_lose_the_effect(samplings):
    curves, catalog = SCENARIOS[NAMES[2]].draw(samplings, 80, seed=1)
    plan = make_plan(catalog, {"r": 1}, QUICK)
    tables = measure_objects(null_curves(curves, plan, CONFIG), plan, QUICK)
    assert analyse_measurements(*tables, catalog, plan, QUICK)["verdict"] == "noise"


def test_chunks_in_any_order_give_the_same_answer_and_subclasses_their_own(samplings):
    quiet, catalog = Scenario("noise").draw(samplings, 100, seed=1)
    fast, _ = Scenario("intrinsic", nightly_variability=0.2).draw(samplings, 100, seed=2)
    curves = fast[:40] + quiet[40:]
    catalog.loc[:99, "subclass"] = ["fast"] * 40 + ["quiet"] * 60
    plan = make_plan(catalog, {"r": 1}, QUICK)
    parts = [measure_objects(curves[k::3], plan, QUICK) for k in (2, 0, 1)]
    tables = (pd.concat(part, ignore_index=True) for part in zip(*parts, strict=True))
    result = as_plain(analyse_measurements(*tables, catalog, plan, QUICK))
    assert result == as_plain(analyse_curves(curves, catalog, QUICK, 1, None))
    verdicts = {name: part["verdict"] for name, part in result["subclasses"].items()}
    assert verdicts == {"fast": "intrinsic", "quiet": "noise"}


def test_the_command_gives_what_the_function_does_without_redshifts(samplings, tmp_path):
    curves, catalog = Scenario("noise").draw(samplings, 30, seed=1)
    files = [str(tmp_path / name) for name in ("curves.csv", "catalog.csv", "figure.png")]
    long_table(curves).to_csv(files[0], index=False)
    catalog[["id", "class"]].to_csv(files[1], index=False)
    options = ["--catalog", files[1], "--figure", files[2], "--jobs", "1"]
    done = CliRunner().invoke(main, ["timescale", files[0], *options])
    assert done.exit_code == 0, done.output
    result = json.loads(done.stdout)
    assert result == qsosift.timescale(files[0], files[1], jobs=1)
    assert result["frame"] == "observed"
    assert "observed frame" in result["reasons"]
    assert (tmp_path / "figure.png").stat().st_size


def test_a_catalogue_far_larger_than_the_curves_does_not_thin_the_sample(samplings):
    curves, catalog = Scenario("noise").draw(samplings, 30, seed=1)
    others = pd.DataFrame(
        {"id": [f"x{k}" for k in range(2000)], "class": ["qso", "control"] * 1000}
    )
    config = {"timescales": {"bootstrap": 20}}
    config["noise"] = {"max_quasars": 40, "branch": {"max_controls": 40, "mocks": 1}}
    listed = pd.concat([catalog, others])
    sample = qsosift.timescale(long_table(curves), listed, config=config, jobs=1)["sample"]
    assert (sample["measured"], sample["controls"]) == (30, 30)


def test_a_few_objects_repeated_nights_do_not_speak_for_the_sample():
    repeats = np.where(np.arange(1000) < 300, 1.0, 0.0)
    columns = {"scatter": 4 * repeats, "quoted_scatter": repeats, "jump": 2.0, "quoted_jump": 1.0}
    objects = pd.DataFrame({"repeats": repeats, **columns})
    assert pooled_factor2(objects) is None
    assert set(pd.concat(with_excesses(objects, objects))["excess"]) == {1.0}


@pytest.mark.parametrize("lacking", ["qso", "control"])
def test_noise_is_counted_once_where_only_one_class_repeats_its_nights(lacking, samplings):
    single = [
        curve.select(np.diff(night_numbers(curve.time), prepend=-1) > 0) for curve in samplings
    ]
    scenario = Scenario("noise", noise=2.0)
    (repeated, catalog), (once, _) = (
        scenario.draw(each, 120, seed=1) for each in (samplings, single)
    )
    curves = np.where(catalog["class"] == lacking, once, repeated).tolist()
    result = analyse_curves(curves, catalog, QUICK, 1, None)
    assert result["measurements"]["controls"]["value"] == pytest.approx(0, abs=0.2)
    assert result["verdict"] != "intrinsic"
    factors = result["scatter_over_quoted"]
    assert factors["quasars" if lacking == "qso" else "controls"] is None


def test_a_sample_too_small_to_draw_keeps_its_result(tmp_path):
    curves, catalog = qsosift.simulate_survey(quasars=3, stars=0, controls=0)
    with pytest.warns(qsosift.InputWarning, match="nothing to draw"):
        result = qsosift.timescale(curves, catalog, figure=tmp_path / "evidence.png", jobs=1)
    assert result["verdict"] == "cannot tell"
    assert not (tmp_path / "evidence.png").exists()
