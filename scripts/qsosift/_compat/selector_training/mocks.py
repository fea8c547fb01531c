"""Quasars and stars simulated on real curves' times and errors, to train on."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from qsosift.classifier.training_set.mocks import spotted, untidy_noise
from qsosift.curves.gate import Curve
from qsosift.graham2014.selection.swap_test import Mock
from qsosift.simulate.random_walk import car1_signal
from qsosift.simulate.stars import STARS

_TRAINING_STARS = {
    "rr_lyrae": 0.2, "eclipsing": 0.2, "long_period": 0.12, "spotted": 0.13, "constant": 0.35,
}  # fmt: skip
# A quasar whose rms is below this many errors of the mean looks constant. To train on one would
# teach that noise is a quasar.
_FAINTEST_SIGNAL = 5.0
_WORST_CALIBRATION = 0.04  # mag; a survey with small errors is taken to be steadier


def training_quasar(host: Curve, rng: Generator) -> Mock:
    """CAR(1) over a broad range of timescales and amplitudes, imperfectly observed."""
    noise = untidy_noise(host, rng)
    tau, rms = 10 ** rng.normal(2.7, 0.45), 10 ** rng.normal(-0.85, 0.25)
    signal = car1_signal(host.time, tau, 2 * rms**2 / tau, rng)
    faintest = _FAINTEST_SIGNAL * noise.std() / math.sqrt(len(host))
    return "car1", replace(host, mag=signal * max(1, faintest / signal.std()) + noise)


def training_star(host: Curve, rng: Generator) -> Mock:
    """A periodic or constant star, imperfectly observed."""
    kind = str(rng.choice(list(_TRAINING_STARS), p=list(_TRAINING_STARS.values())))
    signal = (spotted if kind == "spotted" else STARS[kind])(host.time, rng)
    signal = signal * 10 ** rng.uniform(-0.4, 0.15)
    # Blends and changes of calibration give real stars, constant ones too, a slow drift.
    calibration = min(0.4 * float(np.median(host.mag_err)), _WORST_CALIBRATION)
    blend = 10 ** rng.uniform(-1.5, -0.5) * signal.std()
    drift = math.hypot(blend, 10 ** rng.uniform(-1, 0) * calibration)
    signal += car1_signal(host.time, 500, 2 * drift**2 / 500, rng)
    return kind, replace(host, mag=signal + untidy_noise(host, rng))
