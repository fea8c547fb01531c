"""False alarms and power of the secondary diagnostic, end to end, on CRTS samplings.

Every simulated quasar is a fresh draw, and is cleaned, fitted and compared with mocks of its own.
Disjoint trials share no draw, so they are independent given the samplings and their parameters,
which are reused. Resampled trials are not independent: see `resampled_rate`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np
from numpy.random import Generator
from scipy.stats import binomtest

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.graham2014.secondary_diagnostic.excess_power import ExcessMeter
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.graham2014.secondary_diagnostic.significance import mean_excess, resampled_rate
from qsosift.graham2014.selection.cross_validation import sample_of
from qsosift.io.chunks import read_chunks
from qsosift.io.storage import read_parquet
from qsosift.measure.objects import attempt
from qsosift.seeds import generator
from qsosift.settings.config import Config
from qsosift.settings.noise import NoiseSettings
from qsosift.settings.simulation import SimulationSettings
from qsosift.simulate.mock_survey import simulate_survey

CONFIG = Config(noise=NoiseSettings(mocks_per_quasar=1))  # as in the workflow's trials
PAPER_SIZE = 7300
SIZES = (60, 400, PAPER_SIZE)


@dataclass(frozen=True)
class Template:
    """A quasar's sampling and redshift, and its fit, which the trials take as the truth."""

    sampling: Curve
    meter: ExcessMeter
    truth: Model


def quoted_errors(quasar: Template, rng: Generator) -> Curve:
    return replace(quasar.truth, error_factor=1.0).draw(quasar.sampling, rng)


def misquoted_errors(quasar: Template, rng: Generator) -> Curve:
    """Noise from 0.7 times the errors at 17 mag to 1.5 times at 20, and 1% of outliers."""
    factor = float(np.interp(np.median(quasar.sampling.mag), (17, 20), (0.7, 1.5)))
    mock = replace(quasar.truth, error_factor=factor).draw(quasar.sampling, rng)
    outliers = (rng.random(len(mock)) < 0.01) * rng.normal(0, 0.8, len(mock))
    return replace(mock, mag=mock.mag + outliers)


def injected_break(quasar: Template, rng: Generator) -> Curve:
    shape, redshift = CONFIG.noise.alternative, quasar.meter.redshift
    return quasar.truth.draw_with_break(quasar.sampling, redshift, shape, rng)


def real_quasars(results: Path, survey: str) -> list[tuple[RawCurve, float]]:
    """A quasar without a redshift borrows another's."""
    quasars = sample_of(read_parquet(results / "samples" / f"{survey}.parquet"), "qso")
    known = quasars.set_index("id")["redshift"].sort_index()
    if not (known > 0).any():
        raise click.ClickException(f"no quasar of {survey} has a redshift")
    redshifts = known.where(known > 0, np.resize(known[known > 0], len(known)))
    curves = read_chunks((results / "work" / survey / "curves").glob("[0-9]*.parquet"))
    chosen = sorted((raw for raw in curves if raw.id in redshifts), key=lambda raw: raw.id)
    return [(raw, redshifts[raw.id]) for raw in chosen]


def simulated_quasars() -> list[tuple[RawCurve, float]]:
    survey = simulate_survey("crts", SimulationSettings(quasars=400, stars=0), CONFIG.seed)
    return [(raw, row["redshift"]) for row, raw in survey]


def fit_templates(quasars: list[tuple[RawCurve, float]]) -> list[Template]:
    templates = []
    for raw, redshift in quasars:
        sampling = raw.screened()
        meter = ExcessMeter(redshift, CONFIG.noise, CONFIG.cleaning)
        if fit := attempt(raw.id, meter.fit, sampling)[1]:
            templates.append(Template(sampling, meter, fit[0]))
    return templates


def simulate_pool(
    templates: list[Template], scenario: Callable[[Template, Generator], Curve], count: int
) -> Floats:
    rng = generator(CONFIG.seed, "calibration", scenario.__name__)
    pool: list[float] = []
    while len(pool) < count:
        quasar = templates[rng.integers(len(templates))]
        _, excess = attempt("mock", quasar.meter.excess, scenario(quasar, rng), rng)
        if excess is not None:
            pool.append(excess)
    return np.array(pool)


def report(name: str, pool: Floats, *, excess_only: bool) -> None:
    level = CONFIG.noise.level
    for size in SIZES:
        trials = pool[: len(pool) // size * size].reshape(-1, size)
        intervals = [mean_excess(trial, level) for trial in trials]
        rejected = sum(one.low > 0 or (one.high < 0 and not excess_only) for one in intervals)
        low, high = binomtest(rejected, len(trials)).proportion_ci()
        rate = f"{rejected / len(trials):.1%} ({low:.1%} to {high:.1%})"
        click.echo(f"| {name} | {size:,} | {rejected:,} of {len(trials):,} disjoint | {rate} |")
    rng = generator(CONFIG.seed, "calibration", "resample")
    resampled = resampled_rate(pool, PAPER_SIZE, level, rng, excess_only=excess_only)
    rate = f"{resampled.value:.1%} ({resampled.low:.1%} to {resampled.high:.1%})"
    click.echo(f"| {name} | {PAPER_SIZE:,} | resampled from {len(pool):,} | {rate} |")


@click.command(help=__doc__)
@click.argument("results", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--survey", default="crts", help="The survey of RESULTS whose samplings are used.")
@click.option("--trials", default=20, type=click.IntRange(1), help="Trials of 7,300 quasars.")
def main(results: Path | None, survey: str, trials: int) -> None:
    templates = fit_templates(real_quasars(results, survey) if results else simulated_quasars())
    click.echo(f"{len(templates)} samplings: {survey if results else 'simulated CRTS'}\n")
    click.echo("| Truth | Quasars | Trials | Rejected (95% interval) |\n|---|---|---|---|")
    for scenario in (quoted_errors, misquoted_errors, injected_break):
        pool = simulate_pool(templates, scenario, trials * PAPER_SIZE)
        report(scenario.__name__.replace("_", " "), pool, excess_only=scenario is injected_break)


if __name__ == "__main__":
    main()
