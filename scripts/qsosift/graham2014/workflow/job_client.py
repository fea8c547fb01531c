"""`job_client.py ADDRESS ARGUMENT...` acts as `python ARGUMENT...`, through `job_server` if it can.

It runs without site-packages, and imports little, since every job waits for it to start.
"""

import json
import os
import signal
import socket
import sys


def main(address: str, *arguments: str) -> int | str:
    """The job's exit status, or a message if it has none."""
    is_job = len(arguments) == 1 and ".snakemake/scripts/" in arguments[0]
    has_one_thread = os.environ.get("OMP_NUM_THREADS") == "1"
    with socket.socket(socket.AF_UNIX) as server:
        if not (is_job and has_one_thread and server.connect_ex(address) == 0):
            os.execv(sys.executable, [sys.executable, *arguments])
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The job gets it too, and tidies up first.
        request = [os.path.abspath(arguments[0]), os.getcwd(), dict(os.environ)]  # noqa: PTH100, PTH109
        try:
            socket.send_fds(server, [b"\n"], [sys.stdout.fileno(), sys.stderr.fileno()])
            server.sendall(json.dumps(request).encode() + b"\n")
            status = int(server.recv(16))
        except (OSError, ValueError):
            return "error: the job server failed; set QSOSIFT_JOB_SERVER=0 to run without it"
    return status if status >= 0 else f"error: the job was ended: {signal.strsignal(-status)}"


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
