import numpy as np
import pandas as pd
import pytest

from qsosift.graham2014.selection.colour_cuts import colour_verdicts
from qsosift.settings.selection import ColourSettings


def colours(w1, w2, w3=np.nan, limit=False):
    catalog = pd.DataFrame({"w1": [w1], "w2": w2, "w3": w3, "w3_limit": limit})
    return {cut: said[0] for cut, said in colour_verdicts(catalog, ColourSettings()).items()}


def test_a_red_source_passes_every_cut_and_a_star_none():
    assert set(colours(14.5, 13.4, 10.4).values()) == {"qso"}
    assert set(colours(12.0, 12.0, 11.9).values()) == {"not_qso"}


def test_reliable_cuts_tighten_toward_faint_sources():
    said = colours(16.9, 16.0)
    assert (said["assef_r75"], said["stern"], said["assef_c75"]) == ("not_qso", "not_qso", "qso")


def test_reliable_cuts_tighten_toward_bright_sources_too():
    said = colours(12.0, 11.0)
    assert (said["assef_r90"], said["assef_r75"], said["stern"]) == ("not_qso", "not_qso", "qso")


def test_missing_magnitudes_give_no_verdict():
    assert set(colours(np.nan, 13.4).values()) == {""}
    assert colours(14.5, 13.4)["mateos"] == ""


@pytest.mark.parametrize(
    ("w1", "w3", "verdict"),
    [
        (14.5, 10.4, "ambiguous"),
        (14.5, 8.0, "ambiguous"),
        (14.5, 12.0, "not_qso"),
        (13.5, 10.4, "not_qso"),
    ],
)
def test_a_w3_limit_can_rule_the_wedge_out_but_not_in(w1, w3, verdict):
    assert colours(w1, 13.4, w3, limit=True)["mateos"] == verdict


def test_cuts_on_real_rosat_sources(real_data):
    sources = pd.read_csv(real_data / "wise" / "rosat_allwise.csv").assign(w3_limit=False)
    selected = pd.DataFrame(colour_verdicts(sources, ColourSettings())) == "qso"
    counts = selected.groupby(sources["class"]).sum()
    # Two more quasars lie exactly on the edge, where raw subtraction would admit one.
    assert counts.loc[["QSO", "STAR"], "stern"].tolist() == [1516, 3]
    rates = selected.groupby(sources["class"]).mean()
    assert (rates.loc["QSO"].drop("assef_r90") > 0.7).all()
    assert (rates.loc["STAR"] < 0.1).all()
    assert (selected["assef_r90"] <= selected["assef_r75"]).all()
    # R90's edge is lowest at W2 = 13.97 and rises on both sides, so it loses the bright quasars.
    quasars = sources[sources["class"] == "QSO"].assign(r90=selected["assef_r90"])
    assert quasars.query("13 < w2 < 14")["r90"].mean() > 0.7
    assert quasars.query("w2 < 12")["r90"].mean() < 0.01
    # The figures of docs/methods.md.
    cuts = ["assef_r90", "assef_r90_corrected", "assef_r75", "assef_r75_corrected"]
    assert rates.loc["QSO", cuts].tolist() == pytest.approx([0.45, 0.89, 0.76, 0.96], abs=0.005)
    bright = selected.loc[quasars.query("w2 < 12").index]
    assert (len(quasars), len(bright)) == (2014, 421)
    assert bright[["assef_r75", "stern"]].mean().tolist() == pytest.approx([0.19, 0.85], abs=0.005)


def test_the_corrected_reliability_cuts_keep_bright_quasars_and_agree_on_faint_ones():
    w2 = np.array([10.0, 10.0, 15.0, 16.5])
    catalog = pd.DataFrame({"w1": w2 + np.array([1, 0.3, 1, 1]), "w2": w2, "w3": np.nan})
    said = colour_verdicts(catalog.assign(w3_limit=False), ColourSettings())
    for cut in ("assef_r90", "assef_r75"):
        assert (said[cut] == "qso").tolist() == [False, False, True, False]
        assert (said[f"{cut}_corrected"] == "qso").tolist() == [True, False, True, False]
