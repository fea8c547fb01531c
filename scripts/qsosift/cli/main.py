"""The entry point: the list of commands, and how errors and messages reach the user."""

import atexit
import gc
import io
import logging
import os
import signal
import sys
from pkgutil import resolve_name
from typing import Any

import click

import qsosift
from qsosift.errors import InputError, WorkerLostError, log_warnings
from qsosift.stopping import TERMINATING, Stopped, raising_on
from qsosift.threads import ONE_THREAD

# Name: module, and summary. A module is imported only when its command runs.
COMMANDS = {
    "classify": ("cli.classify", "Give each object's probability of being a quasar."),
    "targets": ("cli.classify", "List the likeliest quasars, ready for an observer."),
    "train": ("cli.classify", "Train a classifier on labelled light curves."),
    "fetch": ("cli.fetch", "Fetch the light curves at a list of positions."),
    "inspect": ("cli.measure", "Show how the input is understood."),
    "features": ("cli.measure", "Measure variability features, one row per object and band."),
    "swv": ("cli.measure", "Measure the Slepian wavelet variance, one row per level."),
    "plot": ("cli.plot", "Draw one object's light curve and fits."),
    "timescale": ("cli.population", "Test whether a sample's short timescale is noise."),
    "fit-population": ("cli.population", "Fit a sample's CAR(1) law and power spectrum."),
    "run": ("graham2014.commands", "Run the workflow in the current folder."),
    "verify": ("graham2014.commands", "Check a run's files against its provenance record."),
}
_OUT_OF_MEMORY = "out of memory; use fewer processes with --jobs, or ask for more memory"
_AFTER_A_STOP = "run the same command again, and --dask or the workflow resumes where it was"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return resolve_name(f"qsosift.{COMMANDS[cmd_name][0]}:{cmd_name.replace('-', '_')}")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with raising_on([signal.SIGINT, *TERMINATING]):
                return super().invoke(ctx)
        except BrokenPipeError:  # the reader, such as head, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except (InputError, WorkerLostError, OSError) as error:
            raise click.ClickException(str(error)) from None
        except MemoryError:
            raise click.ClickException(_OUT_OF_MEMORY) from None
        except KeyboardInterrupt as stop:
            cause = stop.signal if isinstance(stop, Stopped) else signal.SIGINT
            event = "interrupted" if cause == signal.SIGINT else f"stopped by {cause.name}"
            click.echo(f"qsosift: {event} before the end; {_AFTER_A_STOP}", err=True)
            ctx.exit(128 + cause)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(qsosift.__version__, prog_name="qsosift")
def main() -> None:
    """Select quasars by how they vary, after Graham et al. 2014."""
    for variable, value in ONE_THREAD.items():
        os.environ.setdefault(variable, value)
    # Ids may hold any character, whatever the terminal's encoding.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    handler = logging.StreamHandler()
    # Dask turns on its own chatter.
    handler.addFilter(lambda line: line.name.startswith("qsosift") or line.levelno > logging.INFO)
    logging.basicConfig(format="qsosift: %(message)s", handlers=[handler])
    log_warnings()
    # Imports and the compiler leave millions of objects, which Python would search many times.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    logging.getLogger("qsosift").setLevel(logging.INFO)
