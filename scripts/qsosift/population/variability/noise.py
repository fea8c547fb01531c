"""Each band's noise, as the fit of its power spectrum finds it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.population.variability.sample import Curves
from qsosift.population.variability.spectrum import QUOTED, WHITE, SpectrumFit, solve_spectrum

_LEAST_SPREAD = 0.05  # of ln(quoted error), for a factor and a constant to be told apart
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


def fit_with_noise(terms: Floats, curves: Curves) -> tuple[SpectrumFit, Noise]:
    """One band's spectrum and noise, from the `quadratic_terms` of its curves."""
    errors = np.concatenate([curve.mag_err for curve in curves.values()])
    fit = solve_spectrum(terms, [WHITE] if np.log(errors).std() < _LEAST_SPREAD else [])
    factor, constant = np.eye(len(fit.factors))[[QUOTED, WHITE]]
    median = np.median(errors) ** 2
    units = np.array([1, 1 / median])
    offset, shifts = (fit.factors[QUOTED:] - [1, 0]) * units, fit.shifts[:, QUOTED:] * units
    chi2 = offset @ np.linalg.pinv(shifts.T @ shifts) @ offset
    combinations = map(fit.combination, (factor, constant, factor + constant / median))
    return fit, Noise(*combinations, differs=bool(chi2 > _CHI2_LIMIT))  # type: ignore[misc]
