import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import qsosift
from tests.io.archives.checks import assert_rows, positions_of
from tests.io.archives.mock_hats import nested, write_hats, ztf_rows
from tests.io.archives.mock_sky import ARCSEC, Sky
from tests.measure.catalogs import serving

lsdb = pytest.importorskip("lsdb")
pytestmark = pytest.mark.filterwarnings("ignore::qsosift.errors.InputWarning")


@pytest.fixture(scope="module")
def bodies():
    """RA 45 at Dec 0 is a corner of four of the largest partitions, and RA 0 at Dec 60 an edge."""
    sky, step = Sky(), 0.2 * ARCSEC
    for name, ra, dec in [
        ("inside", 100.0, 20.0),
        ("its neighbour", 100.0, 20.0 + 2 * ARCSEC),
        ("west", 45 - step, 0.0),
        ("east", 45 + step, 0.0),
        ("across", 360 - step, 60.0),
        ("flagged", 100.1, 20.0),
    ]:
        sky.add(name, ra, dec, "quasar")
    return {body.name: body for body in sky.bodies[-6:]}


@pytest.fixture(scope="module")
def folders(bodies, tmp_path_factory):
    rows, root = ztf_rows(bodies.values()), tmp_path_factory.mktemp("hats")
    rows.loc[rows["objra"] == 100.1, "catflags"] = 32768
    return {
        "nested": write_hats(nested(rows), root / "nested"),
        "flat": write_hats(rows, root / "flat"),
    }


def expected(*bodies):
    groups = ztf_rows(bodies).groupby(["objectid", "filterid"])
    return {
        (f"mock:{source}", "gri"[number - 1]): rows[["hmjd", "mag", "magerr"]].to_numpy().T
        for (source, number), rows in groups
    }


@pytest.mark.parametrize("shape", ["nested", "flat"])
def test_matches_cross_partitions_without_a_margin_and_leave_neighbours_out(bodies, folders, shape):
    targets = [
        *(bodies[name] for name in ("inside", "west", "flagged")),
        replace(bodies["across"], ra=ARCSEC),
        replace(bodies["inside"], name="empty", dec=20.1),
        replace(bodies["inside"], name="far", dec=-70.0),
    ]
    table = qsosift.fetch(positions_of(targets), folders[shape])
    assert table.attrs["outcomes"] == {
        **dict.fromkeys(["inside", "west", "across"], "found"),
        **{"flagged": "no_match", "empty": "no_match", "far": "not_covered"},
    }
    by_id = dict(list(table.groupby("id")))
    assert_rows(by_id["inside"], expected(bodies["inside"]))
    assert_rows(by_id["west"], expected(bodies["west"], bodies["east"]))
    assert_rows(by_id["across"], expected(bodies["across"]))
    assert len(qsosift.read(table)) == len(table)


def test_a_remote_catalogue_and_an_open_one_give_the_same(bodies, folders):
    positions = positions_of([bodies["inside"]])
    with serving(folders["nested"].parent) as server:
        config = {"archives": {"fetch": {"hats": {"mine": f"{server.url}/nested"}}}}
        table = qsosift.fetch(positions, "mine", config=config)
    assert_rows(table, expected(bodies["inside"]))
    opened = qsosift.fetch(positions, lsdb.open_catalog(folders["nested"]), band="g")
    pd.testing.assert_frame_equal(opened, table[table["band"] == "g"])


def test_a_server_that_fails_is_not_a_miss(bodies, folders):
    with serving(folders["nested"].parent) as server:
        server.is_failing = True
        table = qsosift.fetch(positions_of(bodies.values()), f"{server.url}/nested")
    assert set(table.attrs["outcomes"].values()) == {"failed"}
    assert "503" in table.attrs["reasons"]["west"]


@pytest.mark.parametrize("damage", ["missing", "cut"])
def test_a_bad_partition_fails_its_own_positions(bodies, folders, tmp_path, damage):
    folder = shutil.copytree(folders["nested"], tmp_path / "copy")
    for file in folder.rglob("Npix=*"):
        if (pd.read_parquet(file, columns=["objdec"])["objdec"] == 60).any():
            file.unlink() if damage == "missing" else file.write_bytes(file.read_bytes()[:500])
    table = qsosift.fetch(positions_of([bodies["across"], bodies["inside"]]), folder)
    assert table.attrs["outcomes"] == {"across": "failed", "inside": "found"}


def test_gaias_wide_epochs_and_a_source_without_any(tmp_path):
    from nested_pandas import NestedFrame

    time = 1700 + 30.0 * np.arange(20)
    epochs = {"g_transit_time": time, "g_transit_mag": 18.0, "g_transit_flux_over_error": 100.0}
    epochs |= {"bp_obs_time": time, "bp_mag": 18.5, "bp_flux_over_error": 20.0}
    sources = NestedFrame({"source_id": [2**62 + 1, 7], "objra": [10.0, 200.0], "objdec": 5.0})
    table = sources.join_nested(pd.DataFrame(epochs, index=[0] * 20), "epoch_photometry")
    positions = {"id": ["a", "b"], "ra": [10.0, 200.0], "dec": 5.0}
    fetched = qsosift.fetch(positions, write_hats(table, tmp_path / "gaia"))
    assert fetched.attrs["outcomes"] == {"a": "found", "b": "no_match"}
    error = 2.5 / np.log(10) * np.ones(20)
    field = f"mock:{2**62 + 1}"
    curves = {
        (field, "G"): (time + 55197, np.full(20, 18.0), error / 100),
        (field, "BP"): (time + 55197, np.full(20, 18.5), error / 20),
    }
    assert_rows(fetched, curves)
