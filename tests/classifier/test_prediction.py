"""`classify` with the bundled model, on simulated curves whose truth is known."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift.classifier.model_file import BUNDLED
from qsosift.classifier.training_set import augmentation
from tests.classifier.inputs import CASES, selected, simulated_curves
from tests.samples import long_table


def test_the_bundled_model_is_small_and_credits_its_data():
    assert BUNDLED.stat().st_size < 3e6
    assert "Drake" in qsosift.load_model().provenance["credits"]["crts"]


def test_contaminants_are_rejected_and_named():
    kinds = ("constant", "periodic", "cataclysmic", "supernova", "flare")
    table = qsosift.classify(long_table(simulated_curves(qso=40, **dict.fromkeys(kinds, 30))))
    assert selected(table)["qso"] > 0.9
    assert selected(table).drop("qso").max() <= 0.1
    named = table["likeliest_other"] == table["id"].str.rpartition("_")[0]
    assert named[table["id"].str.startswith(("constant", "periodic", "supernova"))].mean() > 0.7


def test_shuffled_quasars_are_not_quasars_and_one_curve_gives_the_same():
    quasars, rng = simulated_curves(qso=40), np.random.default_rng(0)
    shuffled = [augmentation.shuffled([raw], rng)[0] for raw in quasars]
    assert not selected(qsosift.classify(long_table(shuffled))).any()
    among, alone = (
        qsosift.classify(long_table(some))["p_qso"][0] for some in (quasars, quasars[:1])
    )
    assert among == alone


def test_adapting_rejects_a_surveys_own_drifts():
    frame = long_table(simulated_curves(epochs=300, error=0.06, qso=20, drifting=100, constant=200))
    plain, adapted = qsosift.classify(frame, no_adapt=True), qsosift.classify(frame)
    assert adapted.attrs["summary"]["adapted"] > plain.attrs["summary"]["adapted"]
    assert selected(adapted)["drifting"] < 0.9 * selected(plain)["drifting"]
    assert selected(adapted)["qso"] >= 0.9
    assert (plain["p_qso"] - adapted["p_qso"]).between(0, 0.25).all()


@pytest.mark.parametrize("quasars", [15, 150])
def test_the_prior_is_estimated_and_the_summary_is_true(quasars):
    frame = long_table(
        simulated_curves(epochs=80, qso=quasars, constant=200 - quasars, periodic=100)
    )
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
    frame = long_table(simulated_curves(epochs=12, error=0.4, qso=10, constant=90))
    summary = qsosift.classify(frame).attrs["summary"]
    assert summary["estimated_share"] is summary["expected_purity"] is None
    assert summary["why_unknown"] in caplog.text


def test_a_small_prior_says_what_a_lower_cut_would_give():
    with pytest.warns(qsosift.InputWarning, match="would select .* at a purity of"):
        table = qsosift.classify(long_table(simulated_curves(qso=10, constant=60)), prior=1e-5)
    summary = table.attrs["summary"]
    lowest = summary["lower_cuts"][-1]
    assert summary["selected"] == 0
    assert lowest["selected"] == (table["p_qso"] > lowest["p_qso"]).sum() >= 9


def test_completeness_falls_where_the_errors_hide_quasars():
    rows = [
        qsosift.classify(long_table(simulated_curves(error=e, constant=5))).attrs["summary"]
        for e in (0.02, 1.5)
    ]
    clear, hidden = (np.mean([part["selected"] for part in row["completeness"]]) for row in rows)
    assert clear > 0.9 > 0.3 > hidden


def test_a_numeric_prior_scales_the_odds():
    frame = long_table(simulated_curves(qso=2, constant=2))
    even, rare = (qsosift.classify(frame, prior=prior)["p_qso"] for prior in (None, 0.1))
    assert (rare / (1 - rare)).tolist() == pytest.approx((even / (1 - even) / 9).tolist())
    with pytest.raises(qsosift.InputError, match="between 0 and 1"):
        qsosift.classify(frame, prior=5)


@pytest.mark.filterwarnings("error:--colour")
@pytest.mark.parametrize("survey", ["", "ZTF_"])
def test_colour_counts_only_when_asked_for(survey):
    red = long_table(simulated_curves(qso=1)).assign(band=f"{survey}r")
    frames = [
        pd.concat([red, red.assign(band=f"{survey}g", mag=red["mag"] + colour)])
        for colour in (0.25, 2.0)
    ]
    blue, young = (
        [qsosift.classify(f, colour=c)["p_qso"][0] for c in (False, True)] for f in frames
    )
    assert blue[0] == pytest.approx(young[0]) == pytest.approx(blue[1])
    assert young[1] < young[0]


def test_a_baseline_of_weeks_is_not_trusted():
    with pytest.warns(
        qsosift.InputWarning, match="80 objects with a baseline .* trusted: .+, \\.\\.\\."
    ):
        assert qsosift.classify(CASES / "baseline_33_days.csv")["unfamiliar"].all()


def test_the_report_opens_offline_and_escapes_ids(tmp_path):
    curves = simulated_curves(qso=2, constant=3)
    curves[0] = replace(curves[0], id="<script>")
    qsosift.classify(long_table(curves), report=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert re.findall(r'src="(\w+):', page) == ["data"] * 2
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "Selected 2 of 5" in page
