"""LSDB catalogues of every origin, and HATS catalogues on servers on loopback."""

import os
import shutil

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import qsosift
from tests.classifier.inputs import QUICK
from tests.measure.catalogs import nested_curves, serving

lsdb = pytest.importorskip("lsdb")
pytestmark = pytest.mark.xdist_group("dask")
# LSDB lists the sky's borders in cells as narrow as the margin, which is slow at its default.
WIDE_MARGIN = {"margin_threshold": 600, "highest_order": 4}


def rows(table):
    plain = pd.DataFrame(table).filter(regex="^(?!(obj)?(ra|dec))")
    return sorted(plain.to_csv(index=False).splitlines())


@pytest.fixture(scope="module")
def objects():
    return nested_curves(4)


@pytest.fixture(scope="module")
def expected(objects):
    return qsosift.features(objects)


def test_a_catalogue_in_memory_works_whole_searched_and_filtered(objects, expected):
    catalog = lsdb.from_dataframe(objects, **WIDE_MARGIN)
    assert rows(qsosift.features(catalog).compute()) == rows(expected)
    assert rows(qsosift.features(catalog.cone_search(5, 10, 9)).compute()) == rows(expected[:1])
    assert rows(qsosift.features(catalog.query("ra > 9")).compute()) == rows(expected[1:])
    lazy = qsosift.classify(catalog, config=QUICK)
    assert rows(lazy.compute()) == rows(qsosift.classify(objects, config=QUICK))
    assert rows(qsosift.swv(catalog)) == rows(qsosift.swv(objects))


def test_a_crossmatch_keeps_the_users_ids_and_the_surveys_bands(objects, expected, tmp_path):
    flat = objects["lc"].explode().rename(columns={"time": "hmjd", "mag_err": "magerr"})
    survey = objects[["ra", "dec"]].assign(objectid=range(10**14, 10**14 + 4), filterid=2)
    survey = survey.join_nested(flat.assign(catflags=0, clrcoeff=0.1), "lightcurve")
    targets = pd.DataFrame(objects[["id", "ra", "dec"]]).assign(band="K")
    matched = lsdb.from_dataframe(targets, catalog_name="mine", margin_threshold=None).crossmatch(
        lsdb.from_dataframe(survey, catalog_name="ztf_dr24", **WIDE_MARGIN),
        suffix_method="all_columns",
    )
    assert rows(qsosift.features(matched).compute()) == rows(expected.assign(band="r"))
    matched.write_catalog(tmp_path / "matched")
    for source in (matched, matched.compute(), tmp_path / "matched"):
        assert rows(qsosift.read(source)) == rows(qsosift.read(objects).assign(band="r"))


@pytest.fixture(scope="module")
def written(objects, tmp_path_factory):
    path = tmp_path_factory.mktemp("hats") / "survey"
    lsdb.from_dataframe(
        objects, partition_rows=2, catalog_name="survey", margin_threshold=None
    ).write_catalog(path)
    return path


@pytest.fixture
def server(written, tmp_path, monkeypatch):
    """S3's clients get this server as their only endpoint, and no credentials."""
    s3fs = pytest.importorskip("s3fs")
    shutil.copytree(written, tmp_path / "served/bucket/survey")
    for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
        monkeypatch.delenv(name)
    with serving(tmp_path / "served") as server:
        for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
            monkeypatch.setenv(name, os.devnull)
        monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
        monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        monkeypatch.setenv("no_proxy", "*")
        s3fs.S3FileSystem.clear_instance_cache()
        server.addresses = {"http": f"{server.url}/bucket/survey", "s3": "s3://bucket/survey"}
        yield server


@pytest.fixture(scope="module")
def scheduler():
    """Its worker is a thread of this process, so it has the same endpoint."""
    from distributed import LocalCluster

    local = {"dashboard_address": None, "host": "127.0.0.1", "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize(("kind", "is_capable"), [("http", True), ("http", False), ("s3", True)])
def test_an_address_is_read_and_a_change_there_is_noticed(
    server, scheduler, expected, tmp_path, kind, is_capable
):
    server.is_capable, address, output = is_capable, server.addresses[kind], tmp_path / "result"
    assert rows(qsosift.features(address)) == rows(expected)

    def run():
        qsosift.features(address, dask=scheduler, output=output)
        return [path.stat().st_mtime_ns for path in sorted(output.rglob("Npix=*"))]

    assert run() == run()
    assert rows(lsdb.open_catalog(output).compute()) == rows(expected)

    changed = next(server.folder.glob("bucket/survey/survey/dataset/**/Npix=*"))
    table = pq.ParquetFile(changed).read()
    ids = pa.array([f"x{name[1:]}" for name in table["id"].to_pylist()], table["id"].type)
    pq.write_table(table.set_column(table.column_names.index("id"), "id", ids), changed)
    run()
    assert set(ids.to_pylist()) <= set(lsdb.open_catalog(output).compute()["id"])


def test_a_private_bucket_is_read_with_the_users_credentials(server, objects, monkeypatch):
    server.is_private = True
    with pytest.raises(qsosift.InputError, match=r"s3://bucket/survey: cannot read: .*credentials"):
        qsosift.read("s3://bucket/survey")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "dummy")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "dummy")
    pytest.importorskip("s3fs").S3FileSystem.clear_instance_cache()
    assert rows(qsosift.read("s3://bucket/survey")) == rows(qsosift.read(objects))


def test_a_wrong_address_or_a_failing_server_is_named(server, scheduler, tmp_path):
    for address in server.addresses.values():
        with pytest.raises(qsosift.InputError, match="surveyor: no HATS catalogue is there"):
            qsosift.read(f"{address}or")
    server.is_failing = True
    for options in ({}, {"dask": scheduler, "output": tmp_path / "result"}):
        with pytest.raises(qsosift.InputError, match="cannot read: 503"):
            qsosift.features(server.addresses["http"], **options)


def test_a_task_that_kills_every_worker_is_put_down_to_memory(written, monkeypatch, tmp_path):
    from distributed import KilledWorker

    def give_up(*_, **__):
        raise KilledWorker("task", None, 3)

    monkeypatch.setattr(lsdb.Catalog, "compute", give_up)
    with pytest.raises(RuntimeError, match=r"lack of memory.*--jobs"):
        qsosift.features(lsdb.open_catalog(written), output=tmp_path / "result")
