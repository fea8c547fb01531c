"""Try to break the Stripe 82 power spectrum, and compare the law with MacLeod et al. 2010."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from typing import Any

import click
import numpy as np
import pandas as pd

from benchmarks.populations import (
    CONFIG,
    Objects,
    TrueLaw,
    simulate,
    stripe82_catalog,
    stripe82_folder,
    stripe82_objects,
)
from qsosift.curves.cleaning import clip_outliers
from qsosift.curves.gate import MIN_EPOCHS, Curve
from qsosift.curves.raw import RawCurve
from qsosift.population.variability.analysis import (
    analyse_population,
    fit_sample_law,
    measure_spectra,
)
from qsosift.population.variability.covariates import WAVELENGTH, Covariates
from qsosift.population.variability.noise import fit_with_noise
from qsosift.population.variability.period_ranges import DEFAULT_PERIODS, Ranges
from qsosift.population.variability.sample import collect_sample
from qsosift.population.variability.spectrum import QUOTED, WHITE, solve_spectrum
from qsosift.settings.config import Config
from qsosift.settings.fitting import CleaningSettings
from qsosift.simulate.broken_spectrum import (
    published_branch,
    published_car1_spectrum,
    published_spectrum,
)
from qsosift.simulate.power_spectrum import variance_between

RANGES = list(pairwise(DEFAULT_PERIODS))
UNCLEANED = Config(cleaning=CleaningSettings(enabled=False))
# MacLeod et al. 2010's planes, as holodeck (holodeck/ems/drw.py) quotes them: the value at 4000 A,
# M_i = -23 and 10^9 solar masses, and the slopes with log wavelength, M_i and log mass.
PIVOT = {WAVELENGTH: np.log10(4000), "abs_mag": -23.0, "log_mass": 9.0}
LOG_SF, LOG_TAU = np.array([-0.51, -0.479, 0.131, 0.18]), np.array([2.4, 0.17, 0.03, 0.21])
Variant = tuple[str, list[dict]]


def line(name: str, rows: list[dict]) -> str:
    """Ranges that were split are summed, and their errors added as if independent."""
    table, cells = pd.DataFrame(rows, dtype=float), []
    for low, high in RANGES:
        inside = table[(table["period_low"] >= low) & (table["period_high"] <= high)]
        unit = variance_between(partial(published_car1_spectrum, config=CONFIG), low, high)
        value, error = inside["variance"].sum(skipna=False), np.linalg.norm(inside["variance_err"])
        text = f"{value / unit:.2f}" + f" ± {error / unit:.2f}" * bool(error)
        cells.append(text if np.isfinite(value) else "")
    fast = table[table["period_high"] <= 90]
    own = (
        f"{fast['variance'].sum() / fast['car1_variance'].sum():.2f}"
        if "car1_variance" in fast
        else ""
    )
    return f"| {name} | {' | '.join(cells)} | {own} |"


def noise_models(objects: Objects, catalog: pd.DataFrame) -> Iterator[Variant]:
    curves = (raw for raws in objects for raw in raws if raw.band in "gr")
    sample = collect_sample(curves, catalog, CONFIG.cleaning, "r", 20)
    spectra = measure_spectra(sample, DEFAULT_PERIODS)
    ranges = Ranges.of(DEFAULT_PERIODS, spectra.basis, [*sample.curves.values()], 20)
    own, cross = spectra.terms["r"], spectra.terms[None]
    as_quoted = own.copy()
    as_quoted[:, :, -1] -= own[:, :, QUOTED - 1]
    for name, terms, without in (
        ("noise: fitted with one amplitude for all", own, []),
        ("noise: a factor alone", own, [WHITE]),
        ("noise: as quoted", as_quoted, [QUOTED, WHITE]),
        ("noise: none subtracted", own, [QUOTED, WHITE]),
        ("noise: cross-spectrum of g and r", cross, [WHITE]),
        ("noise: that, less errors shared by the bands", cross, []),
    ):
        yield name, ranges.rows(solve_spectrum(terms, without))


def changed(
    curves: Iterable[RawCurve], change: Callable[[str, Curve], Curve]
) -> Iterator[RawCurve]:
    for raw in curves:
        if len(curve := raw.screened()) >= MIN_EPOCHS:
            yield RawCurve(raw.id, *change(raw.id, curve).arrays, band=raw.band)


def variants(objects: Objects, catalog: pd.DataFrame) -> Iterator[Variant]:
    def fit(
        curves: Iterable[RawCurve],
        rows: pd.DataFrame = catalog,
        config: Config = CONFIG,
        **how: Any,
    ) -> dict:
        return analyse_population(curves, rows, config, against=["abs_mag"], **how)

    def spectrum(*arguments: Any, **how: Any) -> list[dict]:
        return fit(*arguments, **how)["power_spectrum"]

    def in_band(band: str) -> list[RawCurve]:
        return [raw for raws in objects for raw in raws if raw.band == band]

    curves, rng = in_band("r"), np.random.default_rng(0)
    whole = fit(curves)
    yield "**r, as the command measures it**", whole["power_spectrum"]
    yield from noise_models(objects, catalog)

    yield "cleaning: none", spectrum(curves, config=UNCLEANED)
    clipped = changed(curves, lambda _, curve: clip_outliers(curve, CONFIG.cleaning).curve)
    yield "cleaning: the paper's", spectrum(clipped, config=UNCLEANED)
    screened = {raw.id: raw.screened().mag for raw in curves}
    steps = pd.Series(
        {k: np.abs(np.diff(mag)).mean() for k, mag in screened.items() if len(mag) > 20}
    )
    calm = catalog[~catalog["id"].isin(steps.nlargest(len(steps) // 100).index)]
    yield "cleaning: without the 1% that move most between epochs", spectrum(curves, calm)

    finer = np.sort([*DEFAULT_PERIODS, *np.sqrt(np.prod(RANGES, axis=1))])
    yield "leakage: twice the knots", spectrum(curves, periods=finer)
    late = changed(curves, lambda _, curve: curve.select(curve.time > 53500))
    yield "leakage: only the dense seasons, 2005 to 2007", spectrum(late)
    law, offset = whole["car1"], whole["car1"]["medians"]["abs_mag"] + 25
    planes = [
        (part["intercept"]["value"] - slope * offset, slope, 0, part["scatter"]["value"])
        for part in (law["log_tau"], law["log_sigma2"])
        for slope in [part["slopes"]["abs_mag"]["value"]]
    ]
    yield (
        "mocks: CAR(1) by the fitted law",
        spectrum(simulate(objects, catalog, TrueLaw(*planes), 0, noise=1.3)),
    )
    stretch = 1 + catalog.set_index("id")["redshift"]
    injected = changed(
        curves,
        lambda name, curve: replace(
            curve, mag=curve.mag + published_branch(curve.time, stretch[name], CONFIG, rng)
        ),
    )
    yield "mocks: the real curves plus the paper's branch", spectrum(injected)

    for name, rows in (
        ("host light: redshift below 0.8", catalog.query("redshift < 0.8")),
        ("host light: redshift above 1.5", catalog.query("redshift > 1.5")),
        ("luminosity: M_i above -24", catalog.query("abs_mag > -24")),
        ("luminosity: M_i from -26 to -24", catalog.query("-26 < abs_mag <= -24")),
        ("luminosity: M_i below -26", catalog.query("abs_mag <= -26")),
        ("brightness: r below 19.5", catalog.query("r_mag < 19.5")),
        ("brightness: r above 20.5", catalog.query("r_mag > 20.5")),
    ):
        yield name, spectrum(curves, rows)
    for band in "ugiz":
        yield f"band: {band}", spectrum(in_band(band))


def against_macleod(objects: Objects, catalog: pd.DataFrame) -> None:
    def text(pair: dict) -> str:
        return f"{pair['value']:.3f} ± {pair['error']:.3f}"

    law = analyse_population(chain(*objects), catalog, CONFIG, against=["abs_mag", "log_mass"])[
        "car1"
    ]
    centre = [1, *(law["medians"][name] - value for name, value in PIVOT.items())]
    print(f"\nugriz of {law['quasars']:,} quasars with masses, at {law['medians']}\n")
    print("| Term | log sigma^2 | MacLeod | log tau | MacLeod |\n|---|---|---|---|---|")
    planes = {"log_sigma2": 2 * LOG_SF - LOG_TAU, "log_tau": LOG_TAU}
    for k, term in enumerate(["intercept", *PIVOT]):
        cells = [
            f"{text(law[name]['slopes'][term])} | {plane[k]:.2f}"
            if k
            else f"{text(law[name][term])} | {plane @ centre:.2f}"
            for name, plane in planes.items()
        ]
        print(f"| {term} | {' | '.join(cells)} |")

    path = stripe82_folder().parent / "reference" / "s82drw_r.dat.gz"
    fits = pd.read_csv(path, sep=r"\s+", comment="#", header=None).set_axis(catalog.index)
    stretch = np.log10(1 + catalog["redshift"])
    theirs = catalog.assign(
        log_tau=fits[7] - stretch, log_sigma2=2 * fits[8] - np.log10(365) + stretch
    )[fits[7] > -10].dropna(subset="abs_mag")
    curves = (raw for raw in chain(*objects) if raw.band == "r")
    law = analyse_population(curves, theirs, CONFIG, against=["abs_mag"])["car1"]
    print(f"\nr of {law['quasars']:,} quasars, beside the median of their fits to the same ones")
    for name in planes:
        print(f"{name}: {text(law[name]['intercept'])} against {theirs[name].median():.2f}")


def law_variants(objects: Objects, catalog: pd.DataFrame) -> None:
    """How far the law of g and r moves with the noise, and with a slope in redshift."""
    curves = (raw for raw in chain(*objects) if raw.band in "gr")
    sample = collect_sample(curves, catalog, CONFIG.cleaning, "r", 20)
    spectra = measure_spectra(sample, DEFAULT_PERIODS)
    fitted = {
        band: fit_with_noise(spectra.basis, spectra.terms[band], own)[1]
        for band, own in sample.bands.items()
    }
    quoted = {band: replace(noise, differs=False) for band, noise in fitted.items()}
    print("\nlog tau, then log sigma^2: intercept, and slopes with M_i and log wavelength")
    for name, noises, against in (
        ("fitted noise", fitted, ["abs_mag"]),
        ("quoted errors", quoted, ["abs_mag"]),
        ("fitted noise, at a fixed redshift", fitted, ["abs_mag", "redshift"]),
    ):
        covariates = Covariates.of(sample, catalog, against)
        planes = fit_sample_law(sample, covariates, noises).planes / covariates.scales
        print(name, *planes[:, [0, 1, -1]].round(2), flush=True)


@click.command(help=__doc__)
def main() -> None:
    objects, catalog = stripe82_objects("ugriz"), stripe82_catalog()
    print("Variance over that of the paper's CAR(1), by rest-frame period in days\n")
    heads = " | ".join(f"{low:g} to {high:g}" for low, high in RANGES)
    print(f"| Variant | {heads} | 10 to 90, over its own law |\n|---|---|---|---|---|---|")
    implied = partial(published_spectrum, config=CONFIG)
    rows = [
        {"period_low": low, "period_high": high, "variance_err": 0.0}
        | {"variance": variance_between(implied, low, high)}
        for low, high in RANGES
    ]
    for name, found in chain(
        [("what the paper's curve implies", rows)], variants(objects, catalog)
    ):
        print(line(name, found), flush=True)
    against_macleod(objects, catalog)
    law_variants(objects, catalog)


if __name__ == "__main__":
    main()
