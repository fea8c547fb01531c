import numpy as np
import pytest

from qsosift.estimators.car1 import car1_posterior, car1_target
from qsosift.estimators.mcmc import sample
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.settings.fitting import McmcSettings
from tests.samples import walk


@pytest.mark.parametrize("model", ["car1", "structure function"])
def test_emcee_agrees_with_quadrature(model):
    curve = walk(epochs=40)
    pairs = PairLikelihood(curve)
    target, expected = (
        (car1_target(curve), car1_posterior(curve))
        if model == "car1"
        else (pairs.target(), pairs.posterior(pairs.fit()))
    )
    chain = sample(target, McmcSettings(), np.random.default_rng(0))
    assert chain.converged
    for sampled, integrated in zip(np.log(chain.intervals), np.log(expected), strict=True):
        np.testing.assert_allclose(sampled, integrated, atol=0.1 * np.ptp(integrated))


def test_a_short_chain_is_reproducible_and_not_called_converged():
    target, short = car1_target(walk()), McmcSettings(steps=40)
    first, second = (sample(target, short, np.random.default_rng(1)) for _ in range(2))
    assert first == second
    assert not first.converged
