"""`classify` with the bundled model, on simulated skies whose truth is known."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.zero_point_steps import (
    Step,
    find_steps,
    with_steps,
    without_steps,
)
from qsosift.classifier.duplicates import fingerprints
from qsosift.classifier.folds import assign_folds
from qsosift.classifier.model_file import BUNDLED
from qsosift.classifier.purity import expected_purity
from qsosift.classifier.training_set import augmentation, mocks
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.io.lightcurves import read_curves
from qsosift.simulate.contaminants import walk
from tests.samples import long_table, seasonal_times

CASES = Path(__file__).parents[1] / "io/cases"


def sky(seed=0, epochs=150, error=0.03, **counts):
    """Ids start with the kind. "drifting" sources are constant, but badly calibrated."""
    rng, curves = np.random.default_rng(seed), []
    signals = {
        "qso": lambda time, rng: walk(time, 300, 0.2, rng),
        "drifting": lambda time, rng: walk(time, 400, 0.6 * error, rng),
    }
    for kind, count in counts.items():
        for number in range(count):
            time, level = seasonal_times(rng, epochs), rng.uniform(17, 20)
            signal = signals.get(kind) or mocks.CONTAMINANTS[kind][0]
            mag = signal(time, rng) + rng.normal(level, error, epochs)
            curves.append(RawCurve(f"{kind}_{number}", time, mag, np.full(epochs, error)))
    return curves


def selected(table):
    return (table["p_qso"] > 0.5).groupby(table["id"].str.rpartition("_")[0]).mean()


def test_the_bundled_model_is_small_and_credits_its_data():
    assert BUNDLED.stat().st_size < 3e6
    assert "Drake" in qsosift.load_model().provenance["credits"]["crts"]


def test_contaminants_are_rejected_and_named():
    kinds = ("constant", "periodic", "cataclysmic", "supernova", "flare")
    table = qsosift.classify(long_table(sky(qso=40, **dict.fromkeys(kinds, 30))))
    assert selected(table)["qso"] > 0.9
    assert selected(table).drop("qso").max() <= 0.1
    named = table["likeliest_other"] == table["id"].str.rpartition("_")[0]
    assert named[table["id"].str.startswith(("constant", "periodic", "supernova"))].mean() > 0.7


def test_shuffled_quasars_are_not_quasars_and_one_curve_gives_the_same():
    quasars, rng = sky(qso=40), np.random.default_rng(0)
    shuffled = [augmentation.shuffled([raw], rng)[0] for raw in quasars]
    assert not selected(qsosift.classify(long_table(shuffled))).any()
    among, alone = (
        qsosift.classify(long_table(some))["p_qso"][0] for some in (quasars, quasars[:1])
    )
    assert among == alone


def test_adapting_rejects_a_surveys_own_drifts():
    frame = long_table(sky(epochs=300, error=0.06, qso=20, drifting=100, constant=200))
    plain, adapted = qsosift.classify(frame, no_adapt=True), qsosift.classify(frame)
    assert adapted.attrs["summary"]["adapted"] > plain.attrs["summary"]["adapted"]
    assert selected(adapted)["drifting"] < 0.9 * selected(plain)["drifting"]
    assert selected(adapted)["qso"] >= 0.9
    assert (plain["p_qso"] - adapted["p_qso"]).between(0, 0.25).all()


@pytest.mark.parametrize("quasars", [15, 150])
def test_the_prior_is_estimated_and_the_summary_is_true(quasars):
    frame = long_table(sky(epochs=80, qso=quasars, constant=200 - quasars, periodic=100))
    table = qsosift.classify(frame, prior="auto")
    summary, chosen = table.attrs["summary"], table.loc[table["p_qso"] > 0.5, "id"]
    low, high = summary["share_interval"]
    assert low < quasars / 300 < high
    assert 1 / 1.5 < summary["prior"] / (quasars / 300) < 1.5
    assert summary["selected"] == len(chosen)
    # Simulated stars are cleaner than the real ones that calibrate the model.
    assert 0.45 < summary["expected_purity"] <= chosen.str.startswith("qso").mean()
    assert len(summary["completeness"]) == 5
    assert all(row["selected"] > 0.6 for row in summary["completeness"])


def test_constant_sources_in_six_sparse_bands_are_not_selected():
    table = qsosift.classify(CASES / "noise_six_bands.csv")
    summary = table.attrs["summary"]
    assert summary["selected"] <= 2
    assert table["p_qso"].mean() < 0.4
    assert (summary["expected_purity"] or 0) < 0.15
    assert 0 <= summary["false_alarm_rate"] < 0.05


def test_what_thin_curves_cannot_tell_is_none_and_says_why(caplog):
    caplog.set_level("INFO", "qsosift")
    frame = long_table(sky(epochs=12, error=0.4, qso=10, constant=90))
    summary = qsosift.classify(frame).attrs["summary"]
    assert summary["estimated_share"] is summary["expected_purity"] is None
    assert summary["why_unknown"] in caplog.text


def test_a_small_prior_says_what_a_lower_cut_would_give():
    with pytest.warns(qsosift.InputWarning, match="would select .* at a purity of"):
        table = qsosift.classify(long_table(sky(qso=10, constant=60)), prior=1e-5)
    summary = table.attrs["summary"]
    lowest = summary["lower_cuts"][-1]
    assert summary["selected"] == 0
    assert lowest["selected"] == (table["p_qso"] > lowest["p_qso"]).sum() >= 9


def test_a_handful_of_selected_sources_get_no_purity():
    summary = qsosift.classify(long_table(sky(qso=2, constant=60))).attrs["summary"]
    assert 0 < summary["selected"] < 5
    assert summary["expected_purity"] is None
    assert "selected sources" in summary["why_unknown"]


def test_false_alarms_bound_the_purity():
    known = CalibratedModel(qsosift.load_model(), share=0.3)
    noisy = replace(known, shuffled_odds=np.linspace(-8, 2, 1000))
    claims = [expected_purity(each, 0.5, 400, 390.0, 1000) for each in (known, noisy)]
    assert claims == pytest.approx([0.97, 0.49], abs=0.01)


def test_completeness_falls_where_the_errors_hide_quasars():
    rows = [
        qsosift.classify(long_table(sky(error=e, constant=5))).attrs["summary"] for e in (0.02, 1.5)
    ]
    clear, hidden = (np.mean([part["selected"] for part in row["completeness"]]) for row in rows)
    assert clear > 0.9 > 0.3 > hidden


def test_a_numeric_prior_scales_the_odds():
    frame = long_table(sky(qso=2, constant=2))
    even, rare = (qsosift.classify(frame, prior=prior)["p_qso"] for prior in (None, 0.1))
    assert (rare / (1 - rare)).tolist() == pytest.approx((even / (1 - even) / 9).tolist())
    with pytest.raises(qsosift.InputError, match="between 0 and 1"):
        qsosift.classify(frame, prior=5)


@pytest.mark.filterwarnings("error:--colour")
@pytest.mark.parametrize("survey", ["", "ZTF_"])
def test_colour_counts_only_when_asked_for(survey):
    red = long_table(sky(qso=1)).assign(band=f"{survey}r")
    frames = [
        pd.concat([red, red.assign(band=f"{survey}g", mag=red["mag"] + colour)])
        for colour in (0.25, 2.0)
    ]
    blue, young = (
        [qsosift.classify(f, colour=c)["p_qso"][0] for c in (False, True)] for f in frames
    )
    assert blue[0] == pytest.approx(young[0]) == pytest.approx(blue[1])
    assert young[1] < young[0]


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
    assert find_steps(sky(seed, qso=10 + 60 * seed, constant=20, supernova=5)) == []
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


def test_a_baseline_of_weeks_is_not_trusted():
    with pytest.warns(
        qsosift.InputWarning, match="80 objects with a baseline .* trusted: .+, \\.\\.\\."
    ):
        assert qsosift.classify(CASES / "baseline_33_days.csv")["unfamiliar"].all()


def test_the_report_opens_offline_and_escapes_ids(tmp_path):
    curves = sky(qso=2, constant=3)
    curves[0] = replace(curves[0], id="<script>")
    qsosift.classify(long_table(curves), report=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert re.findall(r'src="(\w+):', page) == ["data"] * 2
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "Selected 2 of 5" in page


def test_one_source_under_two_ids_stays_in_one_fold():
    curves = sky(qso=30)
    twins = [
        replace(c, id=f"twin {c.id}", time=c.time[9:], mag=c.mag[9:], mag_err=c.mag_err[9:])
        for c in curves
    ]
    catalog = pd.DataFrame({"id": [raw.id for raw in curves + twins], "class": "qso"})
    placed = catalog.assign(ra=np.tile(np.arange(30.0), 2), dec=np.repeat([0, 1e-4], 30))
    for folds in (
        assign_folds(catalog, 5, 0, fingerprints(curves + twins)),
        assign_folds(placed, 5, 0),
    ):
        assert (folds[:30] == folds[30:]).all()
        assert len(set(folds)) == 5


def test_training_on_meaningless_labels_of_twins_scores_at_chance():
    curves = sky(epochs=40, qso=60)
    frame = long_table(replace(raw, id=f"{raw.id}{end}") for raw in curves for end in "ab")
    catalog = pd.DataFrame({"id": frame["id"].unique(), "class": np.repeat(["qso", "star"], 60)})
    config = {"folds": 4, "selector": {"mock_pairs": 50, "trees": 60, "mock_weight": 0.05}}
    assert qsosift.train(frame, catalog, config=config).scores["balanced_accuracy"] < 0.7
