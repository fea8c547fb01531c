"""Quasars simulated on the input's own objects, and the completeness that they measure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np
import pandas as pd
from scipy.special import logit

from qsosift.arrays import median
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.zero_point_steps import with_steps
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.training_set import augmentation
from qsosift.classifier.training_set.mocks import quasar, with_quoted_noise, with_signal
from qsosift.measure.objects import OK
from qsosift.seeds import generator
from qsosift.settings.config import Config

_INJECTIONS_A_HOST = 100  # at most
_MAG_BINS = 5


def injected_quasars(
    calibrated: CalibratedModel, hosts: Sequence[tuple[Bands, bool]], settings: Config, purpose: str
) -> pd.DataFrame:
    """Features of quasars put into quiet objects as they are, or on the sampling of others."""
    count = min(settings.selector.injections, _INJECTIONS_A_HOST * len(hosts))
    bases = [(augmentation.screened(bands), is_quiet) for bands, is_quiet in hosts[:count]]

    def inject(number: int, base: Bands, is_quiet: bool) -> Bands:
        rng = generator(settings.seed, purpose, number)
        if not is_quiet:
            base = [with_steps(raw, calibrated.steps) for raw in with_quoted_noise(base, rng)]
        return with_signal(base, quasar, rng)

    chosen = enumerate(islice(cycle(bases), count))
    table = calibrated.measure_each(inject(number, *host) for number, host in chosen)
    mags = [median(max(base, key=lambda raw: len(raw.mag)).mag) for base, _ in bases]
    return table.assign(host_mag=np.resize(mags, count))[table["status"] == OK]


def completeness_by_magnitude(
    calibrated: CalibratedModel, hosts: Sequence[tuple[Bands, bool]], settings: Config
) -> list[dict[str, float]]:
    injected = injected_quasars(replace(calibrated, colour=False), hosts, settings, "completeness")
    odds = replace(calibrated, colour=False).log_odds(injected) + logit(calibrated.model.prior)
    rows = pd.DataFrame({"mag": injected["host_mag"].to_numpy(), "selected": odds > 0})
    rank = rows["mag"].rank(method="min") - 1
    bins = rows.groupby(rank * min(_MAG_BINS, 1 + len(rows) // 100) // len(rows))
    table = bins.agg(
        brightest=("mag", "min"),
        faintest=("mag", "max"),
        injected=("mag", "size"),
        selected=("selected", "mean"),
    )
    return table.to_dict("records")
