"""Fit one model to a training set."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.features.feature_set import SAMPLING, FeatureSet
from qsosift.classifier.model import Model
from qsosift.classifier.score_calibration import Calibration
from qsosift.classifier.training.boosting import Size, fit_trees
from qsosift.classifier.training.colour import colour_evidence
from qsosift.classifier.training_set.examples import AUGMENTED, FIELD, QSO, REAL, usable
from qsosift.classifier.training_set.mocks import CONTAMINANTS
from qsosift.classifier.training_set.weights import example_weights
from qsosift.classifier.trees import BoostedTrees
from qsosift.settings.classifier import SelectorSettings

_DIGITS = 4
_FEWEST_TO_CALIBRATE = 200  # examples of quasars, and of field sources
_VARIABLE_STARS = 0.2  # of their training weight, in calibration: a survey has few of them
_LEAST_GAIN = 2.0  # in ln L; white noise passes it in one case of thirty
_SHORTEST_BASELINE = 180.0  # days; a quasar needs months to show, whatever was trained on
_FAMILIAR_QUANTILES = (0.001, 0.999)
_FAMILIAR_MARGIN = 0.1  # of the range, and as much again in the column's own unit


@dataclass(frozen=True)
class Trainer:
    """How models are fitted. Its methods take a table of examples, and ignore the unusable."""

    feature_set: FeatureSet
    size: Size
    seed: int
    prior: float = 0.5
    mock_weight: float = 0.5
    survey_weights: Mapping[str, float] = field(default_factory=dict)  # of real curves; else 1
    offset: float = 0.0  # added to the calibrated log odds

    @classmethod
    def of(cls, feature_set: FeatureSet, settings: SelectorSettings, seed: int) -> "Trainer":
        size = Size(settings.trees, settings.leaves, settings.learning_rate)
        return cls(feature_set, size, seed, settings.prior, settings.mock_weight)

    def uncalibrated(self, examples: pd.DataFrame) -> Model:
        """Only the trees that tell quasars from the rest. Their score is already a log odds."""
        examples, names = usable(examples), self.feature_set.names
        trees = self._fit(examples, examples["kind"] == QSO, self.weights(examples), self.size)
        familiar = familiar_ranges(examples, [*names, *SAMPLING])
        shortest, longest = familiar["log_baseline"]
        familiar["log_baseline"] = max(shortest, math.log10(_SHORTEST_BASELINE)), longest
        return Model(
            feature_set=self.feature_set,
            features=names,
            prior=self.prior,
            calibration=Calibration(slope=1, intercept=0),
            familiar=familiar,
            least_gain=_LEAST_GAIN if self.feature_set.features == "joint" else None,
            ensemble=trees[True],
        )

    def calibration(self, examples: pd.DataFrame) -> Calibration:
        """From the examples' `score`, which must be out of fold.

        Most of a survey is field sources, so it is fitted to the real objects of the surveys that
        have those, if there are any.
        """
        examples = usable(examples)
        real = examples[examples["role"].isin([REAL, AUGMENTED])]
        counts = pd.crosstab(real["survey"], real["kind"]).reindex(
            columns=[QSO, FIELD], fill_value=0
        )
        blind = real[real["survey"].isin(counts.index[counts.min(axis=1) >= _FEWEST_TO_CALIBRATE])]
        rows = blind if len(blind) else examples
        is_quasar, is_field = (rows["kind"] == QSO).to_numpy(), (rows["kind"] == FIELD).to_numpy()
        is_field = is_field & bool(len(blind))  # A simulated one is surely no quasar.
        weight = self.weights(rows)
        if len(blind):
            weight[~is_quasar & ~is_field] *= _VARIABLE_STARS
            weight[~is_quasar] *= weight[is_quasar].sum() / weight[~is_quasar].sum()
        fitted = Calibration.fit(rows["score"].to_numpy(), rows, is_quasar, is_field, weight)
        return fitted.model_copy(update={"intercept": fitted.intercept + self.offset})

    def complete(self, examples: pd.DataFrame) -> Model:
        """With calibration, kinds and colour. The examples need their `score` out of fold."""
        additions = {
            "calibration": self.calibration(examples),
            "kinds": self.kind_trees(examples),
            "colour": colour_evidence(usable(examples)),
        }
        return self.uncalibrated(examples).model_copy(update=additions)

    def kind_trees(self, examples: pd.DataFrame) -> dict[str, BoostedTrees]:
        """Trees that tell the kinds of non-quasar apart, if there are at least three."""
        examples = usable(examples)
        is_named = examples["kind"].isin(list(CONTAMINANTS))
        others, weight = examples[is_named], pd.Series(self.weights(examples))[is_named]
        if others["kind"].nunique() < 3:
            return {}
        weight /= np.sqrt(weight.groupby(others["kind"]).transform("sum"))  # halfway to equal kinds
        small = Size(self.size.kind_trees, 12, 0.2)
        return self._fit(others, others["kind"], (weight / weight.mean()).to_numpy(), small)

    def weights(self, examples: pd.DataFrame) -> Floats:
        factor = examples["survey"].map(self.survey_weights).fillna(1).to_numpy(float)
        factor = np.where(examples["role"].isin([REAL, AUGMENTED]), factor, 1.0)
        weight = factor * example_weights(examples, self.mock_weight)
        return weight / weight.mean()

    def _fit(self, examples: pd.DataFrame, target: pd.Series, weight: Floats, size: Size) -> dict:
        matrix = examples[list(self.feature_set.names)].to_numpy(float)
        fitted = fit_trees(matrix, target.to_numpy(), weight, size, self.seed)
        return {value: trees.rounded(_DIGITS) for value, trees in fitted.items()}


def familiar_ranges(
    training: pd.DataFrame, columns: Sequence[str]
) -> dict[str, tuple[float, float]]:
    bounds = training[columns].dropna(axis=1, how="all").quantile(list(_FAMILIAR_QUANTILES))
    low, high = bounds.to_numpy()
    margin = _FAMILIAR_MARGIN * (high - low + 1)
    return dict(zip(bounds.columns, zip(low - margin, high + margin, strict=True), strict=True))
