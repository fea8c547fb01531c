"""Quasars simulated on the input's own objects, and the completeness that they measure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np
import pandas as pd
from scipy.special import logit

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.zero_point_steps import (
    with_steps,
)
from qsosift.classifier.features.all_bands import Bands
from qsosift.classifier.training_set import augmentation
from qsosift.classifier.training_set.mocks import quasar, with_quoted_noise, with_signal
from qsosift.measure.objects import OK
from qsosift.seeds import generator
from qsosift.settings.config import Config

_INJECTIONS_A_HOST = 100  # at most
_MAG_BINS = 5
_EPOCHS_HELD = 2_000_000  # of injected curves, before they are measured


def injected_quasars(
    calibrated: CalibratedModel, hosts: Sequence[tuple[Bands, bool]], settings: Config, purpose: str
) -> pd.DataFrame:
    """Features of quasars put into quiet objects as they are, or on the sampling of others."""
    count = min(settings.selector.injections, _INJECTIONS_A_HOST * len(hosts))
    curves, mags, tables, epochs = [], [], [], 0
    for number, (bands, is_quiet) in enumerate(islice(cycle(hosts), count)):
        rng, valid = generator(settings.seed, purpose, number), augmentation.screened(bands)
        base = valid
        if not is_quiet:
            base = [with_steps(raw, calibrated.steps) for raw in with_quoted_noise(valid, rng)]
        made = with_signal(base, quasar, rng)
        curves += [replace(raw, id=str(number)) for raw in made]
        mags.append(np.median(max(valid, key=lambda raw: len(raw.time)).mag))
        epochs += sum(len(raw.time) for raw in made)
        if epochs > _EPOCHS_HELD or number == count - 1:
            tables.append(calibrated.measure(curves)[0])
            curves, epochs = [], 0
    table = pd.concat(tables, ignore_index=True).assign(host_mag=mags)
    return table[table["status"] == OK]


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
