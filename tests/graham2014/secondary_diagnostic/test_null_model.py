import numpy as np
import pytest
from scipy.integrate import quad

from qsosift.curves.gate import Curve
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.settings.noise import BreakSettings


def test_break_has_the_structure_function_of_the_joined_spectrum():
    tau, sigma2, redshift, low, high = 200.0, 2.7e-4, 1.5, 1 / (54 * 8**0.5), 0.25

    def car1(f):
        return 2 * sigma2 / (tau**-2 + (2 * np.pi * f) ** 2)

    def expected(lag):
        def added(f):
            return (
                (car1(low) * (f / low) ** (-1 / 3) - car1(f))
                * 2
                * (1 - np.cos(2 * np.pi * f * lag))
            )

        return sigma2 * tau * -np.expm1(-lag / tau) + quad(added, low, high, limit=500)[0]

    lags, stretch, rng = np.array([0.3, 1, 3, 10, 50, 400]), 1 + redshift, np.random.default_rng(0)
    sampling = Curve(55000 + stretch * np.append(0, lags), np.zeros(7), np.ones(7))
    model = Model(tau * stretch, sigma2 / stretch, error_factor=0.0)
    draws = np.array(
        [model.draw_with_break(sampling, redshift, BreakSettings(), rng).mag for _ in range(6000)]
    )
    measured = np.mean((draws[:, 1:] - draws[:, :1]) ** 2, axis=0)
    assert measured == pytest.approx([expected(lag) for lag in lags], rel=0.06)
