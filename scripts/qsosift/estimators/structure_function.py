"""The power-law structure function A (lag/year)^gamma of Schmidt et al. 2010 (section 2.1)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qsosift.curves.gate import Curve, admit
from qsosift.estimators.posterior import Bounds, Interval, Target
from qsosift.kernels import power_law
from qsosift.kernels.pair_table import tabulate_pairs
from qsosift.settings.docstrings import with_shared_docs
from qsosift.settings.fitting import StructureFunctionSettings

DEFAULTS = StructureFunctionSettings()


@dataclass(frozen=True)
class StructureFunctionFit:
    """The power law `amplitude` (lag / year)^`gamma`.

    Attributes
    ----------
    amplitude : float
        The rms difference (mag) at a lag of one year in the observed frame, without the noise.
    gamma : float
        The logarithmic slope.
    log_likelihood : float
        ln L of all pairs of epochs, taken as independent.
    on_bound : bool
        Whether either parameter lies at an end of its range.
    """

    amplitude: float
    gamma: float
    log_likelihood: float
    on_bound: bool


@with_shared_docs
def fit_structure_function(
    time: ArrayLike,
    mag: ArrayLike,
    mag_err: ArrayLike,
    *,
    settings: StructureFunctionSettings = DEFAULTS,
) -> StructureFunctionFit:
    """Fit a power-law structure function to all pairs of epochs, by maximum likelihood.

    Parameters
    ----------
    {curve}
    settings : StructureFunctionSettings, optional
        As `fit.structure_function` in config.yaml: the parameters' ranges, and the optimiser.

    Returns
    -------
    StructureFunctionFit
        With `amplitude` (mag, at a lag of one year) and the slope `gamma`. It has no intervals:
        pairs of epochs are not independent, so this likelihood would give far too narrow ones.

    {curve_errors}
    """
    return PairLikelihood(admit(time, mag, mag_err), settings).fit()


class PairLikelihood:
    """The likelihood of all pairs of a curve's epochs, tabulated once in O(N).

    It treats the pairs as independent. They are not, so the posterior is too narrow.
    """

    def __init__(self, curve: Curve, settings: StructureFunctionSettings = DEFAULTS) -> None:
        self._table = tabulate_pairs(*curve.arrays)
        self._optimiser = settings.optimiser
        low, high = settings.amplitude_range
        self._bounds: Bounds = settings.gamma_range, (math.log(low), math.log(high))

    def __call__(self, amplitude: float, gamma: float) -> float:
        return power_law.log_likelihood(self._table, math.log(amplitude), float(gamma))

    def fit(self) -> StructureFunctionFit:
        if self._optimiser == "nelder-mead":
            value, gamma, log_amplitude = self._nelder_mead()
        else:
            value, gamma, log_amplitude = power_law.maximum_likelihood(self._table, *self._bounds)
        (flattest, steepest), (lowest, highest) = self._bounds
        room = min(
            gamma - flattest, steepest - gamma, log_amplitude - lowest, highest - log_amplitude
        )
        return StructureFunctionFit(math.exp(log_amplitude), gamma, value, on_bound=room < 1e-4)

    def posterior(self, fit: StructureFunctionFit) -> tuple[Interval, Interval]:
        """A and gamma under the paper's priors (section 4.1), by quadrature around the fit.

        These are no confidence intervals, since the pairs are not independent.
        """
        gamma, log_amplitude = power_law.posterior_quantiles(
            self._table, *self._bounds, fit.gamma, math.log(fit.amplitude)
        )
        return Interval(*np.exp(log_amplitude).tolist()), Interval(*gamma.tolist())

    def target(self) -> Target:
        """The same posterior for a sampler, in ln(A) and gamma."""

        def log_density(log_amplitude: float, gamma: float) -> float:
            return self(math.exp(log_amplitude), gamma) - math.log1p(gamma**2)

        fit = self.fit()
        start = math.log(fit.amplitude), fit.gamma
        return Target(log_density, self._bounds[::-1], start, (np.exp, np.asarray))

    def _nelder_mead(self) -> tuple[float, float, float]:
        """The paper's optimiser. It is local, and the restart frees a simplex stuck on a bound."""
        from scipy.optimize import minimize

        def cost(point: np.ndarray) -> float:
            return -power_law.log_likelihood(self._table, point[1], point[0])

        lower, upper = np.transpose(self._bounds)
        point = np.clip([0.3, math.log(0.1)], lower, upper)
        for size in (0.3, 0.03):
            inward = np.where(point + size < upper, size, -size)
            options = {
                "initial_simplex": np.vstack([point, point + np.diag(inward)]),
                "xatol": 1e-6,
                "fatol": 1e-6,
                "maxfev": 2000,
            }
            result = minimize(
                cost, point, method="Nelder-Mead", bounds=self._bounds, options=options
            )
            point = result.x
        return -float(result.fun), float(point[0]), float(point[1])
