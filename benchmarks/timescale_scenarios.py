"""Simulated surveys in which the truth about the falling branch is known."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.curves import simulated_curve
from qsosift.curves.gate import Curve
from qsosift.curves.nights import night_numbers
from qsosift.curves.raw import RawCurve
from qsosift.io.catalog import read_catalog
from qsosift.io.lightcurves import read_curves
from qsosift.settings.config import Config
from qsosift.simulate.broken_spectrum import published_branch
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_signal

CONFIG = Config()


@dataclass(frozen=True)
class Scenario:
    verdict: str  # the right one
    noise: float = 1.0  # over the quoted errors
    nightly_errors: float = 0.0  # mag, in quasars and controls
    nightly_variability: float = 0.0  # mag, in quasars
    has_controls: bool = True
    is_published: bool = False  # the quasars have the process that gives the paper's curve
    tau_factor: float = 1.0  # on the paper's damping time, at the same long-term variance
    bands: str = "r"

    def draw(
        self, samplings: Sequence[Curve], size: int, seed: int
    ) -> tuple[list[RawCurve], pd.DataFrame]:
        """`size` quasars and as many controls, of which one in twenty is a variable star."""
        rng, curves, rows = np.random.default_rng(seed), [], []
        for number in range(size * (1 + self.has_controls)):
            host, is_quasar = samplings[int(rng.integers(len(samplings)))], number < size
            redshift, night = rng.uniform(0.5, 2.5), night_numbers(host.time)
            signal = 0.3 * np.sin(host.time / 0.09) * (number % 20 == 0)
            if is_quasar:
                tau, sigma2 = observed_parameters(CONFIG.mocks, redshift)
                signal = car1_signal(
                    host.time, tau * self.tau_factor, sigma2 / self.tau_factor, rng
                )
                signal += rng.normal(0, self.nightly_variability, len(host))[night]
                if self.is_published:
                    signal += published_branch(host.time, 1 + redshift, CONFIG, rng)
            for band in self.bands:
                errors = rng.normal(0, self.noise * host.mag_err)
                errors += rng.normal(0, self.nightly_errors, len(host))[night]
                mag = np.median(host.mag) + signal * (1.2 if band == "g" else 1) + errors
                curves.append(RawCurve(str(number), host.time, mag, host.mag_err, band=band))
            rows.append((str(number), "qso" if is_quasar else "control", "", redshift))
        return curves, pd.DataFrame(rows, columns=["id", "class", "subclass", "redshift"])


SCENARIOS = {
    "noise 1.8 times the quoted errors": Scenario("noise", noise=1.8),
    "0.12 mag of nightly errors in all": Scenario("noise", nightly_errors=0.12),
    "0.12 mag of nightly variability in quasars": Scenario("intrinsic", nightly_variability=0.12),
    "0.06 mag of it, almost no noise": Scenario("intrinsic", noise=0.05, nightly_variability=0.06),
    "0.12 mag of it, no controls": Scenario(
        "cannot tell", nightly_variability=0.12, has_controls=False
    ),
    "the paper's curve, intrinsic": Scenario("intrinsic", is_published=True),
    "a quarter of the paper's damping time": Scenario("noise", tau_factor=0.25),
    "CAR(1) with almost no noise": Scenario("cannot tell", noise=0.05),
    "nightly errors, two bands, no controls": Scenario(
        "noise", nightly_errors=0.12, has_controls=False, bands="gr"
    ),
    "nightly variability, two bands, no controls": Scenario(
        "intrinsic", nightly_variability=0.12, has_controls=False, bands="gr"
    ),
}


def crts_samplings() -> tuple[list[Curve], str]:
    """Of real CRTS quasars where QSOSIFT_REAL_DATA is set, or simulated; and which they are."""
    if not os.environ.get("QSOSIFT_REAL_DATA"):
        return [simulated_curve(seed, 250) for seed in range(100)], "simulated"
    folder = Path(os.environ["QSOSIFT_REAL_DATA"], "crts")
    quasars = set(read_catalog(folder / "catalog.csv").query("`class` == 'qso'")["id"])
    raws = (raw for raw in read_curves([folder / "lightcurves.csv.gz"]) if raw.id in quasars)
    return [raw.screened() for raw in raws], "real CRTS"
