"""The steps that calibrate a model to one survey, from a sample of its sources."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.calibration.adaptation import FEWEST_HOSTS, Adaptation, host_weights
from qsosift.classifier.calibration.calibrated_model import CalibratedModel, source_key
from qsosift.classifier.calibration.false_alarms import catalog_odds_of_others, shuffled_features
from qsosift.classifier.calibration.injections import completeness_by_magnitude, injected_quasars
from qsosift.classifier.calibration.quasar_share import (
    FEWEST_FOR_A_SHARE,
    estimate_share,
    share_with_interval,
    why_unknown,
)
from qsosift.classifier.calibration.zero_point_steps import find_steps
from qsosift.classifier.features.joint import Bands
from qsosift.errors import warn
from qsosift.settings.config import Config

Prior = float | Literal["auto"] | None
_MOST_UNFAMILIAR = 0.5  # of the sources, for their probabilities to give a share


def calibrate_to_survey(
    start: CalibratedModel,
    sample: Sequence[Bands],
    settings: Config,
    prior: Prior,
    *,
    adapt: bool,
    catalog_odds: Floats | None = None,
) -> CalibratedModel:
    """Find zero-point steps, adapt to the quiet sources, estimate the share of quasars, and measure
    the false alarms and the completeness.

    `catalog_odds` is what a catalogue adds to each source's log odds. The completeness is then
    unknown, since simulated quasars have no colours or astrometry.
    """
    curves = [raw for bands in sample for raw in bands]
    calibrated = replace(start, steps=find_steps(curves))
    table, stepped = calibrated.measure(curves)
    odds = calibrated.log_odds(table)
    is_measured = np.isfinite(odds)
    weight = np.zeros(len(odds))
    if calibrated.can_adapt:
        weight = host_weights(table, odds, estimate_share(odds))
    hosts = list(zip(sample, weight > 0.5, strict=True))
    if adapt and len(quiet := [host for host in hosts if host[1]]) >= FEWEST_HOSTS:
        injected, some = injected_quasars(calibrated, quiet, settings, "adaptation"), weight > 0
        fitted = Adaptation.fit(
            table[some], odds[some], weight[some], injected, calibrated.log_odds(injected)
        )
        calibrated = replace(calibrated, adaptation=fitted)

    shuffled = shuffled_features(calibrated, list(compress(sample, is_measured)), settings)
    added = (np.zeros(len(table)) if catalog_odds is None else catalog_odds)[is_measured]
    measured = table[is_measured].assign(catalog_odds=added)
    total = calibrated.odds_for_share(measured, added)
    of_others = catalog_odds_of_others(total, added, len(shuffled), settings.seed)
    calibrated = _with_share(calibrated, measured, shuffled.assign(catalog_odds=of_others), prior)
    hosts = list(compress(hosts, is_measured)) if catalog_odds is None else []
    keys = pd.Index(map(source_key, sample), object, tupleize_cols=False)
    return replace(
        calibrated,
        shuffled_odds=calibrated.log_odds(shuffled) + of_others,
        with_catalog=catalog_odds is not None,
        completeness=completeness_by_magnitude(calibrated, hosts, settings) if hosts else (),
        sample_results=calibrated.results(curves, table, stepped).set_axis(keys),
    )


def _with_share(
    calibrated: CalibratedModel, table: pd.DataFrame, shuffled: pd.DataFrame, prior: Prior
) -> CalibratedModel:
    """With the share of quasars or the reason why it is unknown, and with the chosen prior."""
    added, of_others = (rows["catalog_odds"].to_numpy() for rows in (table, shuffled))
    odds = calibrated.odds_for_share(table, added)
    share = share_with_interval(odds)
    is_small = len(table) < FEWEST_FOR_A_SHARE
    unfamiliar = calibrated.model.predict(table, odds)["unfamiliar"].sum()
    is_familiar = unfamiliar <= _MOST_UNFAMILIAR * len(table)
    reason = why_unknown(share, len(table), calibrated.odds_for_share(shuffled, of_others))
    reason = reason if is_familiar else "most sources are unlike the model's training data"

    chosen = calibrated.model.prior if prior in (None, "auto") else prior
    if prior == "auto" and is_small:
        warn(f"--prior auto needs {FEWEST_FOR_A_SHARE} objects; it stays {chosen:g}")
    elif prior == "auto" and reason:
        chosen = estimate_share(calibrated.log_odds(table) + added)  # of those that visibly vary
        warn(f"--prior auto takes {chosen:.2g}, which is little more than a guess: {reason}")
    elif prior == "auto":
        chosen = share.value
    return replace(
        calibrated,
        model=calibrated.model.model_copy(update={"prior": chosen}),
        share=None if reason else share.value,
        share_interval=None if reason else (share.low, share.high),
        stated_share=prior if isinstance(prior, float) and is_small and is_familiar else None,
        why_no_share=reason,
    )
