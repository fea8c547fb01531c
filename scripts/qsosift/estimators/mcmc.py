"""Posteriors by emcee, as in the paper, with the diagnostics that say whether to trust them."""

from dataclasses import dataclass

import emcee
import numpy as np

from qsosift.arrays import Floats
from qsosift.estimators.posterior import PERCENTILES, Interval, Target
from qsosift.settings.fitting import McmcSettings

MIN_AUTOCORRELATION_TIMES = 30
MAX_R_HAT = 1.1


@dataclass(frozen=True)
class Chain:
    intervals: tuple[Interval, ...]  # one per parameter
    acceptance: float
    autocorrelation_time: float  # steps, of the slower parameter
    effective_samples: float
    r_hat: float  # split R-hat over the walkers, of the worse parameter
    converged: bool


def sample(target: Target, settings: McmcSettings, rng: np.random.Generator) -> Chain:
    (x_low, x_high), (y_low, y_high) = target.bounds

    def log_density(point: Floats) -> float:
        x, y = point.tolist()
        return target.log_density(x, y) if x_low < x < x_high and y_low < y < y_high else -np.inf

    lower, upper = np.transpose(target.bounds)
    near = np.clip(np.add(target.start, [[-0.01], [0.01]]), lower, upper)
    walkers = rng.uniform(near[0], near[1], (settings.walkers, 2))
    legacy_state = np.random.RandomState(rng.integers(2**32)).get_state()
    sampler = emcee.EnsembleSampler(settings.walkers, 2, log_density)
    sampler.run_mcmc(emcee.State(walkers, random_state=legacy_state), settings.steps)

    chain = sampler.get_chain(discard=int(settings.burn_in * settings.steps))
    with np.errstate(invalid="ignore", divide="ignore"):  # a walker that never moved
        autocorrelation = float(emcee.autocorr.integrated_time(chain, tol=0).max())
        r_hat = _split_r_hat(chain)
    percentiles = np.percentile(chain, PERCENTILES, axis=(0, 1)).T
    return Chain(
        intervals=tuple(
            Interval(*convert(row).tolist())
            for convert, row in zip(target.to_parameters, percentiles, strict=True)
        ),
        acceptance=float(sampler.acceptance_fraction.mean()),
        autocorrelation_time=autocorrelation,
        effective_samples=len(chain) * settings.walkers / autocorrelation,
        r_hat=r_hat,
        converged=len(chain) > MIN_AUTOCORRELATION_TIMES * autocorrelation and r_hat < MAX_R_HAT,
    )


def _split_r_hat(chain: Floats) -> float:
    half = len(chain) // 2
    pieces = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within = pieces.var(axis=0, ddof=1).mean(axis=0)
    between = pieces.mean(axis=0).var(axis=0, ddof=1)
    return float(np.sqrt((half - 1) / half + between / within).max())
