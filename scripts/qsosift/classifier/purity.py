"""The purity of a selection: a cautious estimate, from the probabilities and the false alarms."""

import math

import numpy as np
from scipy.special import expit, logit

from qsosift.arrays import Floats
from qsosift.classifier.calibration.calibrated_model import CalibratedModel

FEWEST_FOR_A_PURITY = 5  # selected sources; the purity of fewer is a matter of chance
_ODDS_MARGIN = 0.15  # in log odds
_COUNT_MARGIN = 0.5  # standard errors


def expected_quasars(
    calibrated: CalibratedModel, p_qso: Floats, added: Floats | float = 0.0
) -> Floats:
    """What each source adds to the number of quasars: its probability at the input's own share,
    with the odds a little lowered. Zeros if the share is not known.

    `added` is the part of its log odds that comes from a catalogue.
    """
    if (share := calibrated.share_for_purity) is None:
        return np.zeros(len(p_qso))
    return expit(odds_against_field(calibrated, p_qso, added) + logit(share) - _ODDS_MARGIN)


def odds_against_field(calibrated: CalibratedModel, p_qso: Floats, added: Floats | float) -> Floats:
    """At equal priors. Some of the field varies as quasars do, which limits only that evidence."""
    model = calibrated.model
    return model.calibration.against_field(logit(p_qso) - logit(model.prior) - added) + added


def false_alarm_rate(calibrated: CalibratedModel, cut: float) -> float | None:
    """The share of the shuffled sources with p_qso above `cut`, if any were measured."""
    odds = calibrated.shuffled_odds
    return float(np.mean(odds + logit(calibrated.model.prior) > logit(cut))) if len(odds) else None


def expected_purity(
    calibrated: CalibratedModel, cut: float, selected: int, quasars: float, measured: int
) -> float | None:
    """Of the `selected` sources with p_qso above `cut`, among all that were `measured`.

    `quasars` is the sum of their `expected_quasars`. The purity is the lower of what that gives and
    what the false alarms leave, less a margin for a small selection. None if it cannot be known.
    """
    if not selected or calibrated.share_for_purity is None:
        return None
    false_alarms = (false_alarm_rate(calibrated, cut) or 0.0) * measured
    purity = max(min(quasars, selected - false_alarms), 0.0) / selected
    return max(purity - _COUNT_MARGIN * math.sqrt(purity * (1 - purity) / selected), 0.0)
