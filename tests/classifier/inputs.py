"""Inputs and settings that the classifier's tests share."""

from pathlib import Path

import numpy as np

from qsosift.classifier.training_set import mocks
from qsosift.curves.raw import RawCurve
from qsosift.simulate.contaminants import walk
from tests.samples import seasonal_times

CASES = Path(__file__).parents[1] / "io/cases"
FOUR_IDS = CASES / "ztf_four_ids_a_source.csv"
QUICK = {"selector": {"injections": 50}}


def simulated_curves(seed=0, epochs=150, error=0.03, **counts):
    """Ids start with the kind. "drifting" sources are constant, but badly calibrated."""
    rng, curves = np.random.default_rng(seed), []
    signals = {
        "qso": lambda time, rng: walk(time, 300, 0.2, rng),
        "drifting": lambda time, rng: walk(time, 400, 0.6 * error, rng),
    }
    for kind, count in counts.items():
        for number in range(count):
            time, level = seasonal_times(rng, epochs), rng.uniform(17, 20)
            signal = signals.get(kind) or mocks.CONTAMINANTS[kind][0]
            mag = signal(time, rng) + rng.normal(level, error, epochs)
            curves.append(RawCurve(f"{kind}_{number}", time, mag, np.full(epochs, error)))
    return curves


def selected(table):
    return (table["p_qso"] > 0.5).groupby(table["id"].str.rpartition("_")[0]).mean()
