"""Slow, independent versions of the estimators. The tests and the benchmarks compare with them."""

import numpy as np
from celerite2 import GaussianProcess, terms
from scipy.optimize import minimize

LOG_TAU_BOUNDS = np.log([1e-3, 1e5])
POWER_LAW_BOUNDS = [(np.log(1e-5), 0.0), (0.0, 10.0)]


class CeleriteCar1:
    """The CAR(1) likelihood of celerite2, with the mean integrated out."""

    def __init__(self, curve):
        self.curve = curve
        self.columns = np.column_stack([curve.mag - curve.mag.mean(), np.ones(len(curve))])
        self.process = GaussianProcess(terms.RealTerm(a=1.0, c=1.0))

    def __call__(self, tau, sigma2):
        self.process.kernel = terms.RealTerm(a=tau * sigma2 / 2, c=1 / tau)
        self.process.compute(self.curve.time, yerr=self.curve.mag_err, check_sorted=False)
        mag_one, one_one = self.process.apply_inverse(self.columns).sum(axis=0)
        at_best_mean = self.process.log_likelihood(self.columns[:, 0]) + mag_one**2 / one_one / 2
        return at_best_mean + 0.5 * np.log(2 * np.pi / one_one)

    def fit(self, tau=100.0):
        """L-BFGS-B from one start. Returns ln L."""

        def cost(point):
            return -self(np.exp(point[0]), 2 * np.exp(point[1] - point[0]))

        start = np.log([tau, self.curve.mag.var()])
        return -minimize(cost, start, method="L-BFGS-B", bounds=[LOG_TAU_BOUNDS, (-25, 8)]).fun


class AllPairs:
    """Schmidt's likelihood, summed over every pair."""

    def __init__(self, curve):
        first, second = np.triu_indices(len(curve), 1)
        self.log_lag = np.log((curve.time[second] - curve.time[first]) / 365.25)
        self.squares = (curve.mag[second] - curve.mag[first]) ** 2
        self.noise = curve.mag_err[first] ** 2 + curve.mag_err[second] ** 2

    def __call__(self, amplitude, gamma):
        variance = amplitude**2 * np.exp(2 * gamma * self.log_lag) + self.noise
        return -0.5 * np.sum(self.squares / variance + np.log(2 * np.pi * variance))

    def fit(self, amplitude=0.1, gamma=0.3, **options):
        """Nelder-Mead from one start. Returns ln L, A and gamma."""
        result = minimize(
            lambda point: -self(np.exp(point[0]), point[1]),
            [np.log(amplitude), gamma],
            method="Nelder-Mead",
            bounds=POWER_LAW_BOUNDS,
            options=options,
        )
        return -result.fun, np.exp(result.x[0]), result.x[1]

    def best_fit(self):
        starts = [(0.1, 0.3), (0.3, 0.05), (0.01, 1.0), (1e-4, 3.0)]
        return max(self.fit(*start, xatol=1e-6, fatol=1e-6) for start in starts)


def grid_quantiles(log_density, first, second):
    """The 16th, 50th and 84th percentiles of each coordinate, from a fine uniform grid."""
    grid = np.array([[log_density(x, y) for y in second] for x in first])
    mass = np.exp(grid - grid.max())
    result = []
    for nodes, marginal in ((first, mass.sum(axis=1)), (second, mass.sum(axis=0))):
        below = (np.cumsum(marginal) - marginal / 2) / marginal.sum()
        result.append(np.interp([0.158655, 0.5, 0.841345], below, nodes))
    return result
