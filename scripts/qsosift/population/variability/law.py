"""The CAR(1) law of a sample, from the whole likelihood of each light curve.

log10(tau) and log10(sigma^2) are jointly Gaussian about planes in the covariates. Each curve's
likelihood is tabulated once and integrated against that. The bands of one quasar count as separate
curves, and the errors allow for their dependence by summing each quasar's scores.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.kernels.lanes import WIDTH
from qsosift.kernels.population import car1_grid, gaussian_moments

# Axis 0 is log10(tau / day), and axis 1 log10(sigma^2 / mag^2 day^-1), both in the rest frame.
GRID_START, GRID_STEP, GRID_SHAPE = np.array([0.0, -7.0]), np.array([0.2, 0.1]), (24, 56)
LEAST_SCATTER = GRID_STEP / 2  # dex: the narrowest Gaussian that the grid can hold
_MOST_SCATTER = 1.5  # dex
_MOST_TILT, _LARGEST_TILT_ERROR = 2.0, 0.6
# A likelihood is stored in two bytes, as its logarithm's distance below the grid's highest.
_CODES_PER_NAT = 1024
_LIKELIHOODS = np.exp(-np.arange(2**16) / _CODES_PER_NAT)
_OUTLIER_SHARE = 1e-3  # of curves that may lie anywhere on the grid, so that none rules the fit
_FIRST_GUESS, _FIRST_SCATTER = np.array([2.5, -3.9]), 0.3
_PRIOR_WIDTH = 3.0  # of every parameter about its first guess; it matters only where data do not
Grids = NDArray[np.uint16]


def likelihood_grids(curves: Iterable[Curve], count: int) -> Grids:
    """[curve, tau, sigma^2], of `count` curves whose times are in the rest frame."""
    taus, sigma2s = (
        10 ** (start + step * np.arange(size))
        for start, step, size in zip(GRID_START, GRID_STEP, GRID_SHAPE, strict=True)
    )
    grids = np.empty((count, *GRID_SHAPE), np.uint16)
    for k, curve in enumerate(curves):
        grid = car1_grid(curve.time, curve.mag, curve.mag_err**-2, taus, sigma2s.reshape(-1, WIDTH))
        grids[k] = np.minimum((grid.max() - grid) * _CODES_PER_NAT + 0.5, len(_LIKELIHOODS) - 1)
    return grids


@dataclass(frozen=True)
class Law:
    """The parameters are the two planes' coefficients, tau's first, and three for the scatter.

    Those are the scatter of log tau, that of log sigma^2 at a given tau, and the tilt, which is
    the slope of the one on the other. It is held at zero where the data leave it open.
    """

    parameters: Floats
    covariance: Floats

    @property
    def planes(self) -> Floats:
        """[axis, covariate]"""
        return self.parameters[:-3].reshape(2, -1)

    @property
    def plane_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))[:-3].reshape(2, -1)

    def with_intercept(self, axis: int) -> Floats:
        """The covariance of each slope of a plane with its intercept."""
        size = self.planes.shape[1]
        return self.covariance[axis * size, axis * size + 1 : (axis + 1) * size]

    def scatter(self, axis: int) -> tuple[float, float]:
        """In dex, with its error. That reaches zero at the lower bound, and is NaN at the upper."""
        of_tau, remaining, tilt = self.parameters[-3:]
        value, gradient = of_tau, np.array([1.0, 0.0, 0.0])
        if axis:
            value = np.hypot(remaining, tilt * of_tau)
            gradient = np.array([tilt**2 * of_tau, remaining, tilt * of_tau**2]) / value
        error = np.sqrt(gradient @ self.covariance[-3:, -3:] @ gradient)
        if self.parameters[axis - 3] >= _MOST_SCATTER * 0.999:
            error = np.nan
        is_least = self.parameters[axis - 3] <= LEAST_SCATTER[axis] * 1.001
        return float(value), float(np.hypot(error, is_least * LEAST_SCATTER[axis]))

    def draw(self, design: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """A tau (days) and a sigma^2 (mag^2/day) for each row of covariates."""
        log_tau, log_sigma2 = self.planes @ design.T
        u, v = self.parameters[-3:-1, None] * rng.standard_normal((2, len(design)))
        return 10 ** (log_tau + u), 10 ** (log_sigma2 + self.parameters[-1] * u + v)


def fit_law(grids: Grids, design: Floats, owners: Ints, shifted: Grids | None = None) -> Law:
    """Maximise the sample's likelihood.

    Parameters
    ----------
    grids : array
        From `likelihood_grids`.
    design : array
        [curve, covariate]: ones, and then covariates that are centred and of about unit spread.
    owners : array
        The number of each curve's quasar.
    shifted : array, optional
        The grids with the noise one error higher. The change that they make joins the errors.
    """
    planes = np.zeros((2, design.shape[1]))
    planes[:, 0] = _FIRST_GUESS
    start = np.array([*planes.ravel(), _FIRST_SCATTER, _FIRST_SCATTER, 0.0])
    posterior = _Posterior(grids, design, start)
    noisier = None if shifted is None else _Posterior(shifted, design, start)
    # A tilt that the data leave open would trade against the scatters, and spoil every error.
    for most_tilt in (_MOST_TILT, 0.0):
        best, free, unit = _maximise(posterior, start, most_tilt)
        covariance = _sandwich(posterior, noisier, owners, best, free, 0.1 * unit)
        if 0 < covariance[-1, -1] < _LARGEST_TILT_ERROR**2:
            break
    return Law(best, covariance)


def _maximise(
    posterior: "_Posterior", start: Floats, most_tilt: float
) -> tuple[Floats, Ints, Floats]:
    """The best parameters, those that are not at a bound, and a rough error of each."""
    lowest = np.array([*start[:-3] - 10, *LEAST_SCATTER, -most_tilt])
    highest = np.array([*start[:-3] + 10, _MOST_SCATTER, _MOST_SCATTER, most_tilt])
    # In these units every parameter has an error near 1, which the optimiser's steps assume.
    unit = ((posterior.scores(start)[1] ** 2).sum(axis=0) + 1) ** -0.5

    def objective(scaled: Floats) -> tuple[float, Floats]:
        value, gradient = posterior(scaled * unit)
        return -value, -gradient * unit

    bounds = np.column_stack([lowest / unit, highest / unit])
    options = {"gtol": 2e-3, "ftol": 1e-13, "maxcor": 30, "maxiter": 200}
    found = minimize(
        objective, start / unit, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    best = found.x * unit
    return best, np.flatnonzero((best > lowest + 1e-6) & (best < highest - 1e-6)), unit


def _sandwich(
    posterior: "_Posterior",
    noisier: "_Posterior | None",
    owners: Ints,
    best: Floats,
    free: Ints,
    steps: Floats,
) -> Floats:
    """The parameters' covariance, from the curvature and the spread of the quasars' scores."""
    gradient = posterior(best)[1]
    curvature = np.array(
        [(gradient - posterior(best + np.diag(steps)[k])[1])[free] / steps[k] for k in free]
    )
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    inverse = vectors / np.maximum(values, _PRIOR_WIDTH**-2) @ vectors.T

    scores = np.array([np.bincount(owners, column) for column in posterior.scores(best)[1].T[free]])
    spread = scores @ scores.T + np.eye(len(free)) / _PRIOR_WIDTH**2
    # In a small sample the scores' own spread is uncertain, and too low by the fitted parameters.
    spread *= scores.shape[1] / max(scores.shape[1] - len(free), 1)
    if noisier:
        pull = (noisier(best)[1] - gradient)[free]
        spread += np.outer(pull, pull)
    covariance = np.zeros((len(best), len(best)))
    covariance[np.ix_(free, free)] = inverse @ spread @ inverse
    return covariance


class _Posterior:
    def __init__(self, grids: Grids, design: Floats, guess: Floats) -> None:
        self._grids, self._design, self._guess = grids, design, guess
        self._outlying = _OUTLIER_SHARE * np.array([_LIKELIHOODS.take(g).mean() for g in grids])

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        """Its logarithm, and the gradient of that."""
        values, scores = self.scores(parameters)
        offset = (parameters - self._guess) / _PRIOR_WIDTH
        return values.sum() - offset @ offset / 2, scores.sum(axis=0) - offset / _PRIOR_WIDTH

    def scores(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Each curve's ln(likelihood), and its gradient."""
        centres = (self._design @ parameters[:-3].reshape(2, -1).T - GRID_START) / GRID_STEP
        (rows, columns), aspect = parameters[-3:-1] / GRID_STEP, GRID_STEP[0] / GRID_STEP[1]
        tilt = parameters[-1] * aspect
        sums = gaussian_moments(self._grids, _LIKELIHOODS, centres, rows, columns, tilt)
        weighted, bare = (sums / sums[:, 1:, :1]).transpose(1, 2, 0)
        likelihood = weighted[0] + self._outlying
        # A Gaussian's scores are its moments given the curve, less those without it.
        _, u, v, uu, vv, uv = (weighted - weighted[0] * bare) / likelihood
        by_sigma2 = v / columns**2
        by_tau = u / rows**2 - tilt * by_sigma2
        scores = [
            *(by_tau / GRID_STEP[0] * self._design.T),
            *(by_sigma2 / GRID_STEP[1] * self._design.T),
            uu / rows**3 / GRID_STEP[0],
            vv / columns**3 / GRID_STEP[1],
            uv / columns**2 * aspect,
        ]
        return np.log(likelihood), np.transpose(scores)
