"""Each kind of verdict, in a scenario where it is true and in one where it is not."""

from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from qsosift.graham2014.claims.conclusions import judge_claims
from qsosift.graham2014.claims.outcome import (
    ALSO_IN_MOCKS,
    DIFFERS,
    NOT_TESTABLE,
    NOTHING,
    REPRODUCED,
    by_sign,
)
from qsosift.graham2014.report.quantities import Measured
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.resources import resolve
from qsosift.graham2014.tables.missed_quasars import associations, type2_test
from qsosift.graham2014.timescales.measurement import measure_timescales
from qsosift.io.files import as_plain
from qsosift.population.variability.period_ranges import DEFAULT_PERIODS
from qsosift.settings.config import Config
from qsosift.simulate.broken_spectrum import published_car1_spectrum, published_spectrum
from qsosift.simulate.power_spectrum import variance_between

PAPER = yaml.safe_load(resolve("qsosift:paper_values.yaml").read_text())
CONFIG = Config(timescales={"bootstrap": 20})
SIZE, STRETCH = 400, 152 / 54


def wavelets(quasars, turn, slope, by_luminosity, seed):
    """Curves that fall to `turn`, rise, and fall again; `turn` is in log2(rest-frame days)."""
    rng = np.random.default_rng(seed)
    x = np.arange(2, 11) + rng.uniform(-0.5, 0.5, (SIZE, 1))
    mags = quasars["abs_mag"].to_numpy()[:, None]
    beyond = x - turn - by_luminosity * (mags + 25.5)
    y = np.minimum(np.maximum(slope * beyond, -slope * beyond), -slope * (4.9 - beyond).clip(-9))
    y = np.where(beyond < 0, slope * beyond, y) + rng.normal(0, 0.3, x.shape)
    columns = {"tau": STRETCH * 2 ** x.ravel(), "variance": 2 ** y.ravel(), "variance_err": 0.0}
    return pd.DataFrame({"id": np.repeat(quasars["id"].to_numpy(), 9), **columns})


def scenario(true, *, mocks_too=False, simulated=False, subclass=""):
    """A survey in which the paper is right, or wrong, about everything."""
    rng = np.random.default_rng(0)
    is_quasar = np.arange(2 * SIZE) < SIZE

    def said(found, accepted):
        rank = np.tile(np.arange(SIZE), 2) / SIZE
        return np.where(rank < np.where(is_quasar, found, accepted), "qso", "not_qso")

    swv = said(0.93, 0.38) if true else said(0.5, 0.5)
    best = said(0.99, 0.02) if true else said(0.6, 0.4)
    objects = pd.DataFrame(
        {
            "id": np.arange(2 * SIZE).astype(str),
            "class": np.where(is_quasar, "qso", "star"),
            "subclass": subclass,
            "in_sample": True,
            "redshift": STRETCH - 1,
            "abs_mag": rng.uniform(-28, -23, 2 * SIZE),
            **dict.fromkeys(("sf", "bb11_fitted"), said(0.7, 0.05)),
            "car1": said(0.91, 0.79),
            "swv": swv,
            "assef_r75": np.where(np.arange(2 * SIZE) < (32 if true else 150), "not_qso", "qso"),
            "ensemble": best,
            "extra_trees_variability": (best == "qso") * 1.0,
            "extra_trees_with_colours": (best == "qso") * 1.0,
            **{"w1_w2": 1.0, "w2": 12.0 if true else 15.0, "median_mag": 19.0, "r_mag": np.nan},
            **{"xray": (swv != "qso") * 1.0, "radio": np.nan},
        }
    )
    quasars = objects[is_quasar]
    right, wrong = (5.755, -0.672, 0.1), (4.5, -1.0, 0.0)
    data = wavelets(quasars, *(right if true else wrong), seed=1)
    mocks = wavelets(quasars, *(right if mocks_too else wrong), seed=2)
    timescales = measure_timescales(quasars, data, mocks, CONFIG.binning, CONFIG.timescales, 0)

    def branch(intrinsic):
        return {
            "verdict": "intrinsic" if intrinsic else "noise",
            "unexplained": {"value": 0.5 * intrinsic, "error": 0.01, "high": 0.1 + 0.5 * intrinsic},
            "sensitivity": {"published_share": 0.4},
        }

    def spectrum(as_the_paper):
        model = partial(
            published_spectrum if as_the_paper else published_car1_spectrum, config=CONFIG
        )
        rows = [
            {"period_low": low, "period_high": high, "variance": variance_between(model, low, high)}
            for low, high in pairwise(DEFAULT_PERIODS)
        ]
        sample = {"band": "r", "sample": {"by_band": {"r": SIZE}}}
        return sample | {"power_spectrum": rows, "power_spectrum_covariance": 1e-8 * np.eye(4)}

    leading = PAPER["leading_features"] if true else ["a", "b", "c"]
    survey = Survey(Path(), {"name": "crts", "archive": "crts", "simulated": simulated}, [])
    survey._loaded = {
        "objects": objects,
        "timescales": as_plain(timescales),
        "rankings": pd.DataFrame({"inputs": "variability", "feature": leading, "importance": 1.0}),
        "population": spectrum(true) | {"null": spectrum(mocks_too)},
        "branch": branch(true)
        | {"null": branch(mocks_too), "subclasses": {}, "reasons": "", "band": "r"},
    }
    return Results(Path(), [survey], CONFIG)


