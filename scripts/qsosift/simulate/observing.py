"""How each of the three surveys samples the sky and the years, and how well it measures."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from qsosift.arrays import Floats

_YEAR = 365.25
_LUNATION = 29.53


@dataclass(frozen=True)
class Cadence:
    first_mjd: float
    nights: tuple[float, ...]  # the mean number in each year's season
    season: float  # days
    exposures: int  # per night, ten minutes apart
    mags: tuple[float, float]  # mean and spread of the objects' magnitudes
    error_floor: float  # mag
    depth: float  # the magnitude at which photon noise reaches 0.1 mag
    outliers: float  # fraction of the epochs
    ra: tuple[float, float]  # degrees
    dec: tuple[float, float]

    def times(self, rng: Generator) -> Floats:
        """MJDs in yearly seasons, avoiding the full moon. Fields differ in their coverage."""
        coverage, start = rng.uniform(0.45, 1.35), self.first_mjd + rng.uniform(0, 90)
        counts = rng.poisson(coverage * np.array(self.nights) / 0.75)
        year = np.repeat(np.arange(len(counts)), counts)
        nights = np.unique(np.floor(start + year * _YEAR + rng.uniform(0, self.season, len(year))))
        nights = nights[nights % _LUNATION < 0.75 * _LUNATION]
        visits = nights + rng.uniform(0.1, 0.4, len(nights))
        return (visits[:, None] + np.arange(self.exposures) / 144).ravel()

    def observe(self, true_mag: Floats, rng: Generator) -> tuple[Floats, Floats]:
        """Measured magnitudes and their errors, which grow toward faint and in poor weather."""
        weather = rng.lognormal(0, 0.15, len(true_mag))
        photon = 0.1 * 10 ** (0.28 * (true_mag - self.depth)) * weather
        error = np.minimum(np.hypot(self.error_floor, photon), 1.0)
        spoiled = rng.random(len(true_mag)) < self.outliers
        return true_mag + rng.normal(0, error + 0.8 * spoiled), error

    def position(self, rng: Generator) -> tuple[float, float]:
        sine = rng.uniform(*np.sin(np.radians(self.dec)))
        return rng.uniform(*self.ra) % 360, float(np.degrees(np.arcsin(sine)))


CADENCES = {
    "crts": Cadence(
        first_mjd=53470, nights=(5, 8, 9, 9, 9, 8, 8, 7), season=200, exposures=4,
        mags=(18.4, 0.8), error_floor=0.05, depth=18.2, outliers=0.01,
        ra=(115, 255), dec=(-20, 65),
    ),
    "stripe82": Cadence(
        first_mjd=51050, nights=(1, 0.5, 1, 4, 5, 4, 5, 18, 20, 21), season=95, exposures=1,
        mags=(19.9, 0.8), error_floor=0.01, depth=22.0, outliers=0.005,
        ra=(-24, 62), dec=(-1.27, 1.27),
    ),
    "macho": Cadence(
        first_mjd=48830, nights=(95,) * 7, season=330, exposures=1,
        mags=(19.0, 0.7), error_floor=0.02, depth=19.3, outliers=0.015,
        ra=(72, 90), dec=(-72, -66),
    ),
}  # fmt: skip
