"""`qsosift train`, `qsosift classify` and `qsosift targets`."""

from typing import Any

import click

import qsosift
from qsosift.cli.options import (
    Command,
    dask_option,
    inputs_argument,
    jobs_option,
    reading_options,
    settings_options,
    table_option,
)

_CLASSIFIER_OPTIONS = (
    click.option(
        "--model",
        metavar="MODEL",
        help="A file from `qsosift train`.  [default: the bundled model]",
    ),
    click.option("--prior", metavar="NUMBER|auto", help="The share of quasars.  [default: 0.5]"),
    click.option("--colour", is_flag=True, help="Also use g - r, which rejects young stars."),
    click.option("--no-adapt", is_flag=True, help="Do not adapt to the input's quiet objects."),
    click.option("--mocks", is_flag=True, help="Train on mocks with the input's times and errors."),
    click.option(
        "--match-radius",
        metavar="ARCSEC",
        type=float,
        default=1.0,
        show_default=True,
        help="Ids this close are one source; 0 takes each id alone.",
    ),
    click.option(
        "--catalog", metavar="FILE", help="Each id's WISE magnitudes (Vega), parallax and motion."
    ),
    click.option(
        "--crossmatch",
        is_flag=True,
        help="Get those, and known quasars, from CDS over the network.",
    ),
)


def classifier_options(command: Command) -> Command:
    for option in reversed(_CLASSIFIER_OPTIONS):
        option(command)
    return command


@click.command()
@inputs_argument
@click.option(
    "--catalog", metavar="FILE", required=True, help="Each id's class: qso, star or control."
)
@click.option("-o", "--output", metavar="MODEL", required=True, help="The JSON file to write.")
@click.option(
    "--features",
    type=click.Choice(["joint", "sky", "combined", "selector", "paper"]),
    default="joint",
    show_default=True,
    help="`joint` is the bundled model's; the others are older. See docs/training.md.",
)
@jobs_option
@settings_options
@reading_options
def train(**options: Any) -> None:
    """Train a classifier on labelled light curves, and print its cross-validated scores.

    INPUT is a light-curve file, a folder or a tarball. Controls count as non-quasars. Quasars
    and contaminants simulated on the same times and errors join the training, so that the model
    learns variability and not the telescope.
    """
    scores = qsosift.train(**options).scores
    click.echo(
        ",".join(scores) + "\n" + ",".join("" if x is None else str(x) for x in scores.values())
    )


@click.command()
@inputs_argument
@classifier_options
@click.option("--report", metavar="FILE.html", help="Write a page with the best candidates.")
@table_option
@jobs_option
@dask_option
@settings_options
@reading_options
def classify(**options: Any) -> None:
    """Give each object's probability of being a quasar, p_qso.

    INPUT is a light-curve file, a folder or a tarball. All of an object's bands are used. By
    default p_qso takes half of the objects to be quasars: for a blind survey, give --prior auto.
    `unfamiliar` marks objects unlike the training data.
    """
    qsosift.classify(**options)


@click.command()
@inputs_argument
@click.option("--top", metavar="N", type=int, help="Keep the N likeliest.")
@click.option("--purity", metavar="P", type=float, help="Keep the most whose expected purity is P.")
@click.option("--min-mag", metavar="MAG", type=float, help="Leave out brighter sources.")
@click.option("--max-mag", metavar="MAG", type=float, help="Leave out fainter sources.")
@click.option("--min-dec", metavar="DEG", type=float, help="Leave out sources to the south.")
@click.option("--max-dec", metavar="DEG", type=float, help="Leave out sources to the north.")
@click.option("--exclude-known", is_flag=True, help="Leave out the known quasars.")
@classifier_options
@click.option("--report", metavar="FILE.html", help="Write a page with each target's evidence.")
@table_option
@jobs_option
@click.option("--dask", metavar="local|ADDRESS", help="Work through a HATS catalogue on Dask.")
@settings_options
@reading_options
def targets(**options: Any) -> None:
    """List the sources, likeliest quasar first, with coordinates for an observer.

    INPUT is a light-curve file, a folder or a tarball. The filters apply before --top or --purity;
    without either, every source is listed. For a blind survey, give --prior auto.
    """
    qsosift.targets(**options)
