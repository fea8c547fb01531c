"""Each band's noise, as the fit of its power spectrum finds it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.population.variability.sample import Curves
from qsosift.population.variability.spectrum import (
    QUOTED,
    WHITE,
    Basis,
    SpectrumFit,
    solve_spectrum,
)

_LEAST_SPREAD = 0.05  # of ln(quoted error), for a factor and a constant to be told apart
_FAST, _WELL_MEASURED, _SLOW = 10.0, 30.0, 200.0  # rest-frame periods, in days
_CHI2_LIMIT = 11.8  # three standard errors, for two degrees of freedom
_LEAST_SHARE = 0.1  # of the quoted variance; a negative constant must not take all of it


@dataclass(frozen=True)
class Noise:
    """A night's variance is `factor` times the quoted one, plus `constant` (mag^2)."""

    factor: tuple[float, float]  # value and error, like the next two
    constant: tuple[float, float]
    at_median: tuple[float, float]  # over the quoted variance, where that has its median
    differs: bool  # significantly, from the quoted errors

    def applied(self, curve: Curve, errors: float = 0.0) -> Curve:
        """The curve with this noise, raised by so many errors, if it differs from the quoted."""
        if not self.differs:
            return curve
        quoted = curve.mag_err**2
        variance = (self.factor[0] + errors * self.at_median[1]) * quoted + self.constant[0]
        return replace(curve, mag_err=np.sqrt(np.maximum(variance, _LEAST_SHARE * quoted)))

    def describe(self) -> dict[str, Any]:
        pairs = {
            "variance_factor": self.factor,
            "constant": self.constant,
            "variance_over_quoted": self.at_median,
        }
        values = {name: {"value": value, "error": error} for name, (value, error) in pairs.items()}
        return values | {"differs_from_quoted": self.differs}


def fit_with_noise(basis: Basis, terms: Floats, curves: Curves) -> tuple[SpectrumFit, Noise]:
    """One band's spectrum and noise, from the `quadratic_terms` of its curves."""
    errors = np.concatenate([curve.mag_err for curve in curves.values()])
    without = [WHITE] if np.log(errors).std() < _LEAST_SPREAD else []
    noise = _fit_noise(basis, terms, without)
    values, shifts = noise.factors[QUOTED:], noise.shifts[:, QUOTED:]

    remaining = terms.copy()
    remaining[:, :, -1] -= terms[:, :, QUOTED - 1 : -1] @ values
    fit = solve_spectrum(remaining, without=[QUOTED, WHITE])
    fit = replace(fit, shifts=fit.shifts - shifts @ fit.responses.sum(axis=0)[:, QUOTED:].T)

    median = float(np.median(errors)) ** 2
    found = _noise_of(noise, median)
    if found.differs:
        return fit, found
    # Without close nights, noise cannot be told from fast power. The law must not take it for that.
    tied = _noise_of(_fit_noise(basis, _without_fast_knots(basis, terms), without), median)
    return fit, tied if tied.differs else found


def _without_fast_knots(basis: Basis, terms: Floats) -> Floats:
    """The terms of a spectrum that has the shape of CAR(1) at short periods."""
    count = min(int((basis.knots < _FAST).sum()), len(basis.knots) - 1)
    merge = np.eye(terms.shape[2])
    merge[count, :count], merge[:count] = 1, 0
    return merge[:-1, :-1] @ terms @ merge.T


def _noise_of(noise: SpectrumFit, median: float) -> Noise:
    """`median` is that of the quoted variances."""
    values, shifts = noise.factors[QUOTED:], noise.shifts[:, QUOTED:]
    factor, constant = np.eye(len(noise.factors))[[QUOTED, WHITE]]
    offset, spread = (values - [1, 0]) / [1, median], shifts / [1, median]
    chi2 = offset @ np.linalg.pinv(spread.T @ spread) @ offset
    return Noise(
        factor=noise.combination(factor),
        constant=noise.combination(constant),
        at_median=noise.combination(factor + constant / median),
        differs=bool(chi2 > _CHI2_LIMIT),
    )


def _fit_noise(basis: Basis, terms: Floats, without: list[int]) -> SpectrumFit:
    """With each quasar's own amplitude, and its own power at long periods, projected out.

    Faint quasars have larger errors and also vary more, which would otherwise pass for noise.
    """
    knots = np.append(basis.knots, [np.nan, np.nan])
    shapes, absorbed = [knots > 0], [int(np.abs(np.log(basis.knots / _WELL_MEASURED)).argmin())]
    if basis.knots[-1] >= _SLOW and basis.knots[absorbed[0]] < _SLOW:
        shapes.append(knots >= _SLOW)
        absorbed.append(len(basis.knots) - 1)
    own = np.array(shapes, dtype=float)
    overlap = terms[:, :, :-1] @ own.T
    projected = terms - overlap @ np.linalg.pinv(own @ overlap, rcond=1e-10) @ own @ terms
    return solve_spectrum(projected, without + absorbed)
