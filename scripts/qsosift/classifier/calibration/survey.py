"""The steps that calibrate a model to one survey, from a sample of its objects."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from qsosift.classifier.calibration.adaptation import FEWEST_HOSTS, Adaptation, host_weights
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.injections import completeness_by_magnitude, injected_quasars
from qsosift.classifier.calibration.quasar_share import estimate_share
from qsosift.classifier.calibration.zero_point_steps import find_steps
from qsosift.classifier.features.all_bands import Bands
from qsosift.errors import warn
from qsosift.settings.config import Config

Prior = float | Literal["auto"] | None
_FEWEST_FOR_A_SHARE = 30  # objects


def calibrate_to_survey(
    start: CalibratedModel, sample: Sequence[Bands], settings: Config, prior: Prior, *, adapt: bool
) -> CalibratedModel:
    """Find steps, adapt to the quiet objects, estimate the share, and measure the completeness."""
    calibrated = replace(start, steps=find_steps(raw for bands in sample for raw in bands))
    table, _ = calibrated.measure(raw for bands in sample for raw in bands)
    odds = calibrated.log_odds(table)
    is_measured = np.isfinite(odds)
    weight = (
        host_weights(table, odds, estimate_share(odds))
        if calibrated.is_sky
        else np.zeros(len(odds))
    )
    is_host = weight > 0.5
    if adapt and is_host.sum() >= FEWEST_HOSTS:
        hosts = [(bands, True) for bands, quiet in zip(sample, is_host, strict=True) if quiet]
        injected = injected_quasars(calibrated, hosts, settings, "adaptation")
        some = weight > 0
        fitted = Adaptation.fit(
            table[some], odds[some], weight[some], injected, calibrated.log_odds(injected)
        )
        calibrated = replace(calibrated, adaptation=fitted)
        odds = calibrated.log_odds(table)

    share = estimate_share(odds) if is_measured.sum() >= _FEWEST_FOR_A_SHARE else None
    if prior == "auto" and share is None:
        warn(
            f"--prior auto needs {_FEWEST_FOR_A_SHARE} objects; it stays {calibrated.model.prior:g}"
        )
    chosen = share if prior == "auto" else prior
    calibrated = replace(
        calibrated,
        share=share,
        model=calibrated.model.model_copy(update={"prior": chosen or calibrated.model.prior}),
    )
    hosts = [
        (bands, quiet) for bands, quiet, ok in zip(sample, is_host, is_measured, strict=True) if ok
    ]
    return replace(
        calibrated,
        completeness=completeness_by_magnitude(calibrated, hosts, settings) if hosts else (),
    )
