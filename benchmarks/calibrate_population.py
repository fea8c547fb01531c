"""Does fit-population recover a known law and known spectra, with errors that match its scatter?

The quasars are simulated with the times, errors, redshifts and luminosities of real Stripe 82 ones.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import click
import numpy as np
import pandas as pd

from benchmarks.curves import hardware
from benchmarks.populations import (
    CONFIG,
    SPECTRA,
    Objects,
    Signal,
    TrueLaw,
    simulate,
    stripe82_catalog,
    stripe82_objects,
)
from qsosift.population.variability.analysis import analyse_population
from qsosift.population.variability.covariates import WAVELENGTH
from qsosift.population.variability.period_ranges import DEFAULT_PERIODS
from qsosift.simulate.power_spectrum import variance_between

# The law, its bands, and the noise over the quoted errors.
LAWS = {
    "slopes with luminosity": (TrueLaw((2.4, -0.1, 0, 0.3), (-3.8, 0.15, 0, 0.25)), "r", 1.0),
    "long tau, no slopes, noise 1.3": (TrueLaw((2.9, 0, 0, 0.3), (-3.8, 0, 0, 0.25)), "r", 1.3),
    "two bands": (TrueLaw((2.6, 0, 0, 0.3), (-3.8, 0.15, -1.0, 0.25)), "gr", 1.0),
}


def law_estimates(result: dict, law: TrueLaw) -> Iterator[tuple[str, float, float, float]]:
    """Each quantity's name, truth, value and error."""
    medians = result["car1"]["medians"]
    centre = [1, medians["abs_mag"] + 25, medians.get(WAVELENGTH, np.nan) - np.log10(2500)]
    for name in ("log_tau", "log_sigma2"):
        plane, found = getattr(law, name), result["car1"][name]
        pairs = {"intercept": (np.nansum(np.multiply(plane[:3], centre)), found["intercept"])}
        for truth, (column, slope) in zip(plane[1:3], found["slopes"].items(), strict=False):
            pairs[f"slope with {column}"] = truth, slope
        pairs["scatter"] = plane[3], found["scatter"]
        for part, (truth, pair) in pairs.items():
            yield f"{name} {part}", truth, pair["value"], pair["error"]


def analyse(
    objects: Objects, catalog: pd.DataFrame, size: int, signal: Signal, seed: int, **how: Any
) -> dict:
    chosen = [objects[k] for k in np.random.default_rng(seed).choice(len(objects), size, False)]
    curves = simulate(chosen, catalog, signal, seed, **how)
    listed = catalog[catalog["id"].isin({raw.id for raw in curves})]
    return analyse_population(curves, listed, CONFIG, against=["abs_mag"])


@click.command(help=__doc__)
@click.option("--seeds", type=click.IntRange(min=2), default=16, show_default=True)
@click.option("--size", type=click.IntRange(min=100), default=1500, show_default=True)
def main(seeds: int, size: int) -> None:
    catalog = stripe82_catalog()
    known = set(catalog.dropna(subset="abs_mag")["id"])
    objects = [raws for raws in stripe82_objects("gr") if raws[0].id in known]
    print(f"{seeds} seeds of {size} quasars; {hardware()}\n")
    print("| Scenario | Quantity | Truth | Mean | Scatter | Mean error | Worst, in errors |")
    print("|---|---|---|---|---|---|---|")
    for scenario, (law, bands, noise) in LAWS.items():
        results = (
            analyse(objects, catalog, size, law, seed, bands=bands, noise=noise)
            for seed in range(seeds)
        )
        rows = [row for result in results for row in law_estimates(result, law)]
        table = pd.DataFrame(rows, columns=["name", "truth", "value", "error"])
        for name, found in table.groupby("name", sort=False):
            miss = found["value"] - found["truth"]
            cells = found["truth"].mean(), found["value"].mean(), miss.std(), found["error"].mean()
            numbers = " | ".join(f"{cell:.3f}" for cell in cells)
            worst = (miss / found["error"]).abs().max()
            print(f"| {scenario} | {name} | {numbers} | {worst:.1f} |", flush=True)

    print("\nVariance over the truth\n")
    print(
        "| Scenario | Periods, d | Mean | Scatter | Mean error | Worst |\n|---|---|---|---|---|---|"
    )
    for scenario, true in SPECTRA.items():
        spectra = [
            analyse(objects, catalog, size, true, seed, noise=true.noise)["power_spectrum"]
            for seed in range(seeds // 2 + 1)
        ]
        for k, (low, high) in enumerate(pairwise(DEFAULT_PERIODS)):
            found = pd.DataFrame([rows[k] for rows in spectra])
            found /= variance_between(true.spectrum, low, high)
            ratio = found["variance"]
            worst = ratio[(ratio - 1).abs().idxmax()]
            cells = ratio.mean(), ratio.std(), found["variance_err"].mean(), worst
            numbers = " | ".join(f"{cell:.2f}" for cell in cells)
            print(f"| {scenario} | {low:g} to {high:g} | {numbers} |", flush=True)


if __name__ == "__main__":
    main()
