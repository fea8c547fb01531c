"""A job that is forked from the server behaves as one that Python starts afresh."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from qsosift.graham2014.workflow.job_server import start_job_server

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the job server")
SERVER = "from qsosift.graham2014.workflow.job_server import start_job_server as start"
SLEEPER = "import os, time\nprint(os.getpid(), flush=True)\ntime.sleep(60)"


def start_owner():
    """Stands for Snakemake: prints the shell's prefix, and lives until its input closes."""
    program = f"{SERVER}; import sys; print(start(), flush=True); sys.stdin.read()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", program], **pipes)


@pytest.fixture(scope="module")
def prefix():
    with start_owner() as owner:
        yield owner.stdout.readline()


def start_job(prefix, folder, source, **variables):
    script = folder / ".snakemake/scripts/job.py"
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(source)
    return subprocess.Popen(
        ["bash", "-c", f"set -euo pipefail; {prefix} {sys.executable} '{script}'"],
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": "1"} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def finish(job):
    output, errors = job.communicate(timeout=30)
    return job.returncode, output, errors


def assert_ends(pid):
    deadline = time.monotonic() + 20
    while Path(f"/proc/{pid}").exists():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_job_has_its_own_folder_variables_streams_and_status(prefix, tmp_path):
    source = "import os, sys\nprint(os.getcwd(), os.environ['BAND'])\nprint('!', file=sys.stderr)"
    job = start_job(prefix, tmp_path, f"{source}\nsys.exit(3)", BAND="r")
    assert finish(job) == (3, f"{tmp_path} r\n", "!\n")


def test_jobs_share_imports_and_nothing_else(prefix, tmp_path):
    assert finish(start_job(prefix, tmp_path, "import colorsys\ncolorsys.mark = 1"))[0] == 0
    source = "import sys\nprint(hasattr(sys.modules['colorsys'], 'mark'))"
    assert finish(start_job(prefix, tmp_path, source)) == (0, "False\n", "")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import no_such_library", "No module named 'no_such_library'"),
        ("def", "SyntaxError"),
        ("import os\nos.kill(os.getpid(), 9)", "the job was ended: Killed"),
    ],
)
def test_a_failed_job_fails_with_its_cause(prefix, tmp_path, source, message):
    status, _, errors = finish(start_job(prefix, tmp_path, source))
    assert status == 1
    assert message in errors


def test_a_job_of_several_threads_starts_afresh(prefix, tmp_path):
    source = "import sys\nprint('multiprocessing' in sys.modules)"
    assert finish(start_job(prefix, tmp_path, source))[1] == "True\n"
    assert finish(start_job(prefix, tmp_path, source, OMP_NUM_THREADS="2"))[1] == "False\n"


def test_a_job_ends_with_its_client(prefix, tmp_path):
    with start_job(prefix, tmp_path, SLEEPER) as job:
        pid = int(job.stdout.readline())
        os.killpg(job.pid, 9)
    assert_ends(pid)


def test_jobs_end_with_the_run_and_later_ones_start_afresh(tmp_path):
    with start_owner() as owner:
        prefix = owner.stdout.readline()
        job = start_job(prefix, tmp_path, SLEEPER)
        pid = int(job.stdout.readline())
    assert finish(job)[0] == 1
    assert_ends(pid)
    assert finish(start_job(prefix, tmp_path, "print('ran')")) == (0, "ran\n", "")


def test_the_server_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("QSOSIFT_JOB_SERVER", "0")
    assert start_job_server() == ""
