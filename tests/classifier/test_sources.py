"""One source, one result."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift.classifier import sources as module
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.prediction import Choices
from qsosift.classifier.sources import Sources, stored_sources
from qsosift.curves.raw import RawCurve, by_object, chunked_objects
from qsosift.errors import InputError
from qsosift.io.lightcurves import read_curves
from qsosift.settings.config import Config
from tests.classifier.inputs import FOUR_IDS, QUICK


def curve(name, seed, band="r", position=(10.0, 5.0)):
    rng = np.random.default_rng(seed)
    time = np.sort(rng.uniform(58000, 59000, 40))
    return RawCurve(name, time, rng.normal(19, 0.1, 40), np.full(40, 0.1), "", band, position)


def lengths(*curves):
    found = by_object(Sources.of(curves, 1.0).curves())
    return {bands[0].id: [len(raw.time) for raw in bands] for bands in found}


@pytest.fixture(scope="module")
def rows():
    return pd.read_csv(FOUR_IDS, dtype={"oid": str})


@pytest.fixture(scope="module")
def result():
    return qsosift.classify(FOUR_IDS, config=QUICK)


def test_four_ids_are_one_source(rows, result):
    assert result["id"].tolist() == rows["oid"].unique().tolist()
    assert list(result)[-4:] == ["source_id", "ra", "dec", "median_mag"]
    by_source = result.groupby("source_id")
    assert by_source.size().tolist() == [4] * 10
    assert (by_source["p_qso"].nunique() == 1).all()
    assert (by_source["id"].transform("min") == result["source_id"]).all()
    assert (by_source["p_qso"].first() > 0.5).sum() == 5
    assert [result.attrs["summary"][key] for key in ("measured", "selected")] == [10, 5]
    own = rows.groupby("oid", sort=False)[["ra", "dec"]].median()
    np.testing.assert_allclose(result[["ra", "dec"]], own, atol=1e-5, rtol=0)


def test_the_order_of_the_rows_does_not_matter(rows, result):
    shuffled = qsosift.classify(rows.sample(frac=1, random_state=1), config=QUICK)
    pd.testing.assert_frame_equal(shuffled.set_index("id").loc[result["id"]].reset_index(), result)


def test_fields_under_one_id_give_what_they_give_under_several(rows, result):
    named = rows.assign(oid=rows["oid"].map(result.set_index("id")["source_id"]))
    one = qsosift.classify(named.drop(columns=["ra", "dec"]), config=QUICK).set_index("id")
    assert one["ra"].isna().all()
    np.testing.assert_allclose(one.loc[result["source_id"], "p_qso"], result["p_qso"])


def test_a_radius_of_zero_takes_each_id_alone():
    alone = qsosift.classify(FOUR_IDS, match_radius=0, config=QUICK)
    assert (alone["id"] == alone["source_id"]).all()
    assert alone["ra"].notna().all()


@pytest.mark.parametrize("radius", [-1, np.nan, np.inf, "wide", None])
def test_an_impossible_radius_is_refused(radius):
    with pytest.raises(InputError, match="--match-radius must be"):
        Choices(Config(), match_radius=radius)


def test_an_older_model_neither_joins_ids_nor_splits_fields(rows):
    model = FOUR_IDS.parents[2] / "stored/model_format_2_sky.json"
    some = rows[rows["oid"].isin(rows["oid"].unique()[:4])]
    found = qsosift.classify(some.assign(field=some.index % 2), model, config=QUICK)
    plain = qsosift.classify(some.drop(columns=["ra", "dec", "field"]), model, config=QUICK)
    assert found["source_id"].tolist() == found["id"].tolist()
    assert found["p_qso"].nunique() == 4
    pd.testing.assert_series_equal(found["p_qso"], plain["p_qso"])


def test_two_measurements_of_the_same_exposures_are_two_stars():
    one = curve("a", 1)
    neighbour = replace(one, id="b", mag=curve("b", 2).mag, band="zr")
    assert lengths(one, neighbour) == {"a": [40], "b": [40]}
    assert lengths(one, replace(neighbour, time=one.time + 2400000.5)) == {"a": [40], "b": [40]}
    assert lengths(one, replace(neighbour, band="g")) == {"a": [40, 40]}


def test_one_coincidence_of_times_does_not_part_a_source():
    one, other = curve("a", 1), curve("b", 2)
    other.time[0] = one.time[0]
    assert lengths(one, other) == {"a": [40, 40]}


def test_copies_count_once():
    one = curve("b", 1)
    assert lengths(one, replace(one, id="a", mag=one.mag.round(3))) == {"a": [40]}
    early, late = one.select(np.arange(30)), replace(one, id="c").select(np.arange(15, 40))
    assert lengths(early, late) == {"b": [40]}


def test_an_id_without_rows_shares_its_source():
    empty = RawCurve("a", problem="no_rows_in_band", position=(10.0, 5.0))
    assert lengths(empty, curve("b", 1)) == {"a": [40]}


def test_ids_keep_their_order_when_sources_span_chunks(monkeypatch):
    monkeypatch.setattr(module, "_ROWS", 4)
    stars = np.random.default_rng(0).integers(0, 12, 30)
    curves = [curve(f"{k:02}", k, position=(10.0 + star, 5.0)) for k, star in enumerate(stars)]

    def measure(chunk):
        found = [(bands[0].id, len(bands)) for bands in by_object(chunk)]
        return pd.DataFrame(found, columns=["id", "curves"])

    with stored_sources(curves, 1.0) as sources:
        table = pd.concat(sources.by_id(map(measure, chunked_objects(sources.curves(), 3))))
    assert table["id"].tolist() == [raw.id for raw in curves]
    assert table["source_id"].tolist() == [f"{(stars == star).argmax():02}" for star in stars]
    assert table["curves"].tolist() == np.bincount(stars)[stars].tolist()
    assert table["ra"].tolist() == (10.0 + stars).tolist()


def test_the_sample_is_measured_once_and_gets_the_same_result(rows, monkeypatch):
    sources = Sources.of(read_curves([rows], all_bands=True, positions=True, by_field=True), 1.0)
    classifier = Choices(Config(**QUICK)).classifier(sources.top(partial(sample_key, seed=0), 6))
    curves = list(sources.curves())
    expected, measured, measure = classifier.classify(curves), [], CalibratedModel.measure

    def noting(self, curves):
        measured.extend(by_object(curves))
        return measure(self, curves)

    monkeypatch.setattr(CalibratedModel, "measure", noting)
    pd.testing.assert_frame_equal(classifier.classify_input(curves), expected, check_exact=True)
    assert len(measured) == 4
