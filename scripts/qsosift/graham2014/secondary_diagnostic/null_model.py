"""The null hypothesis for one quasar: CAR(1), plus noise of any multiple of the quoted errors."""

from dataclasses import dataclass, replace

import numpy as np

from qsosift.curves.gate import Curve
from qsosift.settings.noise import BreakSettings
from qsosift.simulate.broken_spectrum import excess_signal
from qsosift.simulate.random_walk import car1_mock


@dataclass(frozen=True)
class Model:
    tau: float  # days, observed frame
    sigma2: float  # mag^2/day, observed frame
    error_factor: float  # the true noise over the quoted errors

    def draw(self, sampling: Curve, rng: np.random.Generator) -> Curve:
        """A mock on the times and quoted errors of `sampling`, not yet cleaned."""
        return car1_mock(sampling, self.tau, self.sigma2, rng, self.error_factor)

    def draw_with_break(
        self, sampling: Curve, redshift: float, shape: BreakSettings, rng: np.random.Generator
    ) -> Curve:
        """The same, with the paper's alternative injected."""
        mock, stretch = self.draw(sampling, rng), 1 + redshift
        rest_frame = sampling.time / stretch, self.tau / stretch, self.sigma2 * stretch
        return replace(mock, mag=mock.mag + excess_signal(*rest_frame, shape, rng))
