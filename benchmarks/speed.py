"""`make bench`: each estimator against its baseline, as ratios within one run.

It fails if the two sides of a ratio disagree. A missed speed target is only reported.
"""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import click
import numpy as np

import qsosift
from benchmarks.curves import EPOCHS, hardware, simulated_curve, typical_curves
from qsosift.curves.cleaning import clip_outliers
from qsosift.curves.gate import Curve
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.estimators.butler_bloom import butler_bloom
from qsosift.estimators.car1 import Car1Fit, car1_posterior, car1_target
from qsosift.estimators.mcmc import sample
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.estimators.wavelet import window_sizes
from qsosift.estimators.wavelet_dense import dense_level
from qsosift.graham2014.selection.ensemble_structure_function import LAG_EDGES
from qsosift.settings.config import Config
from qsosift.settings.fitting import McmcSettings
from tests.references import AllPairs, CeleriteCar1

Work = Callable[[Curve], Any]
SETTINGS = Config()
MAX_GROWTH = 20
PASSES = 5


@dataclass(frozen=True)
class Comparison:
    name: str
    ours: Work
    baseline: Work
    target: float
    disagreement: Callable[[Curve, Any, Any], float]
    tolerance: float
    meaning: str
    stride: int = 1  # a slow baseline gets every so-many-th curve


def _power_law_disagreement(curve: Curve, ours: Any, theirs: Any) -> float:
    """Relative, with floors near zero. Where Nelder-Mead stalled on a worse fit, ours stands."""
    likelihood, amplitude, gamma = theirs
    offsets = (
        abs(ours.amplitude - amplitude) / max(amplitude, 0.01),
        abs(ours.gamma - gamma) / max(gamma, 0.01),
    )
    if max(offsets) > 0.01 and AllPairs(curve)(ours.amplitude, ours.gamma) > likelihood:
        return np.nan
    return max(offsets)


def _posterior_disagreement(_: Curve, ours: Any, chain: Any) -> float:
    integrated, sampled = np.log(ours), np.log(chain.intervals)
    offsets = abs(integrated - sampled)[:, 1] / (np.ptp(integrated, axis=1) / 2)
    return offsets.max() if chain.converged else np.nan


def _car1_with_intervals(curve: Curve) -> Car1Fit:
    fit = qsosift.fit_car1(*curve.arrays)
    assert fit.limits.tau_min <= fit.tau  # Reading them counts their cost, however they are made.
    return fit


COMPARISONS = (
    Comparison(
        "wavelet variance",
        lambda curve: qsosift.slepian_variance(*curve.arrays),
        lambda curve: [dense_level(curve, size)[0].mean() for size in window_sizes(len(curve))],
        200,
        lambda _, ours, theirs: abs(ours.variance / theirs - 1).max(),
        1e-5,
        "relative variance",
    ),
    Comparison(
        "CAR(1) fit with its intervals",
        _car1_with_intervals,
        lambda curve: CeleriteCar1(curve).fit(),
        25,
        lambda curve, ours, theirs: theirs - CeleriteCar1(curve)(ours.tau, ours.sigma2),
        1e-4,
        "shortfall in ln L",
    ),
    Comparison(
        "structure-function fit",
        lambda curve: qsosift.fit_structure_function(*curve.arrays),
        lambda curve: AllPairs(curve).fit(),
        50,
        _power_law_disagreement,
        0.01,
        "relative A or gamma",
    ),
    Comparison(
        "CAR(1) posterior",
        car1_posterior,
        lambda curve: sample(
            car1_target(curve), McmcSettings(walkers=16, steps=1500), np.random.default_rng(0)
        ),
        100,
        _posterior_disagreement,
        0.25,
        "median, in half-widths",
        stride=4,
    ),
)


def _power_law_posterior(curve: Curve) -> Any:
    pairs = PairLikelihood(curve)
    return pairs.posterior(pairs.fit())


OTHER_ESTIMATORS: dict[str, Work] = {
    "structure-function fit and posterior": _power_law_posterior,
    "CAR(1) fit, intervals and p-value": lambda curve: qsosift.fit_car1(*curve.arrays).p_value,
    "ensemble structure function": lambda curve: pair_sums(curve, LAG_EDGES),
    "Butler & Bloom": lambda curve: butler_bloom(curve, SETTINGS.butler_bloom.coefficients),
    "cleaning": lambda curve: clip_outliers(curve, SETTINGS.cleaning),
}


def timed(*sides: tuple[Callable[[Any], Any], Sequence[Any]]) -> list[tuple[float, list[Any]]]:
    """For each side, seconds per curve in its best pass after a warm-up, and its results.

    The sides take turns, so that a machine whose speed drifts treats them alike.
    """
    for work, curves in sides:
        work(curves[0])
    passes: list[list[tuple[float, list[Any]]]] = [[] for _ in sides]
    for _ in range(PASSES):
        for (work, curves), record in zip(sides, passes, strict=True):
            start = time.process_time()
            results = [work(curve) for curve in curves]
            record.append(((time.process_time() - start) / len(curves), results))
    return [min(record, key=itemgetter(0)) for record in passes]


def run_comparison(comparison: Comparison, curves: Sequence[Curve]) -> bool:
    curves = curves[:: comparison.stride]
    (fast, ours), (slow, theirs) = timed((comparison.ours, curves), (comparison.baseline, curves))
    gaps = np.array(list(map(comparison.disagreement, curves, ours, theirs)))
    ratio, worst = slow / fast, np.nanmax(gaps)
    print(
        f"| {comparison.name} | {1e3 * fast:.2f} | {1e3 * slow:.1f} | {ratio:.0f} "
        f"| {comparison.target}{'' if ratio >= comparison.target else ', MISSED'} "
        f"| {worst:.1g} ({comparison.meaning}) | {np.isnan(gaps).sum()} of {len(curves)} |"
    )
    return bool(worst <= comparison.tolerance)


def report_growth() -> None:
    print(f"\n| Estimator | ms, {EPOCHS} epochs | ms, {10 * EPOCHS} | Ratio (goal {MAX_GROWTH}) |")
    print("|---|---|---|---|")
    short, long = (
        [simulated_curve(seed, epochs) for seed in range(12)] for epochs in (EPOCHS, 10 * EPOCHS)
    )
    for name, work in (
        {comparison.name: comparison.ours for comparison in COMPARISONS} | OTHER_ESTIMATORS
    ).items():
        (few, _), (many, _) = timed((work, short), (work, long))
        missed = "" if many <= MAX_GROWTH * few else ", MISSED"
        print(f"| {name} | {1e3 * few:.2f} | {1e3 * many:.2f} | {many / few:.1f}{missed} |")


@click.command(help=__doc__)
@click.option("--curves", "count", type=click.IntRange(min=1), default=40, show_default=True)
def main(count: int) -> None:
    curves, origin = typical_curves(count)
    print(f"{len(curves)} {origin} of about {EPOCHS} epochs; one thread; {hardware()}\n")
    print(
        "| Work | ms | Baseline ms | Ratio | Target | Worst disagreement | Baseline unconverged |"
    )
    print("|---|---|---|---|---|---|---|")
    agreed = [run_comparison(comparison, curves) for comparison in COMPARISONS]
    report_growth()
    if not all(agreed):
        sys.exit("An estimator disagrees with its baseline.")


if __name__ == "__main__":
    main()
