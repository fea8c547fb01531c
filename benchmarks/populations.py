"""The real Stripe 82 quasars, and simulated populations with their sampling."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.bands import wavelength
from qsosift.curves.raw import RawCurve
from qsosift.io.archives.stripe82 import parse_list, parse_tarball
from qsosift.settings.config import Config
from qsosift.simulate.broken_spectrum import published_branch, published_spectrum
from qsosift.simulate.power_spectrum import Spectrum, car1_spectrum, spectrum_signal
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_signal

CONFIG = Config()
Objects = Sequence[Sequence[RawCurve]]  # each quasar's bands
# A draw at rest-frame times, given the quasar's catalogue row and log10(rest wavelength / 2500 A).
Signal = Callable[[Floats, dict, float, np.random.Generator], Floats]


def stripe82_folder() -> Path:
    if not os.environ.get("QSOSIFT_REAL_DATA"):
        raise SystemExit("Set QSOSIFT_REAL_DATA to a folder that has stripe82/.")
    return Path(os.environ["QSOSIFT_REAL_DATA"], "stripe82")


def stripe82_catalog() -> pd.DataFrame:
    columns = {0: "id", 1: "ra", 2: "dec", 4: "abs_mag", 6: "redshift", 7: "log_mass", 11: "r_mag"}
    catalog = parse_list((stripe82_folder() / "DB_QSO_S82.dat.gz").read_bytes(), columns)
    unknown = {"abs_mag": [0, -1], "log_mass": [0, -1], "r_mag": [0]}
    return catalog.replace(unknown, np.nan).assign(**{"class": "qso"})


def stripe82_objects(bands: str) -> Objects:
    """Those that have a redshift."""
    body, catalog = (stripe82_folder() / "QSO_S82.tar.gz").read_bytes(), stripe82_catalog()
    read = {band: parse_tarball(body, 3 * "ugriz".index(band)) for band in bands}
    ids = catalog.loc[catalog["redshift"] > 0, "id"]
    return [[replace(read[band][name], band=band) for band in bands] for name in ids]


def simulate(
    objects: Objects,
    catalog: pd.DataFrame,
    signal: Signal,
    seed: int,
    *,
    bands: str = "r",
    noise: float = 1.0,
) -> list[RawCurve]:
    """The objects with their magnitudes replaced. A quasar's bands share their random numbers."""
    rows, curves = catalog.set_index("id").to_dict("index"), []
    for number, raws in enumerate(objects):
        row, errors = rows[raws[0].id], np.random.default_rng([seed, number, 0])
        stretch = 1 + row["redshift"]
        chosen = [(raw, raw.screened()) for raw in raws if raw.band in bands]
        time = np.unique(np.concatenate([[], *(curve.time for _, curve in chosen)]))
        for raw, curve in chosen:
            if len(curve):
                colour = np.log10(wavelength(raw.band) / stretch / 2500)
                drawn = signal(
                    time / stretch, row, colour, np.random.default_rng([seed, number, 1])
                )
                mag = drawn[np.searchsorted(time, curve.time)]
                mag += 20 + errors.normal(0, noise * curve.mag_err)
                curves.append(replace(raw, time=curve.time, mag=mag, mag_err=curve.mag_err))
    return curves


@dataclass(frozen=True)
class TrueLaw:
    """Each plane: its value at M = -25 and 2500 A, its slopes with those, and its scatter."""

    log_tau: tuple[float, float, float, float]
    log_sigma2: tuple[float, float, float, float]

    def __call__(self, time: Floats, row: dict, colour: float, rng: np.random.Generator) -> Floats:
        terms = [1, np.nan_to_num(row["abs_mag"] + 25), colour]
        tau, sigma2 = (
            10 ** np.dot(plane, [*terms, rng.standard_normal()])
            for plane in (self.log_tau, self.log_sigma2)
        )
        return car1_signal(time, tau, sigma2, rng)


@dataclass(frozen=True)
class TrueSpectrum:
    spectrum: Spectrum
    draw: Callable[[Floats, np.random.Generator], Floats]
    noise: float = 1.0  # over the quoted errors

    def __call__(self, time: Floats, row: dict, colour: float, rng: np.random.Generator) -> Floats:
        return self.draw(time, rng)


TAU, SIGMA2 = 300.0, 0.23**2 / 300
reference_spectrum = partial(car1_spectrum, tau=TAU, sigma2=SIGMA2)


def bending_spectrum(frequency: Floats) -> Floats:
    """Slopes of -1 and -2.7, which meet at 500 days; 0.2 of CAR(1)'s power at 10 to 30 days."""
    return 0.0105 / frequency / (1 + (500 * frequency) ** 1.7)


def _with_branch(time: Floats, rng: np.random.Generator) -> Floats:
    slow = car1_signal(time, *observed_parameters(CONFIG.mocks, 0.0), rng)
    return slow + published_branch(time, 1.0, CONFIG, rng)


SPECTRA = {
    "CAR(1), noise 1.3 times the quoted errors": TrueSpectrum(
        reference_spectrum, lambda time, rng: car1_signal(time, TAU, SIGMA2, rng), noise=1.3
    ),
    "bending from -1 to -2.7": TrueSpectrum(
        bending_spectrum, lambda time, rng: spectrum_signal(time, bending_spectrum, (3e-5, 1), rng)
    ),
    "the paper's branch": TrueSpectrum(partial(published_spectrum, config=CONFIG), _with_branch),
}
