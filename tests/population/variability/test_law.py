import numpy as np
import pytest
from scipy.stats import multivariate_normal

from qsosift.population.variability import law
from tests.samples import car1_covariance, walk

CURVES = [walk(seed, 30) for seed in range(6)]
AXES = [
    start + step * np.arange(size)
    for start, step, size in zip(law.GRID_START, law.GRID_STEP, law.GRID_SHAPE, strict=True)
]
DESIGN = np.column_stack([np.ones(6), np.linspace(-1, 1, 6)])
PARAMETERS = np.array([2.2, 0.1, -3.6, -0.1, 0.35, 0.2, -0.3])


def dense_grid(curve):
    """The likelihood of the differences between epochs, which do not hold the mean."""
    difference = np.diff(np.eye(len(curve)), axis=0)

    def at(log_tau, log_sigma2):
        covariance = car1_covariance(curve.time, 10**log_tau, 10**log_sigma2)
        covariance = difference @ (covariance + np.diag(curve.mag_err**2)) @ difference.T
        y = difference @ curve.mag
        return -(y @ np.linalg.solve(covariance, y) + np.linalg.slogdet(covariance)[1]) / 2

    grid = np.array([[at(row, column) for column in AXES[1]] for row in AXES[0]])
    return np.exp(grid - grid.max())


@pytest.fixture(scope="module")
def posterior():
    return law._Posterior(law.likelihood_grids(CURVES, 6), DESIGN, PARAMETERS)


def test_a_curves_grid_is_that_of_dense_algebra():
    codes = law.likelihood_grids(CURVES[:1], 1)[0]
    np.testing.assert_allclose(law._LIKELIHOODS[codes], dense_grid(CURVES[0]), 1e-3, 1e-25)


def test_the_integral_is_that_of_a_bivariate_gaussian(posterior):
    of_tau, rest, tilt = PARAMETERS[-3:]
    covariance = of_tau**2 * np.outer([1, tilt], [1, tilt]) + np.diag([0, rest**2])
    gaussian = multivariate_normal(PARAMETERS[:4].reshape(2, 2) @ DESIGN[0], covariance)
    density, grid = (
        gaussian.pdf(np.dstack(np.meshgrid(*AXES, indexing="ij"))),
        dense_grid(CURVES[0]),
    )
    expected = (density * grid).sum() * law.GRID_STEP.prod() + 1e-3 * grid.mean()
    assert posterior.scores(PARAMETERS)[0][0] == pytest.approx(np.log(expected), abs=1e-3)


def test_the_gradient_is_that_of_the_likelihood(posterior):
    steps = 1e-5 * np.eye(len(PARAMETERS))
    slopes = [(posterior(PARAMETERS + h)[0] - posterior(PARAMETERS - h)[0]) / 2e-5 for h in steps]
    np.testing.assert_allclose(posterior(PARAMETERS)[1], slopes, 1e-4, 1e-4)


def test_a_copy_of_each_curve_as_another_band_does_not_shrink_the_errors():
    grids, owners = law.likelihood_grids((walk(seed, 40) for seed in range(80)), 80), np.arange(80)
    once = law.fit_law(grids, np.ones((80, 1)), owners)
    twice = law.fit_law(np.tile(grids, (2, 1, 1)), np.ones((160, 1)), np.tile(owners, 2))
    np.testing.assert_allclose(twice.plane_errors, once.plane_errors, 0.1)
