"""Run local jobs as forks of one process, so that a run imports each library once.

Most jobs need less time for their work than for importing pandas, Numba or scikit-learn. Snakemake
still writes each job's script and waits for its exit status, but starts `job_client.py` in place
of Python. The client passes the script here. Each job is a process of its own, and the server
only imports, so no job sees what another has done.
"""

import ast
import atexit
import gc
import json
import multiprocessing
import os
import re
import runpy
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path

# What a library imports only once it is used.
_LATE_IMPORTS = {
    "pyarrow": ("pyarrow.pandas_compat",),
    "matplotlib": (
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_pdf",
        "fontTools.subset",
    ),
}
# As Snakemake sets them for a job of one thread. A pool of threads would not survive a fork.
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}


def start_job_server() -> str:
    """Start a server that lasts as long as this process, and return Bash code that uses it.

    The code is empty, and jobs start as usual, if QSOSIFT_JOB_SERVER is 0, or outside Linux, where
    system libraries are not safe to fork.
    """
    is_wanted = os.environ.get("QSOSIFT_JOB_SERVER") != "0"
    if not (is_wanted and sys.platform == "linux" and re.fullmatch(r"[\w./+-]+", sys.executable)):
        return ""
    folder = tempfile.TemporaryDirectory(prefix="qsosift-")  # Only its owner can reach the socket.
    atexit.register(folder.cleanup)
    address = f"{folder.name}/jobs"
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:  # The path is too long, or its file system has no sockets.
            return ""
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            env=os.environ | _ONE_THREAD,
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
    atexit.register(server.communicate)  # Closes its input, and waits for it.
    client = [sys.executable, "-IS", str(Path(__file__).with_name("job_client.py")), address]
    # A function of the interpreter's name takes its calls, and leaves other commands alone.
    return f'{sys.executable}() {{ command {shlex.join(client)} "$@"; }}; '


def serve(listener: socket.socket) -> None:
    """Until standard input closes, as it does however Snakemake ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Snakemake and the jobs.
    jobs: dict[socket.socket, BaseProcess] = {}
    while True:
        sentinels = [job.sentinel for job in jobs.values()]
        ready = wait([sys.stdin.fileno(), listener, *jobs, *sentinels])
        is_over = sys.stdin.fileno() in ready
        for client, job in list(jobs.items()):
            if job.sentinel not in ready:
                if not (is_over or client in ready):
                    continue
                job.kill()  # Its client, or Snakemake, has been killed.
            job.join()
            with suppress(OSError), client:
                client.sendall(str(jobs.pop(client).exitcode).encode())
        if is_over:
            return
        if listener in ready:
            client, _ = listener.accept()
            try:
                jobs[client] = _start_job(client, [listener, client, *jobs])
            except (OSError, ValueError):  # The client reports it, if it is still there.
                client.close()


def _start_job(client: socket.socket, sockets: list[socket.socket]) -> BaseProcess:
    _, streams, _, _ = socket.recv_fds(client, 1, 2)
    try:
        with client.makefile() as request:
            script, folder, environment = json.loads(request.readline())
        _import_for(script)
        job = multiprocessing.get_context("fork").Process(
            target=_run_job, args=(script, folder, environment, streams, sockets)
        )
        # Python warns of any other thread, and Arrow's allocator has one that is safe to fork.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            job.start()
        return job
    finally:
        for stream in streams:
            os.close(stream)


def _import_for(script: str) -> None:
    """Run the script's imports. If one fails, it will fail again in the job, which reports it."""
    with suppress(Exception):
        for statement in ast.parse(Path(script).read_bytes()).body:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                exec(ast.unparse(statement), {})
        for library in _LATE_IMPORTS.keys() & sys.modules.keys():
            for name in _LATE_IMPORTS[library]:
                import_module(name)
        if "numba" in sys.modules:  # It sets itself up at the first call of any kernel.
            import_module("qsosift").simulate_car1([0.0], tau=1.0, sigma2=1.0, seed=0)
    gc.freeze()  # Or a job's collector would write to, and so copy, the memory that it shares.


def _run_job(
    script: str,
    folder: str,
    environment: dict[str, str],
    streams: list[int],
    sockets: list[socket.socket],
) -> None:
    """Take on the client's output, folder and environment, and run its script."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for inherited in sockets:
        inherited.close()
    for number, stream in enumerate(streams, start=1):
        os.dup2(stream, number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None  # A job may have its own TMPDIR.
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
