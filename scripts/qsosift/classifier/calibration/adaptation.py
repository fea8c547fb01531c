"""A correction of the model to one survey's systematics, learnt from its own quiet objects.

Those objects are the negative examples, and the same with a quasar injected are the positive ones.
The correction is a ridge regression, which cannot memorise single objects, and it goes to zero for
objects that clearly vary.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from qsosift.arrays import Floats
from qsosift.classifier.logistic import logistic_regression

FEWEST_HOSTS = 60
_TERMS = [
    "red_gain", "red_evidence", "slow_over_fast", "log_tau", "log_red_rms", "red_to_white",
    "white_excess", "innovation_kurtosis", "innovation_skewness", "innovation_memory", "trend",
    "slow_power", "step_concentration", "variance_weeks", "variance_year",
]  # fmt: skip
_RIDGE = 4.0
_LARGEST_DROP, _FLOOR = 1.0, -0.5  # in log odds
LARGEST_CHANGE = _LARGEST_DROP / 4  # that this can make in a probability


def quietness(table: pd.DataFrame) -> Floats:
    """1 for an object whose slow variance is under half its white one, and whose noise is within
    1.7 times the quoted errors. 0 from twice the white variance, or 2.4 times the errors."""
    slow, fast = table["red_to_white"].to_numpy(), table["white_excess"].to_numpy()
    return np.nan_to_num(np.clip((0.3 - slow) / 0.6, 0, 1) * np.clip((0.75 - fast) / 0.3, 0, 1))


def host_weights(table: pd.DataFrame, log_odds: Floats, share: float) -> Floats:
    """How surely each object is quiet and no quasar, where `share` of all objects are quasars."""
    return np.nan_to_num(quietness(table) * expit(-log_odds - logit(share)))


@dataclass(frozen=True)
class Adaptation:
    centre: Floats
    scale: Floats
    slopes: Floats

    @classmethod
    def fit(
        cls,
        hosts: pd.DataFrame,
        host_odds: Floats,
        host_weight: Floats,
        injected: pd.DataFrame,
        injected_odds: Floats,
    ) -> "Adaptation":
        """Logistic regression, with the model's own log odds as the starting point."""
        table, odds = pd.concat([hosts, injected]), np.append(host_odds, injected_odds)
        terms = _terms(table, odds)
        untrained = cls(np.nanmean(terms, axis=0), np.nanstd(terms, axis=0) + 1e-6, np.empty(0))
        design, is_quasar = untrained._design(table, odds), np.arange(len(odds)) >= len(hosts)
        each = np.full(len(injected), host_weight.sum() / len(injected))
        slopes = logistic_regression(design, is_quasar, np.append(host_weight, each), _RIDGE, odds)
        return cls(untrained.centre, untrained.scale, slopes)

    def corrected(self, table: pd.DataFrame, log_odds: Floats) -> Floats:
        """The correction never raises the log odds, and lowers them by at most `_LARGEST_DROP`.

        It discounts evidence for a quasar, and adds none against: real quasars can be quieter than
        the injected ones, and would otherwise go missing from the estimated share.
        """
        # Column by column, so that an object's rounding cannot depend on its chunk.
        change = np.clip(sum((self._design(table, log_odds) * self.slopes).T), -_LARGEST_DROP, 0)
        return np.maximum(log_odds + change, np.minimum(log_odds, _FLOOR))

    def _design(self, table: pd.DataFrame, log_odds: Floats) -> Floats:
        standard = np.nan_to_num((_terms(table, log_odds) - self.centre) / self.scale).clip(-3, 3)
        return np.column_stack([np.ones(len(table)), standard]) * quietness(table)[:, None]


def _terms(table: pd.DataFrame, log_odds: Floats) -> Floats:
    return np.column_stack([log_odds, table[table.columns.intersection(_TERMS)].to_numpy(float)])
