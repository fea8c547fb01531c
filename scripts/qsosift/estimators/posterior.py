"""What quadrature and emcee both report of a posterior in two parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

PARAMETERS = ("sf_amplitude", "sf_gamma", "car1_tau", "car1_sigma2")
PERCENTILES = (15.8655, 50.0, 84.1345)
Bounds = tuple[tuple[float, float], tuple[float, float]]


class Interval(NamedTuple):
    """The 16th, 50th and 84th percentile."""

    low: float
    median: float
    high: float


@dataclass(frozen=True)
class Target:
    """A posterior as a sampler needs it: its log density, its support and its best fit."""

    log_density: Callable[[float, float], float]
    bounds: Bounds
    start: tuple[float, float]
    to_parameters: tuple[Callable, Callable]  # from each sampled coordinate to what is reported
