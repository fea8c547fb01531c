import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qsosift.curves.gate import Curve
from qsosift.graham2014.secondary_diagnostic.excess_power import ExcessMeter
from qsosift.graham2014.secondary_diagnostic.noise_subtraction import subtracted_curve
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.graham2014.secondary_diagnostic.significance import (
    mean_excess,
    p_value,
    resampled_rate,
)
from qsosift.settings.fitting import CleaningSettings
from qsosift.settings.noise import NoiseSettings
from qsosift.simulate.observing import CADENCES


def test_interval_and_p_value_are_students():
    values = np.random.default_rng(0).normal(0.2, 1, 30)
    reference, ours = stats.ttest_1samp(values, 0), mean_excess(values, 0.05)
    assert (ours.low, ours.high) == pytest.approx(tuple(reference.confidence_interval()))
    assert p_value(values) == pytest.approx(reference.pvalue)


@pytest.mark.parametrize("shift", [0.0, 2.0, 5.0])
def test_resampled_rate_follows_the_normal_power_curve(shift):
    rng = np.random.default_rng(1)
    rate = resampled_rate(rng.normal(shift / 10, 1, 100_000), 100, 0.05, rng)
    assert rate.value == pytest.approx(stats.ncx2.sf(1.984**2, 1, shift**2), abs=0.04)
    assert rate.low <= rate.value <= rate.high


def test_misquoted_errors_raise_false_alarms_at_the_nominal_rate():
    rng, meter = (
        np.random.default_rng(2),
        ExcessMeter(1.2, NoiseSettings(mocks_per_quasar=1), CleaningSettings()),
    )

    def excess():
        time = CADENCES["crts"].times(rng)
        sampling = Curve(time, np.zeros(len(time)), np.full(len(time), 0.12))
        return meter.excess(Model(450, 1e-4, rng.uniform(0.7, 1.5)).draw(sampling, rng), rng)

    trials = np.array([[excess() for _ in range(25)] for _ in range(160)])
    alarms = sum(p_value(trial) < 0.05 for trial in trials)
    assert stats.binomtest(alarms, len(trials), 0.05).pvalue > 0.01
    assert p_value(trials.ravel()) > 0.01
    assert abs(trials.mean()) < 0.01


def test_subtracted_mean_keeps_negative_values_and_is_in_the_rest_frame():
    quasars = pd.DataFrame({"redshift": 1.0, "error_factor": 2.0}, index=list("ab"))
    wavelets = pd.DataFrame(
        {"id": list("ab"), "tau": 16.0, "variance": [1.0, 5.0], "noise_variance": 1.0}
    )
    curve = subtracted_curve(wavelets, quasars, 0.5, 1, 200, np.random.default_rng(0))
    assert (*curve.log_tau, *curve.variance, *curve.low, *curve.high) == (3, -2, -6, 2)
