"""`qsosift plot`."""

from typing import Any

import click

import qsosift
from qsosift.cli.options import (
    inputs_argument,
    jitter_option,
    reading_options,
    settings_options,
    spikes_option,
)


@click.command()
@inputs_argument
@click.option("--id", metavar="ID", help="The object, if INPUT holds several.")
@click.option(
    "-o", "--output", metavar="FILE", required=True, help="A .png, .pdf, .svg or .jpg file."
)
@jitter_option
@spikes_option
@settings_options
@reading_options
def plot(**options: Any) -> None:
    """Draw an object's light curves with their clipped points and CAR(1) fits, the residuals,
    their structure functions and their wavelet variances."""
    qsosift.plot(**options)
