"""The same test on mocks without the effect: the paper's CAR(1) model, and the quoted errors."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from qsosift.curves.raw import RawCurve, by_object
from qsosift.population.timescale.sample_selection import Plan
from qsosift.seeds import generator
from qsosift.settings.config import Config
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_signal


def null_settings(config: Config) -> Config:
    """The same settings, limited to `null_objects` quasars and as many controls."""
    limit = config.noise.branch.null_objects
    branch = config.noise.branch.model_copy(update={"max_controls": limit})
    noise = config.noise.model_copy(update={"max_quasars": limit, "branch": branch})
    return config.model_copy(update={"noise": noise})


def null_curves(curves: Iterable[RawCurve], plan: Plan, config: Config) -> Iterator[RawCurve]:
    """A mock of each planned object. A quasar's bands share one signal; controls are constant."""
    for bands in by_object(curves):
        name = bands[0].id
        if name not in plan.redshifts and name not in plan.controls:
            continue
        rng = generator(config.seed, "falling branch null", name)
        ordered = sorted(bands, key=lambda raw: raw.band)
        screened = [raw.screened() for raw in ordered]
        time = np.unique(np.concatenate([curve.time for curve in screened]))
        signal = np.zeros(len(time))
        if name in plan.redshifts:
            known = plan.redshifts[name]
            redshift = known if known > 0 else config.mocks.assumed_redshift
            signal = car1_signal(time, *observed_parameters(config.mocks, redshift), rng)
        for raw, curve in zip(ordered, screened, strict=True):
            level = np.median(curve.mag) if len(curve) else 0.0
            mag = level + signal[np.searchsorted(time, curve.time)] + rng.normal(0, curve.mag_err)
            yield replace(raw, time=curve.time, mag=mag, mag_err=curve.mag_err)
