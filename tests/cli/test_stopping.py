"""Signals and killed workers, met by real processes."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.curves.raw import RawCurve
from qsosift.graham2014.workflow.fingerprint import LIBRARY
from tests.samples import long_table, walk

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")

# The real program, with work that takes no time, except that it stalls on the object "stall".
STALLING = """
import os, signal, sys, time, pandas, qsosift
from qsosift.cli.main import main
from qsosift.measure import parallel, pipeline

def measure(curves, **_):
    ids = pandas.Series([raw.id for raw in curves], dtype=str)
    if "stall" in set(ids) and not os.path.exists("../go"):
        with open("../stalled", "w") as file:
            file.write(str(os.getpid()))
        time.sleep(100)
    table = pandas.DataFrame({"id": ids, "status": ids.str[:0] + "ok"})
    return table.assign(car1_needs_jitter=False, n_clipped_in_runs=0)

pipeline.feature_table, parallel.CHUNK_SIZE = measure, 1
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.
"""
COMMAND = "main(sys.argv[1:])"


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, what
        time.sleep(0.02)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Stalled:
    """A program in `folder`/work, with `folder`/tmp as its temporary folder."""

    def __init__(self, folder, program, arguments):
        self.folder = folder
        (folder / "stalled").write_text("")
        for name in ("work", "tmp"):
            (folder / name).mkdir(exist_ok=True)
        with (folder / "messages").open("w") as messages:
            self.process = subprocess.Popen(
                [sys.executable, "-c", STALLING + program, *arguments.split()],
                cwd=folder / "work",
                env=os.environ | {"TMPDIR": str(folder / "tmp"), "PYTHONPATH": str(LIBRARY.parent)},
                stderr=messages,
                start_new_session=True,
            )

    def end(self):
        """The exit status and the lines of the messages, once every process has gone."""
        status = self.process.wait(30)
        wait_for(lambda: not any(map(is_running, self.children)), "a worker lives on", 15)
        return status, (self.folder / "messages").read_text().splitlines()

    @property
    def leftovers(self):
        return [*self.folder.glob("work/**/.*"), *self.folder.glob("tmp/*")]


@contextmanager
def stalled(folder, arguments="", program=COMMAND):
    run = Stalled(folder, program, arguments)
    try:
        wait_for(lambda: (folder / "stalled").read_text() or run.process.poll(), "no work starts")
        assert run.process.poll() is None, (folder / "messages").read_text()
        run.worker = int((folder / "stalled").read_text())
        run.children = psutil.Process(run.process.pid).children(recursive=True)
        yield run
    finally:
        with suppress(ProcessLookupError):
            os.killpg(run.process.pid, signal.SIGKILL)
        run.process.wait()


@pytest.fixture
def folder(tmp_path):
    curves = [RawCurve(name, *walk(0, 12).arrays) for name in ("a", "b", "stall", "c")]
    long_table(curves).to_csv(tmp_path / "in.csv", index=False)
    (tmp_path / "work").mkdir()
    (tmp_path / "work/out.csv").write_text("old")
    return tmp_path


STOPS = {
    "SIGTERM": (lambda run: run.process.terminate(), 143, "stopped by SIGTERM"),
    "Ctrl-C": (lambda run: os.killpg(run.process.pid, signal.SIGINT), 130, "run the same command"),
    "no memory": (lambda run: os.kill(run.worker, signal.SIGKILL), 1, "--jobs"),
}


@pytest.mark.parametrize("event", STOPS)
def test_a_stop_is_one_line_and_leaves_no_worker_or_file(folder, event):
    stop, status, advice = STOPS[event]
    with stalled(folder, "features ../in.csv -j 2 -o out.csv") as run:
        stop(run)
        found, lines = run.end()
    (line,) = (line for line in lines if not line.startswith("qsosift: read"))
    assert found == status
    assert advice in line
    assert not run.leftovers
    assert (folder / "work/out.csv").read_text() == "old"


def test_sigterm_ends_a_script_after_the_clean_up(folder):
    with stalled(folder, program="qsosift.features('../in.csv', jobs=2, output='a.fits')") as run:
        run.process.terminate()
        assert run.end() == (-signal.SIGTERM, [])
    assert not run.leftovers


def test_a_dask_run_keeps_others_out_and_resumes_after_sigterm(tmp_path):
    lsdb = pytest.importorskip("lsdb")
    from tests.measure.catalogs import nested_curves

    objects = nested_curves(6)
    parts = lsdb.from_dataframe(objects, partition_rows=2, margin_threshold=None)
    objects.loc[objects["id"] == parts.compute()["id"].iloc[0], "id"] = "stall"
    parts = lsdb.from_dataframe(objects, partition_rows=2, margin_threshold=None)
    parts.write_catalog(tmp_path / "in", as_collection=False)
    result, command = tmp_path / "work/out", "features ../in --dask local -j 2 -o out"
    with stalled(tmp_path, command) as run:
        wait_for(lambda: list(result.rglob("Npix=*")), "no partition is written")
        with pytest.raises(qsosift.InputError, match="another run is writing there"):
            qsosift.features(parts, output=result)
        run.process.terminate()
        status, (line,) = run.end()
    assert status == 143
    assert "resumes" in line
    assert not run.leftovers

    finished = {path: path.stat().st_mtime_ns for path in result.rglob("Npix=*")}
    (tmp_path / "go").touch()
    assert Stalled(tmp_path, COMMAND, command).process.wait() == 0
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    assert set(lsdb.open_catalog(result).compute()["id"]) == set(objects["id"])


def test_lack_of_memory_in_the_main_process_is_one_line(monkeypatch):
    monkeypatch.setattr(qsosift, "swv", lambda **_: bytearray(2**62))
    result = CliRunner().invoke(main, ["swv", "in.csv"], catch_exceptions=False)
    assert result.exit_code == 1
    assert result.stderr.startswith("Error: out of memory")


def test_a_signal_that_lands_in_a_finaliser_still_stops_the_command(monkeypatch):
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def work(**_):
        Finalised()
        for _ in range(500):
            time.sleep(0.01)

    monkeypatch.setattr(qsosift, "swv", work)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert CliRunner().invoke(main, ["swv", "in.csv"]).exit_code == 130
    finally:
        signal.signal(signal.SIGINT, previous)


def test_run_waits_for_snakemake_and_passes_on_its_status(tmp_path, monkeypatch):
    (tmp_path / "snakemake.py").write_text("import sys; sys.exit(int(sys.argv[-1]))")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda *_: pytest.fail("Windows would not wait for it"))
    assert [CliRunner().invoke(main, ["run", status]).exit_code for status in "07"] == [0, 7]


def test_sigterm_to_run_ends_snakemake_and_its_jobs(folder):
    (folder / "work/snakemake.py").write_text(
        "import pathlib, subprocess\n"
        "job = subprocess.Popen(['sleep', '100'])\n"
        "pathlib.Path('../stalled').write_text(str(job.pid))\n"
        "job.wait()\n"
    )
    with stalled(folder, "run") as run:
        run.process.terminate()
        assert run.end()[0] == 143
