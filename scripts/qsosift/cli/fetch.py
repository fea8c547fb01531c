"""`qsosift fetch`."""

from typing import Any

import click

import qsosift
from qsosift.cli.options import reading_options, table_option


@click.command()
@click.argument("positions")
@click.option(
    "--archive",
    metavar="NAME_OR_HATS",
    required=True,
    help="ztf, crts, macho or stripe82; the HATS catalogues ztf_dr24 or gaia_dr3; or the folder or "
    "address of another.",
)
@table_option
@click.option(
    "--radius",
    type=float,
    metavar="ARCSEC",
    help="How near a source must lie.  [default: 1.5; 3 for crts]",
)
@click.option("--config", metavar="FILE", help="Settings in the form of config.yaml: `archives`.")
@reading_options
def fetch(**options: Any) -> None:
    """Fetch the light curves at POSITIONS, a catalogue with id, ra and dec, in all bands.

    Each position is found, has no match, is not covered, or failed. With -o curves.csv, the file
    curves.outcomes.csv lists which. After a failure, what was found is written and the exit status
    is 1. The options that name columns and layouts describe a HATS catalogue, not POSITIONS.
    """
    qsosift.fetch(**options)
