"""The cost of fit-population on all the Stripe 82 quasars in ugriz, beside that of features.

The curves are read from Parquet, so that reading, which both share, does not flatter the ratio.
"""

import sys
from itertools import chain, product
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks.commands import cost_of
from benchmarks.curves import hardware
from benchmarks.populations import stripe82_catalog, stripe82_objects
from qsosift.io.picking import long_table

MOST_RATIO, MOST_MEGABYTES = 10, 1000


def write_inputs(folder: Path) -> None:
    objects = stripe82_objects("ugriz")
    stripe82_catalog().to_csv(folder / "catalog.csv", index=False)
    for name, share in (("all", 1), ("few", 200)):
        long_table(chain(*objects[::share])).to_parquet(folder / f"{name}.parquet")


@click.command(help=__doc__)
@click.option("--write", type=click.Path(path_type=Path), hidden=True)
def main(write: Path | None) -> None:
    if write:
        write_inputs(write)
        return
    features = "features", "-o", "features.parquet"
    fit = "fit-population", "--catalog", "catalog.csv", "--against", "abs_mag", "-o", "fit.json"
    print(f"{hardware()}\n\n| Command | Wall, s | CPU, s | Peak, MB |\n|---|---|---|---|")
    costs = {}
    with TemporaryDirectory() as name:
        # In a process of its own, since a child's peak memory starts at its parent's.
        cost_of(["benchmarks.population_cost", "--write", name], Path.cwd())
        for part, command in product(("few", "all"), (features, fit)):
            cost = cost_of(["qsosift", *command, f"{part}.parquet", "--jobs", 1], Path(name))
            costs[command[0]] = cost
            if part != "few":  # Those runs compile the kernels.
                print(f"| {command[0]} | {cost} |", flush=True)
    ratio = costs["fit-population"].processor / costs["features"].processor
    print(f"\nfit-population takes {ratio:.1f} times the processor time of features.")
    if ratio > MOST_RATIO or costs["fit-population"].peak > MOST_MEGABYTES:
        sys.exit(f"The targets are {MOST_RATIO} times, and {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
