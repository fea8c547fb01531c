"""The bias of the turning point, in octaves, on test curves whose minimum is known."""

from collections.abc import Callable
from dataclasses import dataclass

import click
import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.population.turning_points import find_turning
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings

TRUTH = 5.75  # log2(days)


@dataclass(frozen=True)
class Shape:
    curve: Callable[[Floats], Floats]  # of octaves from the minimum
    first: int = -3  # the typical first level, likewise
    odd_share: float = 0.0  # of the objects, which reach two octaves lower and are less variable

    def points(self, size: int, seed: int) -> pd.DataFrame:
        rng = np.random.default_rng(seed)
        is_odd = rng.random((size, 1)) < self.odd_share
        x = self.first + np.arange(-2, 7) + rng.normal(0, 0.4, (size, 1))
        y = self.curve(x) + rng.normal(0, 0.5, (size, 1)) + rng.normal(0, 0.4, x.shape)
        is_extra = np.arange(9) < 2
        ids = np.repeat(np.arange(size).astype(str), 9)
        columns = {"log_tau": TRUTH + x.ravel(), "log_variance": (y - 3 * is_extra).ravel()}
        return pd.DataFrame({"id": ids, **columns})[(is_odd | ~is_extra).ravel()]


def corner(falling: float, rising: float) -> Callable[[Floats], Floats]:
    return lambda x: np.maximum(-falling * x, rising * x)


def noise_plus(rising: float) -> Callable[[Floats], Floats]:
    """White noise plus a rising power law."""
    return lambda x: np.log2(2.0**-x + 2.0 ** (rising * x) / rising)


SHAPES = {
    "the paper's law: slopes -0.67 and 0.61": Shape(corner(0.672, 0.61)),
    "a corner of slopes -1 and 0.5": Shape(corner(1, 0.5)),
    "a corner of slopes -0.5 and 1": Shape(corner(0.5, 1)),
    "noise plus a slope of 1": Shape(noise_plus(1)),
    "noise plus a slope of 0.5": Shape(noise_plus(0.5)),
    "noise plus a slope of 1, near the first level": Shape(noise_plus(1), first=-2),
    "the same, with 8% odd objects in the end bins": Shape(noise_plus(1), -2, 0.08),
}


def offsets(shape: Shape, size: int, seeds: int) -> Floats:
    """Of each seed's estimate from the truth; NaN where none is found."""
    binning, settings = BinningSettings(), TimescaleSettings(bootstrap=20)
    rng = np.random.default_rng(0)
    found = (find_turning(shape.points(size, k), binning, settings, rng) for k in range(seeds))
    return np.array([turning.minimum.log_tau for turning in found]) - TRUTH


@click.command(help=__doc__)
@click.option("--seeds", type=click.IntRange(min=2), default=20, show_default=True)
@click.option("--size", type=click.IntRange(min=20), default=400, show_default=True)
def main(seeds: int, size: int) -> None:
    print("| Test curve | Found | Bias | Scatter |\n|---|---|---|---|")
    for name, shape in SHAPES.items():
        found = pd.Series(offsets(shape, size, seeds)).dropna()
        print(f"| {name} | {len(found)} of {seeds} | {found.mean():+.2f} | {found.std():.2f} |")


if __name__ == "__main__":
    main()
