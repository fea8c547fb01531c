"""Outputs that cannot be written, a full disk, and a very long curve."""

import errno
import os
import tarfile
import tempfile
import tracemalloc
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift import api
from qsosift.curves.raw import RawCurve
from qsosift.io import grouping
from qsosift.io.formats import sources
from tests.classifier.inputs import QUICK
from tests.cli.running import run
from tests.samples import long_table, walk


@pytest.fixture
def curves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = long_table([RawCurve(name, *walk().arrays) for name in "ab"])
    table.to_csv("in.csv", index=False)
    return table


@contextmanager
def files_of_at_most(size):
    """As a full disk does, this makes writes fail partway."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "arguments",
    [
        "classify in.csv -o new/out.csv --report in.csv/a.html",
        "classify in.csv --dask local -o out --report in.csv/a.html",
        "timescale in.csv --catalog in.csv -o out.json --figure in.csv/a.png",
        "timescale in.csv --catalog in.csv -o in.csv/a.json",
        "timescale in.csv --catalog in.csv -o a.png --figure ./a.png",
        "plot in.csv -o in.csv/a.png",
        f"swv in.csv -o {'a' * 300}.csv",
        "features in.csv -o s3://bucket/a.csv",
    ],
    ids=lambda arguments: arguments[:70],
)
def test_every_output_is_checked_before_the_work_starts(curves, tmp_path, monkeypatch, arguments):
    for start in ("read_curves", "_survey_run"):
        monkeypatch.setattr(api, start, lambda *_, **__: pytest.fail("the work started"))
    result = run(*arguments.split())
    assert result.exit_code == 1
    assert result.stderr.startswith(f"Error: {arguments.split()[-1].removeprefix('./')}: ")
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]


def test_a_report_that_fails_at_the_end_does_not_cost_the_table(curves, monkeypatch):
    def fill_the_disk(*_, **__):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("pathlib.Path.write_text", fill_the_disk)
    with pytest.raises(qsosift.InputError, match=r"a.html: cannot write: No space.*is complete"):
        qsosift.classify(curves, output="out.csv", report="a.html", config=QUICK)
    assert pd.read_csv("out.csv")["id"].tolist() == ["a", "b"]


@pytest.mark.parametrize("user", ["sorting", "unpacking", "classifying"])
def test_a_full_temporary_folder_is_named(curves, tmp_path, monkeypatch, user):
    with tarfile.open("in.tar", "w") as archive:
        archive.add("in.csv")
    (folder := tmp_path / "full").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    if user == "sorting":
        monkeypatch.setattr(grouping, "ROW_BUDGET", 100)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 1024)
    function = qsosift.classify if user == "classifying" else qsosift.read
    with pytest.raises(qsosift.InputError, match=f"^{folder}: .*TMPDIR"), files_of_at_most(500):
        function("in.tar" if user == "unpacking" else "in.csv")
    assert not list(folder.iterdir())


def test_control_characters_in_an_id_are_spelt_out_in_a_figure(curves):
    qsosift.plot(curves[:3].assign(id="a\x01b"), output="a.svg")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(("name", "most"), [("features", 600), ("classify", 850), ("plot", 1000)])
def test_a_long_curve_needs_few_bytes_for_each_epoch(name, most):
    """Only Python's and NumPy's memory is seen here. benchmarks/long_curve.py measures it all."""
    rng, epochs = np.random.default_rng(0), 100_000
    table = pd.DataFrame({"time": np.linspace(0, 300, epochs), "mag_err": 0.03})
    table["mag"] = 19 + rng.normal(0, 1e-3, epochs).cumsum() + rng.normal(0, 0.03, epochs)
    getattr(qsosift, name)(table[::2000], config=QUICK)  # imports and compiles
    tracemalloc.start()
    try:
        getattr(qsosift, name)(table, config=QUICK)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < most * epochs
