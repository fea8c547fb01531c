"""The colour term: Gaussian mixtures in the WISE plane, convolved with each source's errors."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import log_ndtr

from qsosift.arrays import Floats
from qsosift.classifier.catalog_evidence.bounds import bounded
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.settings.base import Settings

BUNDLED = Path(__file__).with_name("wise_model.json")


class Component(NamedTuple):
    """A Gaussian in the true colours (mag), and its share of a population."""

    weight: float
    w1_w2: float
    w2_w3: float
    w1_w2_spread: float
    w2_w3_spread: float
    correlation: float


# The make-up of the other sources is assumed. Young stars have far more than their share of the
# sky, since they are common among the sources that vary as quasars do.
OTHERS = {"star": 0.5, "galaxy": 0.28, "young": 0.15}
# Also assumed: what the labelled samples lack, being X-ray sources and red galaxies.
_STAR_FORMING = Component(0.07, 0.2, 3.5, 0.15, 0.5, 0.0)
_HIGH_REDSHIFT = Component(0.1, 0.45, 3.0, 0.25, 0.6, 0.0)
_REDDENED = Component(0.04, 1.5, 3.5, 0.3, 0.6, 0.0)
# In both classes, so that colours unlike anything say nothing.
_STRAY = Component(0.005, 0.5, 2.0, 1.5, 3.0, 0.0)
_QUASARS_UNLIKE, _OTHERS_ALIKE = 0.04, 0.01  # through a wrong match, a blend or a bright host


class WiseModel(Settings):
    """The fitted populations: "quasar", and those of `OTHERS`."""

    populations: dict[str, tuple[Component, ...]]
    provenance: dict[str, Any]

    def log_odds(self, colours: Colours) -> Floats:
        """The bounded log likelihood ratio of a quasar; NaN for a source without a colour."""
        quasar, other = self._log_likelihoods(colours)
        ratio = bounded(quasar - other, _QUASARS_UNLIKE, _OTHERS_ALIKE)
        return np.where(colours.is_known, ratio, np.nan)

    def ab_over_vega(self, colours: Colours) -> Floats:
        """By how much each known colour is likelier as AB than as Vega, in ln L."""
        as_given, converted = (
            np.logaddexp(*self._log_likelihoods(each)) for each in (colours, colours.from_ab())
        )
        return (converted - as_given)[colours.is_known]

    def _log_likelihoods(self, colours: Colours) -> tuple[Floats, Floats]:
        def share_of(name: str, share: float) -> list[Component]:
            return [each._replace(weight=each.weight * share) for each in self.populations[name]]

        quasars = [_HIGH_REDSHIFT, _REDDENED]
        quasars += share_of("quasar", 1 - sum(each.weight for each in quasars))
        others = [each for name, share in OTHERS.items() for each in share_of(name, share)]
        return (
            log_likelihood([*quasars, _STRAY], colours),
            log_likelihood([*others, _STAR_FORMING, _STRAY], colours),
        )


@cache
def bundled_wise_model() -> WiseModel:
    return WiseModel.model_validate_json(BUNDLED.read_text(encoding="utf-8"))


def log_likelihood(mixture: Sequence[Component], colours: Colours) -> Floats:
    """Of W1 - W2, and of W2 - W3 given that. A limit is integrated over, and so is a lack."""
    in_w1, in_w2, in_w3 = colours.variances.T
    has_first, has_second = np.isfinite(colours.w1_w2), np.isfinite(colours.w2_w3)
    total = np.full(len(has_first), -np.inf)
    for each in mixture:
        variance = each.w1_w2_spread**2 + in_w1 + in_w2
        offset = np.where(has_first, colours.w1_w2 - each.w1_w2, 0)
        # W2 is in both colours, so their errors are anticorrelated.
        covariance = (each.correlation * each.w1_w2_spread * each.w2_w3_spread - in_w2) * has_first
        left = each.w2_w3_spread**2 + in_w2 + in_w3 - covariance**2 / variance
        residual = np.where(has_second, colours.w2_w3 - each.w2_w3, 0)
        residual -= covariance / variance * offset
        first = _log_normal(offset, variance, colours.w1_w2_limit) * has_first
        second = _log_normal(residual, left, colours.w2_w3_limit.astype(float)) * has_second
        total = np.logaddexp(total, np.log(each.weight) + first + second)
    return total


def _log_normal(offset: Floats, variance: Floats, limit: Floats) -> Floats:
    """The density; or the probability below the offset where `limit` is 1, and above it at -1."""
    score, is_limit = offset / np.sqrt(variance), limit != 0
    result = -0.5 * (score**2 + np.log(2 * np.pi * variance))
    result[is_limit] = log_ndtr((score * limit)[is_limit])
    return result
