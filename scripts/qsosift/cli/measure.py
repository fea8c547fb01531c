"""`qsosift inspect`, `qsosift features` and `qsosift swv`."""

import logging
from typing import Any

import click

import qsosift
from qsosift.cli.options import (
    dask_option,
    inputs_argument,
    jitter_option,
    jobs_option,
    reading_options,
    settings_options,
    spikes_option,
    table_option,
)


@click.command()
@inputs_argument
@reading_options
def inspect(**options: Any) -> None:
    """Show the layout recognised, the column and unit behind each quantity, the bands, the objects,
    the time span, and the rows dropped and why."""
    logging.getLogger("qsosift").setLevel(logging.WARNING)  # The one-line account would repeat it.
    click.echo(qsosift.inspect(**options))


@click.command()
@inputs_argument
@table_option
@click.option("--catalog", metavar="FILE", help="Each id's redshift, for the columns *_rest.")
@jitter_option
@spikes_option
@jobs_option
@dask_option
@settings_options
@reading_options
def features(**options: Any) -> None:
    """Fit the structure function and CAR(1), and apply Butler & Bloom's test and the wavelet laws.

    INPUT is a light-curve file, a folder or a tarball. Every object gets a row for each band, whose
    status is ok or the reason for its missing values.

    The columns car1_*_min and car1_*_max are 68% intervals, and car1_p_value tests the model. The
    paper's posterior percentiles, *_low and *_high, are no confidence intervals.
    """
    qsosift.features(**options)


@click.command()
@inputs_argument
@table_option
@click.option(
    "--scales-per-octave",
    type=click.IntRange(1, 64),
    default=1,
    help="Add scales between the paper's octaves.",
)
@spikes_option
@jobs_option
@settings_options
@reading_options
def swv(**options: Any) -> None:
    """Measure the Slepian wavelet variance (mag^2/day) at each scale tau (days), in each band.

    INPUT is a light-curve file, a folder or a tarball. A curve that cannot be measured gets one
    row, with the reason as its status.
    """
    qsosift.swv(**options)