def verdicts(results):
    """By claim, without the three that need other surveys or spectra."""
    claims = judge_claims(PAPER, results).set_index("claim")["verdict"]
    assert 10 <= len(claims) <= 20
    elsewhere = claims.index.str.contains("Stripe|MACHO|Spectroscopy")
    assert claims[elsewhere].tolist() == [NOT_TESTABLE] * 3
    return claims[~elsewhere]


def test_a_scenario_like_the_papers_reproduces_every_claim():
    assert verdicts(scenario(True))[lambda said: said != REPRODUCED].to_dict() == {}


def test_a_scenario_unlike_it_reproduces_none():
    assert verdicts(scenario(False))[lambda said: said != DIFFERS].to_dict() == {}


def test_an_effect_that_the_mocks_show_too_says_so():
    assert verdicts(scenario(True, mocks_too=True)).iloc[:7].tolist() == [ALSO_IN_MOCKS] * 7


def test_simulated_data_are_never_scored():
    claims = judge_claims(PAPER, scenario(True, simulated=True))
    assert set(claims["verdict"]) == {NOT_TESTABLE}
    assert claims[["ours", "null"]].isna().all(axis=None)


def test_no_turning_point_is_scored_on_quasars_chosen_for_how_they_vary():
    said = verdicts(scenario(True, subclass="graham2015"))
    assert set(said[said.index.str.startswith("CRTS quasars")]) == {NOT_TESTABLE}


def test_noise_that_would_hide_the_papers_variability_does_not_contradict_it():
    results = scenario(False)
    results.surveys[0]["branch"]["sensitivity"]["published_share"] = 0.05
    assert verdicts(results).iloc[0] == NOT_TESTABLE


def test_car1_with_a_larger_amplitude_is_not_the_papers_fast_power():
    results = scenario(False)
    for row in results.surveys[0]["population"]["power_spectrum"]:
        row["variance"] *= 2
    assert verdicts(results).filter(like="power spectrum").tolist() == [DIFFERS]


def test_a_trend_too_uncertain_to_tell_from_none_is_not_testable():
    assert by_sign(Measured(0.27, 0), Measured(0.2, 0.2), NOTHING).verdict == NOT_TESTABLE


@pytest.mark.parametrize("true", [True, False])
def test_the_quasars_that_only_colour_finds_are_described(true):
    results = scenario(true)
    assert type2_test(results).set_index("group").loc["found by colour only", "share"] == true
    assert associations(results).set_index("group").loc["found by colour only", "either"] == 1
