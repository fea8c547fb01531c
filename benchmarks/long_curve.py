"""`python -m benchmarks.long_curve`: each command's memory on one very long simulated curve."""

import sys
import tempfile
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.commands import cost_of
from benchmarks.curves import hardware

OUTPUTS = {
    "features": ["-o", "out.csv"],
    "swv": ["-o", "out.csv"],
    "classify": ["-o", "out.csv", "--report", "out.html"],
    "plot": ["-o", "out.png"],
}
TARGET = 1000  # MB, for a million epochs


def write_curve(path: Path, epochs: int) -> None:
    """A random walk with white noise, at random times within 3,000 days."""
    rng = np.random.default_rng(0)
    time = np.sort(rng.uniform(53_000, 56_000, epochs))
    mag_err = 0.03 * rng.lognormal(0, 0.3, epochs)
    mag = 19 + rng.normal(0, 0.3 / epochs**0.5, epochs).cumsum() + rng.normal(0, mag_err)
    pd.DataFrame({"time": time, "mag": mag, "mag_err": mag_err}).to_csv(path, index=False)


@click.command(help=__doc__)
@click.option("--epochs", default=1_000_000, show_default=True)
def main(epochs: int) -> None:
    print(f"One simulated curve of {epochs:,} epochs in a CSV file; {hardware()}\n")
    print("| Command | Wall s | Core-s | Peak MB |\n|---|---|---|---|")
    peaks = []
    with tempfile.TemporaryDirectory() as scratch:
        write_curve(Path(scratch, "curve.csv"), epochs)
        for command, outputs in OUTPUTS.items():
            cost = cost_of(["qsosift", command, "curve.csv", *outputs], Path(scratch))
            print(f"| `{command}` | {cost} |", flush=True)
            peaks.append(cost.peak)
    if epochs <= 1_000_000 and max(peaks) > TARGET:
        sys.exit(f"A command took over {TARGET} MB.")


if __name__ == "__main__":
    main()
