"""The swap test: each class simulated on the other's times and errors."""

from dataclasses import replace

from numpy.random import Generator

from qsosift.curves.gate import Curve
from qsosift.settings.population import MockSettings
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_mock
from qsosift.simulate.stars import STARS

Mock = tuple[str, Curve]  # its kind, and the curve
_PERIODIC = ("rr_lyrae", "eclipsing", "long_period")


def swap_quasar(host: Curve, settings: MockSettings, rng: Generator) -> Mock:
    """The paper's CAR(1) model at a typical redshift, with the quoted errors, however weak."""
    return "car1", car1_mock(host, *observed_parameters(settings, rng.uniform(0.5, 2.5)), rng)


def swap_star(host: Curve, rng: Generator) -> Mock:
    """A pulsating, eclipsing or long-period star, with the quoted errors."""
    kind = str(rng.choice(_PERIODIC))
    return kind, replace(host, mag=STARS[kind](host.time, rng) + rng.normal(0, host.mag_err))
