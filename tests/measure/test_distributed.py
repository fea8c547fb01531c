"""LSDB catalogues and Dask, with a real scheduler and workers on loopback."""

import os
import signal
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.io.hats import Partitions
from qsosift.measure.cluster import _UNWATCHED
from qsosift.settings.reading import ReadOptions
from tests.classifier.inputs import simulated_curves
from tests.samples import long_table

lsdb = pytest.importorskip("lsdb")
pytestmark = pytest.mark.xdist_group("dask")
SMALL = {"selector": {"sample": 130, "injections": 80}}


@pytest.fixture(scope="module")
def nested():
    from nested_pandas import NestedFrame

    rng, rows = (
        np.random.default_rng(0),
        long_table(simulated_curves(epochs=90, qso=20, constant=130)),
    )
    rows["band"] = np.where(rows["id"].str.endswith("7") & (rng.random(len(rows)) < 0.5), "g", "r")
    rows = rows[(rows["id"] != "qso_1") | (rows["time"] < 53200)].assign(airmass=1.2)
    ids = [*rows["id"].unique(), "no curve"]
    places = {"ra": rng.uniform(0, 25, len(ids)), "dec": rng.uniform(-15, 15, len(ids))}
    objects = NestedFrame({"id": ids, **places, "parallax": 0.5}, index=ids)
    return objects.join_nested(rows.set_index("id"), "lc").reset_index(drop=True)


def as_catalog(nested, rows):
    return lsdb.from_dataframe(nested, partition_rows=rows, margin_threshold=None, highest_order=4)


@pytest.fixture(scope="module")
def folder(nested, tmp_path_factory):
    path = tmp_path_factory.mktemp("hats") / "survey"
    as_catalog(nested, 60).write_catalog(path, as_collection=False)
    return path


@pytest.fixture(scope="module")
def without_dask(nested):
    return {name: getattr(qsosift, name)(nested, config=SMALL) for name in ("features", "classify")}


def plain(table):
    """Without what a catalogue adds, in a fixed order and with comparable types."""
    rows = pd.DataFrame(table).drop(columns=["ra", "dec"], errors="ignore")
    return sorted(rows.to_csv(index=False).splitlines())


@pytest.mark.parametrize("name", ["features", "classify"])
def test_results_do_not_depend_on_partitions_and_equal_those_without_dask(
    nested, folder, without_dask, name
):
    function, expected = getattr(qsosift, name), without_dask[name]
    assert set(expected["id"]) == set(nested["id"])
    assert name == "features" or expected.attrs["summary"]["adapted"]
    assert plain(function(folder, config=SMALL)) == plain(expected)
    for catalog in (lsdb.open_catalog(folder), as_catalog(nested, 1000)):
        assert plain(function(catalog, config=SMALL).compute()) == plain(expected)


def test_results_are_lazy_and_compose_with_searches_and_matches(nested, folder):
    catalog = lsdb.open_catalog(folder)
    result, target = qsosift.features(catalog, band="g"), nested.set_index("id").loc["qso_7"]
    assert isinstance(result, lsdb.Catalog)
    found = result.cone_search(target["ra"], target["dec"], 1).compute()
    assert found[["id", "band", "status"]].to_numpy().tolist() == [["qso_7", "g", "ok"]]
    assert len(
        result.crossmatch(catalog, suffixes=("", "_too"), suffix_method="all_columns").compute()
    ) == len(nested)
    assert qsosift.features(catalog.query("parallax > 1")).compute().empty


def test_only_the_needed_columns_are_read(folder):
    _, needed = Partitions.of(lsdb.open_catalog(folder), ReadOptions())
    assert set(needed.columns) == {"id", "ra", "dec", "lc"}
    assert set(needed.meta.get_subcolumns()) == {"lc.time", "lc.mag", "lc.mag_err", "lc.band"}


def test_a_killed_worker_loses_nothing_and_a_stopped_run_resumes(without_dask, folder, tmp_path):
    import dask
    from distributed import Client, LocalCluster

    output, done = tmp_path / "result", threading.Event()
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "host": "127.0.0.1",
    }
    with (
        dask.config.set(_UNWATCHED),
        LocalCluster(**options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        victim = min(client.run(os.getpid).values())

        def kill_once_work_has_started():
            while not done.is_set() and not list(output.glob("dataset/**/Npix=*")):
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)

        killer = threading.Thread(target=kill_once_work_has_started, daemon=True)
        killer.start()
        command = ["features", str(folder), "--dask", cluster.scheduler_address, "-o", str(output)]
        result = CliRunner().invoke(main, command, catch_exceptions=False)
        done.set()
        killer.join()
        assert result.exit_code == 0, result.stderr

        lost, *kept = sorted(output.glob("dataset/**/Npix=*"))
        written = [path.stat().st_mtime_ns for path in kept]
        for path in (lost, output / "hats.properties", output / "partition_info.csv"):
            path.unlink()
        assert CliRunner().invoke(main, command, catch_exceptions=False).exit_code == 0
        assert [path.stat().st_mtime_ns for path in kept] == written
        assert plain(lsdb.open_catalog(output).compute()) == plain(without_dask["features"])

        files = {"output": output, "report": tmp_path / "a.html"}
        qsosift.classify(folder, dask=cluster.scheduler_address, config=SMALL, **files)
    assert plain(lsdb.open_catalog(output).compute()) == plain(without_dask["classify"])
    assert "qso_" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (None, "name its folder with -o"),
        ("survey/inside", "overwrite an input"),
        ("other", "not an earlier result"),
    ],
)
def test_a_wrong_output_is_refused(folder, output, message):
    (folder.parent / "other").mkdir(exist_ok=True)
    (folder.parent / "other/thesis.tex").touch()
    given = {"dask": "local"} if output is None else {"output": folder.parent / output}
    with pytest.raises(qsosift.InputError, match=message):
        qsosift.features(lsdb.open_catalog(folder), **given)


def test_without_the_extra_the_option_says_how_to_install_it(folder, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "lsdb", None)
    with pytest.raises(qsosift.InputError, match=r"pip install.*\[lsdb\]"):
        qsosift.classify(folder, dask="local", output=tmp_path / "result")
