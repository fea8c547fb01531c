"""How often one object's intervals cover the truth, and how often its p-value rejects CAR(1).

Curves are simulated on the times and errors of real Stripe 82 quasars where QSOSIFT_REAL_DATA is
set, and else on simulated ones. They pass through the cleaning and the fits of `features`.
"""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import pandas as pd
from numpy.random import Generator

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.kernels.pair_table import YEAR
from qsosift.measure.fits import fit_curves, with_runs_tested
from qsosift.measure.screening import clean_curves
from qsosift.settings.fitting import Car1Settings, CleaningSettings, FitSettings
from qsosift.simulate.observing import CADENCES
from qsosift.simulate.random_walk import car1_signal
from tests.samples import real_curves

Signal = Callable[[Floats, Generator], Floats]
SF_INFINITY = 0.2  # mag
NO_CLEANING = CleaningSettings(enabled=False)


@dataclass(frozen=True)
class Trial:
    """How a signal is observed and measured."""

    epochs: int | None = None  # a random subset of each sampling
    errors: float = 1.0  # over the survey's
    noise: float = 1.0  # over the quoted errors
    cleaning: CleaningSettings = CleaningSettings()  # noqa: RUF009
    jitter: bool = False

    def features(self, signal: Signal, samplings: Sequence[Curve], size: int) -> pd.DataFrame:
        rng, curves = np.random.default_rng(0), []
        for number in range(size):
            host = samplings[int(rng.integers(len(samplings)))]
            kept = np.sort(rng.permutation(len(host))[: self.epochs])
            time, mag_err = host.time[kept], self.errors * host.mag_err[kept]
            mag = 19 + signal(time, rng) + rng.normal(0, self.noise * mag_err)
            curves.append(RawCurve(str(number), time, mag, mag_err))
        cleaned, summary = clean_curves(curves, self.cleaning)
        settings = FitSettings(car1=Car1Settings(jitter=self.jitter))
        table = fit_curves(cleaned, settings).join(summary["n_clipped_in_runs"])
        return with_runs_tested(table, curves, self.cleaning, settings).query("status == 'ok'")


def walk(tau: float, sf_infinity: float = SF_INFINITY) -> Signal:
    return lambda time, rng: car1_signal(time, tau, sf_infinity**2 / tau, rng)


def sinusoid(shortest: float, longest: float) -> Signal:
    """Of 0.25 mag semi-amplitude, with a period (days) that is log-uniform in this range."""

    def signal(time: Floats, rng: Generator) -> Floats:
        period = shortest * (longest / shortest) ** rng.random()
        return 0.25 * np.sin(2 * np.pi * (time / period + rng.random()))

    return signal


def flare(rise: float, fall: float) -> Signal:
    """Of 1 mag, on a quasar, and peaking at an epoch. The e-folding times are in days."""

    def signal(time: Floats, rng: Generator) -> Floats:
        since = time - rng.choice(time)
        return walk(300)(time, rng) - np.exp(-np.abs(since) / np.where(since < 0, rise, fall))

    return signal


def scores(table: pd.DataFrame, tau: float, sf_infinity: float = SF_INFINITY) -> dict[str, float]:
    """Shares of the curves, whose truth is `walk(tau, sf_infinity)`."""

    def covers(name: str, ends: tuple[str, str], truth: float) -> float:
        low, high = (table[f"{name}_{end}"] for end in ends)
        return float(((low <= truth) & (truth <= high)).mean())

    amplitude = sf_infinity * np.sqrt(-np.expm1(-YEAR / tau))
    return {
        "tau covered": covers("car1_tau", ("min", "max"), tau),
        "sigma2 covered": covers("car1_sigma2", ("min", "max"), sf_infinity**2 / tau),
        "tau open above": float(np.isinf(table["car1_tau_max"]).mean()),
        "p < 0.05": float((table["car1_p_value"] < 0.05).mean()),
        "p < 0.01": float((table["car1_p_value"] < 0.01).mean()),
        "run clipped": float((table["n_clipped_in_runs"] > 0).mean()),
        "tau in posterior": covers("car1_tau", ("low", "high"), tau),
        "A in posterior": covers("sf_amplitude", ("low", "high"), amplitude),
    }


