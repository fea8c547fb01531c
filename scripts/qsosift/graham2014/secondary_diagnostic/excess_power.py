"""One quasar's excess of short-scale power over CAR(1) plus noise, with the fit's bias removed."""

import math
from dataclasses import dataclass

import numpy as np

from qsosift.curves.gate import Curve, require_measurable
from qsosift.curves.nights import average_nights
from qsosift.curves.spikes import drop_spikes
from qsosift.graham2014.secondary_diagnostic.null_model import Model
from qsosift.kernels.rescaled_car1 import maximum_likelihood, residual_power
from qsosift.settings.fitting import CleaningSettings
from qsosift.settings.noise import NoiseSettings


@dataclass(frozen=True)
class ExcessMeter:
    """Measures a quasar's light curve and its mocks in the same way. It takes uncleaned curves."""

    redshift: float
    settings: NoiseSettings
    cleaning: CleaningSettings

    def excess(self, curve: Curve, rng: np.random.Generator) -> float:
        """ln(power left by the fit / what the null hypothesis leaves). Zero-mean under the null.

        A fit absorbs power, so the expectation comes from refitted mocks of the fit. A second
        generation of mocks corrects for the fit's bias: a double bootstrap.
        """
        model, power = self.fit(curve)
        expected = 0.0
        for _ in range(self.settings.mocks_per_quasar):
            refitted, first = self.fit(model.draw(curve, rng))
            _, second = self.fit(refitted.draw(curve, rng))
            expected += first + (first - second)
        return power - expected / self.settings.mocks_per_quasar

    def fit(self, curve: Curve) -> tuple[Model, float]:
        """The best null model, and the logarithm of the short-scale power that it leaves."""
        time, mag, mag_err = nightly_means(drop_spikes(curve, self.cleaning)).arrays
        # A CAR(1) process whose knee lay inside the break's band would itself be a short timescale.
        longest, shortest = (
            (1 + self.redshift) / (2 * math.pi * frequency)
            for frequency in self.settings.alternative.band
        )
        tau, sigma2, factor = maximum_likelihood(
            time, mag, mag_err, longest, *self.settings.error_factor_range
        )
        probe = math.sqrt(longest * shortest)
        power = residual_power(time, mag, factor * mag_err, tau, sigma2, probe)
        return Model(tau, sigma2, factor), math.log(power)


def nightly_means(curve: Curve) -> Curve:
    """Average each night, so that an error shared by its exposures counts as noise."""
    nights = average_nights(curve, weighted=True)
    means = Curve(nights.time, nights.mag, np.sqrt(nights.variance))
    require_measurable(means)
    return means
