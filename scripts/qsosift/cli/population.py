"""`qsosift timescale` and `qsosift fit-population`."""

import sys
from typing import Any

import click

import qsosift
from qsosift.cli.options import inputs_argument, jobs_option, reading_options, settings_options


@click.command()
@inputs_argument
@click.option(
    "--catalog",
    metavar="FILE",
    required=True,
    help="Each id's class, qso or control, and redshift.",
)
@click.option("--main-band", metavar="BAND", help="The band to test. Another measures its noise.")
@click.option("--figure", metavar="FILE", help="Also draw the evidence, as .png, .pdf or .svg.")
@click.option("-o", "--output", metavar="FILE", help="Write the JSON here, not to standard output.")
@jobs_option
@settings_options
@reading_options
def timescale(output: str | None, **options: Any) -> None:
    """Test whether the falling branch of the quasars' wavelet variance is noise or intrinsic.

    The noise is measured from the scatter within nights, from control sources, and from a second
    band, as far as INPUT allows. Without redshifts, scales are in the observed frame.
    """
    qsosift.timescale(output=output or sys.stdout, **options)


@click.command("fit-population")
@inputs_argument
@click.option("--catalog", metavar="FILE", required=True, help="Each id's redshift.")
@click.option(
    "--against",
    metavar="COLUMN",
    multiple=True,
    help="A numeric column of the catalogue, for the law's slopes. May be repeated.",
)
@click.option(
    "--periods",
    metavar="DAYS,DAYS,...",
    help="The edges of the spectrum's ranges, in the rest frame.  [default: 10,30,90,250,700]",
)
@click.option("--main-band", metavar="BAND", help="The band of the spectrum. The law uses all.")
@click.option("--figure", metavar="FILE", help="Also draw the result, as .png, .pdf or .svg.")
@click.option("-o", "--output", metavar="FILE", help="Write the JSON here, not to standard output.")
@jobs_option
@settings_options
@reading_options
def fit_population(output: str | None, **options: Any) -> None:
    """Fit the CAR(1) law of a sample of quasars, and measure their mean power spectrum.

    Both are in the rest frame, and the noise is fitted. Objects without a redshift are left out.
    """
    qsosift.fit_population(output=output or sys.stdout, **options)
