"""The options that the commands on light curves share. Each is a keyword of their functions."""

import sys
from collections.abc import Callable
from typing import Any

import click

from qsosift.settings.reading import ReadOptions

Command = Callable[..., Any]

inputs_argument = click.argument("source", metavar="INPUT...", nargs=-1, required=True)
table_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    default=None,
    callback=lambda _, __, path: path or sys.stdout,
    help="Write .csv, .tsv, .csv.gz, .parquet, .ecsv, .fits or .vot, not CSV to standard output.",
)
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(min=1), help="Processes to use.  [default: all cores]"
)
dask_option = click.option(
    "--dask",
    metavar="local|ADDRESS",
    help="Work through a HATS catalogue on a Dask cluster. -o then names a HATS folder.",
)
jitter_option = click.option(
    "--jitter", is_flag=True, help="Let CAR(1) fit white noise beyond the quoted errors."
)
spikes_option = click.option(
    "--spikes-only", is_flag=True, help="Clip only lone spikes, so that a flare stays."
)


def reading_options(command: Command) -> Command:
    """A flag for each field of `ReadOptions`."""
    for name, field in reversed(ReadOptions.model_fields.items()):
        flag = "--" + name.replace("_", "-")
        click.option(flag, metavar="VALUE", help=field.description)(command)
    return command


def settings_options(command: Command) -> Command:
    click.option("--config", metavar="FILE", help="Settings in the form of config.yaml.")(command)
    no_clean = "Do not clip outliers. Invalid rows still go."
    return click.option("--no-clean", is_flag=True, help=no_clean)(command)
