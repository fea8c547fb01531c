"""The paper's alternative: CAR(1) at long scales, joined to a shallow power law at short ones."""

from functools import partial

import numpy as np

from qsosift.arrays import Floats
from qsosift.settings.config import Config
from qsosift.settings.noise import BreakSettings
from qsosift.simulate.power_spectrum import car1_spectrum, spectrum_signal
from qsosift.simulate.published_car1 import observed_parameters


def excess_spectrum(frequency: Floats, tau: float, sigma2: float, shape: BreakSettings) -> Floats:
    """What the break adds (mag^2 day) to CAR(1): nothing outside its band of frequencies."""
    low, high = shape.band
    power_law = car1_spectrum(np.array(low), tau, sigma2) * (frequency / low) ** shape.slope
    excess = np.maximum(power_law - car1_spectrum(frequency, tau, sigma2), 0)
    return excess * ((frequency >= low) & (frequency <= high))


def excess_signal(
    time: Floats, tau: float, sigma2: float, shape: BreakSettings, rng: np.random.Generator
) -> Floats:
    """What the break adds (mag) to an independent CAR(1) draw. All is in rest-frame days."""
    spectrum = partial(excess_spectrum, tau=tau, sigma2=sigma2, shape=shape)
    return spectrum_signal(time, spectrum, shape.band, rng)


def published_branch(
    time: Floats, stretch: float, config: Config, rng: np.random.Generator
) -> Floats:
    """The fast variability (mag) that, added to the paper's CAR(1), gives its published curve.

    `time` is in observed days, and `stretch` is 1 + z.
    """
    tau, sigma2 = observed_parameters(config.mocks, redshift=0)
    sigma2 *= config.noise.branch.published_strength
    return excess_signal(time / stretch, tau, sigma2, config.noise.alternative, rng)


def published_car1_spectrum(frequency: Floats, config: Config) -> Floats:
    """The rest-frame spectrum (mag^2 day) of the paper's CAR(1) mocks."""
    return car1_spectrum(frequency, *observed_parameters(config.mocks, redshift=0))


def published_spectrum(frequency: Floats, config: Config) -> Floats:
    """That with `published_branch` added: the spectrum that the paper's curve implies."""
    tau, sigma2 = observed_parameters(config.mocks, redshift=0)
    excess = excess_spectrum(frequency, tau, sigma2, config.noise.alternative)
    return car1_spectrum(frequency, tau, sigma2) + config.noise.branch.published_strength * excess
