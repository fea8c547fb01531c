"""The light curves that the benchmarks time."""

import os
import platform
from itertools import islice
from pathlib import Path

import numpy as np

from qsosift.curves.gate import Curve, admit
from qsosift.io.lightcurves import read_curves
from qsosift.simulate.observing import CADENCES
from qsosift.simulate.random_walk import car1_signal
from qsosift.simulate.stars import rr_lyrae

EPOCHS = 250


def typical_curves(count: int) -> tuple[list[Curve], str]:
    """Curves of 245 to 255 epochs, and what they are: real if QSOSIFT_REAL_DATA has CRTS."""
    folder = os.environ.get("QSOSIFT_REAL_DATA")
    if not folder:
        return [simulated_curve(seed) for seed in range(count)], "simulated CRTS curves"
    raws = sorted(read_curves([Path(folder, "crts", "lightcurves.csv.gz")]), key=lambda raw: raw.id)
    screened = (raw.screened() for raw in raws)
    curves = [curve for curve in screened if abs(len(curve) - EPOCHS) <= 5]
    return list(islice(curves, 0, None, max(1, len(curves) // count)))[:count], "real CRTS curves"


def simulated_curve(seed: int, epochs: int = EPOCHS) -> Curve:
    """A quasar or, for an odd seed, an RR Lyrae star, in eight seasons of four-exposure visits."""
    rng = np.random.default_rng(seed)
    visits = -(-epochs // 4)
    nights = rng.integers(8, size=visits) * 365.25 + rng.uniform(0, 200, visits)
    time = np.sort((nights[:, None] + np.arange(4) / 144).ravel())[:epochs]
    signal = rr_lyrae(time, rng) if seed % 2 else car1_signal(time, 500, 1e-4, rng)
    return admit(time, *CADENCES["crts"].observe(rng.normal(18.4, 0.8) + signal, rng))


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    name = names[0] if names else platform.machine()
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"