def power(signal: Signal, samplings: Sequence[Curve], size: int) -> dict[str, float]:
    """The share of the curves with p < 0.05, in each of OTHER_TRIALS."""
    tables = {name: trial.features(signal, samplings, size) for name, trial in OTHER_TRIALS.items()}
    return {name: float((table["car1_p_value"] < 0.05).mean()) for name, table in tables.items()}


def simulated_samplings(count: int = 200) -> list[Curve]:
    rng, cadence = np.random.default_rng(0), CADENCES["stripe82"]
    times = (cadence.times(rng) for _ in range(count))
    return [
        Curve(time, *cadence.observe(np.full(len(time), rng.normal(*cadence.mags)), rng))
        for time in times
    ]


# The damping time (days), the structure function at long lags (mag), and the trial.
WALKS = {
    **{f"tau {tau:,} d": (tau, SF_INFINITY, Trial()) for tau in (30, 100, 300, 1000, 3000)},
    "3,000 d, not cleaned": (3000, SF_INFINITY, Trial(cleaning=NO_CLEANING)),
    "100 d, not cleaned": (100, SF_INFINITY, Trial(cleaning=NO_CLEANING)),
    "100 d, twice the amplitude": (100, 0.4, Trial()),
    "the same, spikes only": (100, 0.4, Trial(cleaning=CleaningSettings(spikes_only=True))),
    "the same, not cleaned": (100, 0.4, Trial(cleaning=NO_CLEANING)),
    "300 d, 15 epochs": (300, SF_INFINITY, Trial(epochs=15)),
    "3,000 d, 15 epochs": (3000, SF_INFINITY, Trial(epochs=15)),
    "300 d, 5 times the errors": (300, SF_INFINITY, Trial(errors=5)),
    "the same errors, not cleaned": (300, SF_INFINITY, Trial(errors=5, cleaning=NO_CLEANING)),
    "300 d, noise 1.5 times the errors": (300, SF_INFINITY, Trial(noise=1.5)),
    "the same, with jitter": (300, SF_INFINITY, Trial(noise=1.5, jitter=True)),
    "pure noise": (300, 0.0, Trial()),
}
OTHER_SIGNALS = {
    "sinusoid, 0.3 to 30 d": sinusoid(0.3, 30),
    "sinusoid, 30 to 300 d": sinusoid(30, 300),
    "sinusoid, 300 to 1,500 d": sinusoid(300, 1500),
    "flare, rise 8 d, fall 40 d": flare(8, 40),
    "flare, rise 30 d, fall 150 d": flare(30, 150),
}
OTHER_TRIALS = {
    "cleaned": Trial(),
    "spikes only": Trial(cleaning=CleaningSettings(spikes_only=True)),
    "not cleaned": Trial(cleaning=NO_CLEANING),
    "15 epochs": Trial(epochs=15),
    "5 times the errors": Trial(errors=5),
}


def print_table(heading: str, rows: dict[str, dict[str, float]]) -> None:
    columns = list(next(iter(rows.values())))
    print(f"\n| {heading} | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in row.values())} |")


@click.command(help=__doc__)
@click.option("--size", type=click.IntRange(min=20), default=1000, show_default=True)
def main(size: int) -> None:
    folder = os.environ.get("QSOSIFT_REAL_DATA")
    if folder:
        # This leaves out most of the RR Lyrae, whose errors are far smaller.
        curves = real_curves(Path(folder), "stripe82").values()
        samplings = [curve for curve in curves if np.median(curve.mag) > 18]
    else:
        samplings = simulated_samplings()
    print(f"{size} curves a row, on {'real' if folder else 'simulated'} Stripe 82 samplings")
    walks = {
        name: scores(trial.features(walk(tau, amplitude), samplings, size), tau, amplitude)
        for name, (tau, amplitude, trial) in WALKS.items()
    }
    print_table("CAR(1)", walks)
    rejected = {name: power(signal, samplings, size // 4) for name, signal in OTHER_SIGNALS.items()}
    print_table(f"p < 0.05, of {size // 4}", rejected)


if __name__ == "__main__":
    main()
