import numpy as np
import pandas as pd
import pytest
from astropy.timeseries import LombScargle

from qsosift.settings.population import MockSettings
from qsosift.settings.simulation import SimulationSettings
from qsosift.simulate.mock_survey import simulate_survey
from qsosift.simulate.observing import CADENCES
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_mock, car1_signal
from qsosift.simulate.stars import STARS
from tests.samples import car1_covariance, walk


def test_car1_draws_have_the_models_covariance():
    rng, time = np.random.default_rng(0), np.array([0, 0.1, 30, 100, 900])
    draws = [car1_signal(time, 80, 1e-3, rng) for _ in range(20_000)]
    np.testing.assert_allclose(
        np.cov(draws, rowvar=False), car1_covariance(time, 80, 1e-3), atol=1.2e-3
    )


def test_mocks_keep_the_sampling_and_scale_the_noise():
    curve = walk(epochs=1000)
    mock = car1_mock(curve, 100, 1e-14, np.random.default_rng(0), noise_scale=2)
    assert np.array_equal(mock.mag_err, curve.mag_err)
    assert np.std((mock.mag - np.median(curve.mag)) / curve.mag_err) == pytest.approx(2, rel=0.07)


def test_redshift_stretches_tau_and_leaves_the_amplitude():
    tau, sigma2 = observed_parameters(MockSettings(), redshift=2)
    assert tau == pytest.approx(3 * 10**2.305)
    assert np.sqrt(tau * sigma2) == pytest.approx(10**-0.634)


def test_crts_has_seasons_nightly_visits_and_errors_that_grow_toward_faint():
    rng, crts = np.random.default_rng(0), CADENCES["crts"]
    gaps = np.diff(crts.times(rng))
    assert np.mean(gaps < 0.01) == pytest.approx(0.75, abs=0.01)
    assert (gaps > 160).sum() >= 6
    (mag, bright), (_, faint) = (
        crts.observe(np.full(20_000, level), rng) for level in (16.0, 20.0)
    )
    assert faint.mean() > 4 * bright.mean()
    assert np.mean(abs(mag - 16) > 6 * bright) == pytest.approx(0.007, abs=0.003)


@pytest.mark.parametrize(
    ("kind", "periods"), [("rr_lyrae", (0.2, 0.8)), ("long_period", (50, 510))]
)
def test_pulsators_have_their_periods(kind, periods):
    rng = np.random.default_rng(1)
    time = np.sort(rng.uniform(0, 10 * periods[1], 500))
    frequency = np.geomspace(0.2 / periods[1], 5 / periods[0], 3000)
    for _ in range(4):
        power = LombScargle(time, STARS[kind](time, rng)).power(frequency)
        assert periods[0] < 1 / frequency[power.argmax()] < periods[1]


def test_a_larger_survey_holds_the_same_objects():
    def survey(**sizes):
        return {
            curve.id: (row, curve)
            for row, curve in simulate_survey("crts", SimulationSettings(**sizes), 1)
        }

    small, large = survey(quasars=2, stars=2), survey(quasars=5, stars=80, controls=3)
    assert all(np.array_equal(curve.mag, large[name][1].mag) for name, (_, curve) in small.items())
    catalog = pd.DataFrame(row for row, _ in large.values())
    assert set(catalog["subclass"]) == {"car1", "field", *STARS}
    assert catalog["redshift"].notna().equals(catalog["class"] == "qso")
