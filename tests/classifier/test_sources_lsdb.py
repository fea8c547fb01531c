"""The sources of a catalogue in partitions are those of the same rows in one table."""

import numpy as np
import pandas as pd
import pytest

import qsosift
from tests.classifier.inputs import FOUR_IDS, QUICK

lsdb = pytest.importorskip("lsdb")
# Edges and corners of the coarsest pixels, the poles and RA 0, and then places within pixels.
CENTRES = [(45, 0), (0, 90), (0, -90), (0, 60), (90, 60), (180, -60), (0, 0.1), (20, 70), (21, 70)]


@pytest.fixture(scope="module")
def frame():
    import astropy.units as u
    from astropy.coordinates import SkyCoord
    from nested_pandas import NestedFrame

    rows = pd.read_csv(FOUR_IDS, dtype={"oid": str})
    objects = rows.groupby("oid")[["ra", "dec"]].median().round(3)
    star = objects.groupby(["ra", "dec"]).ngroup().to_numpy()
    # The last two stars are neighbours, at about the match radius.
    centres = SkyCoord([*CENTRES, (21, 70.0003)], unit="deg")[star]
    turn = (objects.groupby(star).cumcount().to_numpy() * 90 + 30) * u.deg
    places = centres.directional_offset_by(turn, 0.3 * u.arcsec)
    objects = NestedFrame({"oid": objects.index, "ra": places.ra.deg, "dec": places.dec.deg})
    curves = rows.drop(columns=["ra", "dec"]).set_index("oid")
    return (
        objects.set_index(objects["oid"].to_numpy())
        .join_nested(curves, "lc")
        .reset_index(drop=True)
    )


@pytest.fixture(scope="module")
def catalog(frame):
    return lsdb.from_dataframe(frame, lowest_order=0, highest_order=0, margin_threshold=None)


def by_id(table, like):
    table = pd.DataFrame(table).set_index("id").loc[like["id"]].reset_index()
    return table[list(like)].astype(like.dtypes.to_dict())


def test_sources_span_the_edges_of_partitions(frame, catalog):
    expected = qsosift.classify(frame, config=QUICK)
    found = qsosift.classify(catalog, config=QUICK).compute(progress_bar=False)
    pd.testing.assert_frame_equal(by_id(found, expected), expected)
    pixels = pd.Series(found.index.to_numpy() >> 58).groupby(found["source_id"].to_numpy())
    assert len(found) == 40
    assert (pixels.nunique() > 1).sum() == 6


def test_an_id_in_two_partitions_is_named(frame):
    name = frame["oid"][frame["dec"].idxmax()]
    repeated = frame.assign(oid=frame["oid"].mask(frame.index == frame["dec"].idxmin(), name))
    catalog = lsdb.from_dataframe(repeated, lowest_order=0, highest_order=0, margin_threshold=None)
    with pytest.warns(qsosift.InputWarning, match=f"{name}.* in several partitions"):
        qsosift.classify(catalog, config=QUICK)


def test_the_sample_is_that_of_one_table(frame, catalog):
    from qsosift.classifier.sources import Sources
    from qsosift.classifier.sources_lsdb import Ranking, survey_sources
    from qsosift.io.lightcurves import read_curves
    from qsosift.measure.distributed import survey_run
    from qsosift.seeds import derive_seed
    from qsosift.settings.reading import ReadOptions

    def sizes(sample):
        return [[(raw.id, len(raw.time)) for raw in bands] for bands in sample]

    def key(name):
        return derive_seed(1, name)

    whole = Sources.of(read_curves([frame], all_bands=True, positions=True, by_field=True), 1.0)
    with (
        survey_run(catalog, ReadOptions(), None, None, None, by_field=True) as run,
        survey_sources(run, 1.0, Ranking(key, 5)) as sources,
    ):
        assert sizes(sources.sample()[0]) == sizes(whole.top(key, 5))
        for count in (2, 7):
            assert sizes(sources.top(Ranking(key, count))) == sizes(whole.top(key, count))


def test_a_written_catalogue_and_its_report_count_sources(catalog, tmp_path):
    qsosift.classify(catalog, config=QUICK, output=tmp_path / "out", report=tmp_path / "a.html")
    found = lsdb.open_catalog(tmp_path / "out").compute(progress_bar=False)
    selected = found.loc[found["p_qso"] > 0.5, "source_id"].nunique()
    assert np.sum(found["id"] == found["source_id"]) == found["source_id"].nunique() < len(found)
    assert (tmp_path / "a.html").read_text().count("<figure>") == selected > 0
