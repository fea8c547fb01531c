"""`qsosift run` and `qsosift verify`."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import click

from qsosift.graham2014.workflow.fingerprint import LIBRARY
from qsosift.stopping import Stopped


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", metavar="[SNAKEMAKE OPTIONS]", nargs=-1, type=click.UNPROCESSED)
def run(arguments: tuple[str, ...]) -> None:
    """Run the workflow, writing to results/ in the current folder.

    \b
    qsosift run --cores 2
    qsosift run --cores 2 --configfile survey.yaml
    """
    from qsosift.graham2014.workflow.config_files import check_config_files

    check_config_files(arguments)
    # A wheel carries the workflow inside the package; a clone has it two folders up.
    packaged = LIBRARY / "bundled" / "Snakefile"
    snakefile = packaged if packaged.is_file() else LIBRARY.parent.parent / "Snakefile"
    # Snakemake keeps the last --cores that it is given, so the user's wins.
    command = [sys.executable, "-m", "snakemake", "--cores", "all", "--snakefile", str(snakefile)]
    with subprocess.Popen([*command, *arguments]) as snakemake:
        try:
            status = snakemake.wait()
        except Stopped as stop:
            if not (stop.signal == signal.SIGINT and _has_the_terminal()):
                _terminate_with_jobs(snakemake.pid)
            snakemake.wait()  # It removes its lock and its jobs' unfinished files.
            raise
    sys.exit(status if status >= 0 else 128 - status)


def _has_the_terminal() -> bool:
    """Then Ctrl-C has reached Snakemake and its jobs as well."""
    if sys.platform == "win32":
        return True
    with suppress(OSError), Path(os.ctermid()).open("rb", buffering=0) as terminal:
        return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    return False


def _terminate_with_jobs(pid: int) -> None:
    """Snakemake alone would wait for its running jobs to finish."""
    import psutil  # comes with Snakemake

    with suppress(psutil.NoSuchProcess):
        snakemake = psutil.Process(pid)
        for process in [snakemake, *snakemake.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.terminate()


@click.command()
@click.argument("folder", metavar="RESULTS_DIR", type=click.Path(path_type=Path))
def verify(folder: Path) -> None:
    """Name each input or output that has changed since the run, and fail if there is one."""
    from qsosift.graham2014.report.provenance import changes_since_run

    states = dict(changes_since_run(folder))
    changed = {name: state for name, state in states.items() if state != "ok"}
    for name, state in changed.items():
        click.echo(f"{state}: {name}")
    if changed:
        raise click.ClickException(f"{len(changed)} of {len(states)} files differ from the record")
    click.echo(f"All {len(states)} files match the record.")
