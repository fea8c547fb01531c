"""Simulated samples with a known law."""

import numpy as np
import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.simulate.random_walk import car1_signal
from tests.samples import seasonal_times


def quasars(size, seed=0, *, bands="r", noise=1.0, slope=0.0, epochs=50, days=None, signal=None):
    """log tau is 2.3, and log sigma^2 -3.7 + `slope` x. In two bands, sigma^2 ~ 1 / wavelength."""
    rng, curves = np.random.default_rng(seed), []
    catalog = pd.DataFrame(
        {
            "id": np.arange(size).astype(str),
            "class": "qso",
            "subclass": "",
            "redshift": rng.uniform(0.5, 2, size),
            "x": rng.normal(0, 1, size),
        }
    )
    for name, redshift, x in catalog[["id", "redshift", "x"]].to_numpy():
        time = (
            53000 + np.sort(rng.uniform(0, days, epochs)) if days else seasonal_times(rng, epochs)
        )
        tau, sigma2 = 10 ** rng.normal([2.3, -3.7 + slope * x], [0.3, 0.2])
        rest = time / (1 + redshift)
        drawn = signal(rest, rng) if signal else car1_signal(rest, tau, sigma2, rng)
        for band in bands:
            colour = {"g": 4750, "r": 6200}[band] / (1 + redshift) / 2500 if len(bands) > 1 else 1
            error = 0.025 * rng.lognormal(0, 0.3, epochs)
            mag = 19 + drawn / np.sqrt(colour) + rng.normal(0, noise * error)
            curves.append(RawCurve(name, time, mag, error, band=band))
    return curves, catalog
