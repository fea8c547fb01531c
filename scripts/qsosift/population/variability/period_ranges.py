"""A fitted spectrum as variances in ranges of period, and what a reader must know of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from qsosift.arrays import Flags, Floats
from qsosift.curves.gate import Curve
from qsosift.errors import InputError
from qsosift.population.variability.spectrum import Basis, SpectrumFit

DEFAULT_PERIODS = (10.0, 30.0, 90.0, 250.0, 700.0)
_LIMITS = (2.0, 1e5)  # days; nightly means hold no shorter period
_NARROWEST, _MOST_RANGES = 1.2, 20
_SIGNIFICANT = 3.0  # errors
_CLOSE = 0.15  # of a variance, as a departure from CAR(1) that does not matter


def periods_from(periods: str | Sequence[float] | None) -> tuple[float, ...]:
    """The checked edges of the ranges, from numbers or from text such as "10,30,90"."""
    if periods is None:
        return DEFAULT_PERIODS
    try:
        edges = sorted(map(float, periods.split(",") if isinstance(periods, str) else periods))
    except (TypeError, ValueError):
        raise InputError(f"periods: give days such as 10,30,90, not {periods!r}") from None
    if not 2 <= len(edges) <= _MOST_RANGES + 1:
        raise InputError(f"periods: give 2 to {_MOST_RANGES + 1} edges, such as 10,30,90")
    if not all(_LIMITS[0] <= edge <= _LIMITS[1] for edge in edges):
        raise InputError(f"periods: each must be from {_LIMITS[0]:g} to {_LIMITS[1]:,.0f} days")
    if any(high < _NARROWEST * low for low, high in pairwise(edges)):
        raise InputError(f"periods: each must be at least {_NARROWEST} times the one before")
    return tuple(edges)


@dataclass(frozen=True)
class Ranges:
    edges: Sequence[float]  # rest-frame days
    weights: Floats  # [range, term]: from the factors of a fit to variances; NaN if not sampled

    @classmethod
    def of(
        cls, edges: Sequence[float], basis: Basis, curves: Sequence[Curve], fewest: int
    ) -> "Ranges":
        """A range is sampled if `fewest` curves span its long end and resolve its short one."""
        spans = np.array([curve.span for curve in curves])
        gaps = np.array([np.diff(curve.time).min() for curve in curves])
        weights = [
            basis.variances(low, high)
            * (1 if ((spans >= high) & (gaps <= low / 2)).sum() >= fewest else math.nan)
            for low, high in pairwise(edges)
        ]
        return cls(edges, np.array(weights))

    @property
    def is_sampled(self) -> Flags:
        return np.isfinite(self.weights[:, 0])

    def rows(self, fit: SpectrumFit) -> list[dict[str, Any]]:
        keys = "period_low", "period_high", "variance", "variance_err"
        return [
            dict(zip(keys, (*ends, *fit.combination(weights)), strict=True))
            for ends, weights in zip(pairwise(self.edges), self.weights, strict=True)
        ]

    def covariance(self, fit: SpectrumFit) -> Floats:
        shifts = fit.shifts @ self.weights.T
        return shifts.T @ shifts

    def notes(self, fit: SpectrumFit, ids: Sequence[str]) -> Iterator[str]:
        """On the ranges that are not sampled, are negative, or rest on one quasar."""
        if not self.is_sampled.all():
            yield (
                f"The curves are too short or too sparse for periods of "
                f"{self._named(~self.is_sampled)} rest-frame days, which get no variance."
            )
        errors = np.sqrt(np.diag(self.covariance(fit)))
        variances = self.weights @ fit.factors
        if (is_negative := variances < -_SIGNIFICANT * errors).any():
            yield (
                f"The power is significantly negative at {self._named(is_negative)} days, so the "
                "noise model is wrong: trust neither the short periods nor the law."
            )
        if self.is_sampled.any() and not (variances > _SIGNIFICANT * errors).any():
            yield "No range has significant power: the sample is too small, short or noisy."
        # An error that comes mostly from one object is no standard error.
        shifts = np.nan_to_num(fit.shifts @ self.weights.T)
        is_ruled = (shifts**2).max(axis=0) > 0.75 * errors**2
        if is_ruled.any():
            names = dict.fromkeys(repr(ids[k]) for k in (shifts**2).argmax(axis=0)[is_ruled])
            yield (
                f"One quasar gives most of the error at {self._named(is_ruled)} days; "
                f"look at {', '.join(names)}."
            )

    def misfit(self, fit: SpectrumFit, expected: Floats) -> Iterator[str]:
        """A note if the variances are far from the `expected` ones of the CAR(1) law."""
        distance = np.abs(self.weights @ fit.factors - expected)
        errors = np.sqrt(np.diag(self.covariance(fit)))
        if (is_far := distance > _SIGNIFICANT * errors + _CLOSE * expected).any():
            yield (
                f"CAR(1) does not describe the spectrum at {self._named(is_far)} days. Its "
                "parameters then depend on the sampling and the noise, by more than their errors."
            )

    def _named(self, chosen: Flags) -> str:
        names = np.array([f"{low:g} to {high:g}" for low, high in pairwise(self.edges)])
        return ", ".join(names[chosen])
