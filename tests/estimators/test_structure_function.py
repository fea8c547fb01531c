from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from qsosift import fit_structure_function
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.settings.fitting import StructureFunctionSettings
from tests.references import AllPairs, grid_quantiles
from tests.samples import real_curves, seasonal_times, spread, walk, walks


def assert_reaches_the_all_pairs_optimum(curve):
    fit, exact = PairLikelihood(curve).fit(), AllPairs(curve)
    assert exact(fit.amplitude, fit.gamma) > exact.best_fit()[0] - 5e-3


@settings(max_examples=25)
@given(walks)
def test_fit_reaches_the_likelihood_of_a_multi_start_all_pairs_fit(curve):
    assert_reaches_the_all_pairs_optimum(curve)


@pytest.mark.parametrize(("amplitude", "gamma"), [(0.15, 0.4), (1e-5, 0), (1, 0.05), (0.01, 2)])
def test_the_table_equals_all_pairs_when_errors_span_three_decades(amplitude, gamma):
    curve = walk(epochs=200, per_night=4)
    rng = np.random.default_rng(0)
    errors = 10 ** rng.uniform(-2.5, 0.5, 200)
    curve = replace(curve, mag=curve.mag + rng.normal(0, errors), mag_err=errors)
    exact = AllPairs(curve)
    tolerance = {"abs": 1e-4 * len(exact.noise), "rel": 1e-4}
    assert PairLikelihood(curve)(amplitude, gamma) == pytest.approx(
        exact(amplitude, gamma), **tolerance
    )


def test_a_random_walk_has_slope_one_half():
    fits = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        time = seasonal_times(rng, 200)
        steps = rng.normal(0, 0.2 * np.sqrt(np.diff(time, prepend=time[0]) / 365.25))
        fits.append(
            fit_structure_function(
                time, steps.cumsum() + rng.normal(0, 0.02, 200), np.full(200, 0.02)
            )
        )
    assert np.mean([fit.amplitude**2 for fit in fits]) == pytest.approx(0.04, rel=0.2)
    assert np.median([fit.gamma for fit in fits]) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_nelder_mead_finds_the_same_optimum(seed):
    arrays = walk(seed).arrays
    default = fit_structure_function(*arrays)
    simplex = fit_structure_function(
        *arrays, settings=StructureFunctionSettings(optimiser="nelder-mead")
    )
    assert (simplex.amplitude, simplex.gamma) == pytest.approx(
        (default.amplitude, default.gamma), abs=3e-4
    )


def test_the_papers_bounds_hold_and_are_flagged():
    time, _, err = walk().arrays
    fit = fit_structure_function(time, 19 + 3 * np.sin(9 * time), err)
    assert fit.amplitude == 1
    assert fit.gamma >= 0
    assert fit.on_bound


@pytest.mark.parametrize(("tau", "sigma2"), [(200, 3e-4), (0.05, 1.0)])
def test_posterior_equals_a_fine_grid_over_all_pairs(tau, sigma2):
    curve = walk(1, 30, tau, sigma2)
    pairs, exact = PairLikelihood(curve), AllPairs(curve)
    fit = pairs.fit()
    amplitude, gamma = pairs.posterior(fit)
    gamma_edges = np.linspace(max(fit.gamma - 0.25, 0), fit.gamma + 0.25, 200)
    expected = grid_quantiles(
        lambda x, y: exact(np.exp(x), y) - np.log(1 + y * y),
        np.log(fit.amplitude) + np.linspace(-0.35, 0.35, 100),
        (gamma_edges[1:] + gamma_edges[:-1]) / 2,
    )
    for ours, fine in zip((np.log(amplitude), gamma), expected, strict=True):
        np.testing.assert_allclose(ours, fine, atol=0.06 * (fine[2] - fine[0]) / 2)


@pytest.mark.parametrize(("survey", "count"), [("crts", 10), ("stripe82", 30), ("macho", 1)])
def test_real_fits_reach_the_all_pairs_optimum(real_data, survey, count):
    for curve in spread(real_curves(real_data, survey), count):
        assert_reaches_the_all_pairs_optimum(curve)
