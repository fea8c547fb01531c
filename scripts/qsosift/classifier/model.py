"""A trained classifier: from features to probabilities."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import AliasChoices, Field, model_validator
from scipy.special import expit, logit

from qsosift.arrays import Floats
from qsosift.classifier.features.feature_set import SAMPLING, FeatureSet
from qsosift.classifier.score_calibration import Calibration
from qsosift.classifier.trees import BoostedTrees
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.measure.objects import OK
from qsosift.settings.base import Settings
from qsosift.settings.config import Config


class ColourEvidence(Settings):
    """What g - r (mag) adds to the log odds, interpolated between these colours."""

    colours: tuple[float, ...] = Field(min_length=2)
    log_odds: tuple[float, ...]

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if len(self.colours) != len(self.log_odds):
            raise ValueError("colours and log_odds must have one length")
        return self


class Model(Settings):
    """A trained classifier, from `qsosift.train` or `qsosift.load_model`.

    Attributes
    ----------
    scores : dict
        Its cross-validated scores.
    provenance : dict
        Its inputs with their checksums, and the versions and settings that it was trained with.
    prior : float
        The share of quasars that `p_qso` assumes.
    features : tuple of str
        The features that its trees read.
    """

    feature_set: FeatureSet = Field(
        validation_alias=AliasChoices("recipe", "feature_set"), serialization_alias="recipe"
    )
    features: tuple[str, ...]  # what the trees' feature numbers stand for
    prior: float = Field(gt=0, lt=1)  # the share of quasars that p_qso assumes
    calibration: Calibration
    familiar: dict[str, tuple[float, float]]  # the range of each column in training
    provenance: dict[str, Any] = Field(default_factory=dict)
    scores: dict[str, Any] = Field(default_factory=dict)  # cross-validated
    least_gain: float | None = None  # in ln L over white noise, for the odds to favour a quasar
    colour: ColourEvidence | None = None
    kinds: dict[str, BoostedTrees] = Field(default_factory=dict)  # of non-quasars, and their scores
    ensemble: BoostedTrees

    @property
    def recipe(self) -> FeatureSet:
        """The released name of `feature_set`, and its key in a model file."""
        return self.feature_set

    def __repr_args__(self) -> Any:
        return [
            ("features", self.feature_set.features),
            ("prior", self.prior),
            ("scores", self.scores),
        ]

    @model_validator(mode="after")
    def _check_features(self) -> Self:
        needed = [] if self.least_gain is None else ["red_gain"]
        unknown = {*self.features, *self.familiar, *needed} - {*self.feature_set.names, *SAMPLING}
        if unknown:
            raise ValueError(f"this release does not measure {', '.join(sorted(unknown))}")
        trees = (tree for each in (self.ensemble, *self.kinds.values()) for tree in each.trees)
        if any(max(tree.feature) >= len(self.features) for tree in trees):
            raise ValueError("a tree splits on a feature that the model does not list")
        return self

    def classify(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """A row per object, measured under the settings that the model was trained with."""
        return self.predict(self.feature_set.measure(curves))

    def under(self, settings: Config) -> Self:
        """The model with the prior of `settings`, if they set one."""
        differs = (
            "cleaning" in settings.model_fields_set
            and settings.cleaning != self.feature_set.cleaning
        )
        if differs and not self.feature_set.clips_outliers:
            warn("--no-clean and `cleaning` have no effect on this model, which clips nothing")
        elif differs:
            raise InputError(
                "the model was trained with other cleaning settings, and brings its own; "
                "leave out --no-clean and `cleaning`, or train with them"
            )
        is_set = "prior" in settings.selector.model_fields_set
        return self.model_copy(update={"prior": settings.selector.prior}) if is_set else self

    def save(self, path: PathLike) -> None:
        """Write the model as JSON, which `qsosift.load_model` reads."""
        from qsosift.classifier.model_file import write_model

        write_model(path, self)

    def log_odds(self, table: pd.DataFrame, *, colour: bool = False, capped: bool = True) -> Floats:
        """Of a quasar at equal priors, from a table of features; NaN unless the status is ok.

        If `capped`, they cannot favour a quasar unless the curve varies more than white noise.
        """
        scores = self.ensemble.scores(table[list(self.features)].to_numpy(float))
        odds = self.calibration.log_odds(scores, table)
        if capped and self.least_gain is not None:
            odds = np.minimum(
                odds, (np.sinh(table["red_gain"].to_numpy()) - self.least_gain).clip(0)
            )
        if colour and self.colour:
            odds += np.nan_to_num(
                np.interp(table["colour"], self.colour.colours, self.colour.log_odds)
            )
        return np.where(table["status"] == OK, odds, np.nan)

    def predict(self, table: pd.DataFrame, log_odds: Floats | None = None) -> pd.DataFrame:
        """`classify` from a table of features. Unless its status is ok, a row has no p_qso."""
        measured = table["status"] == OK
        p_qso = expit((self.log_odds(table) if log_odds is None else log_odds) + logit(self.prior))
        unfamiliar_in = self._unfamiliar_columns(table).where(measured, "")
        rows = unclassified(table).assign(
            p_qso=p_qso,
            status=table["status"],
            unfamiliar=unfamiliar_in != "",
            unfamiliar_in=unfamiliar_in,
        )
        if self.kinds:
            matrix = table[list(self.features)].to_numpy(float)
            best = np.argmax([trees.scores(matrix) for trees in self.kinds.values()], axis=0)
            rows["likeliest_other"] = np.where(measured, np.array(list(self.kinds))[best], "")
        return rows

    def probability(self, scores: Floats, table: pd.DataFrame | None = None) -> Floats:
        """Of a quasar, from the trees' scores, without the cap of `log_odds`.

        A calibration that depends on the sampling also needs the `table` of features.
        """
        if table is None and self.calibration.by_sampling is not None:
            raise InputError(
                "this model's probabilities depend on each curve's sampling as well as its score; "
                "give the table of features too, or use `predict`"
            )
        sampling = pd.DataFrame() if table is None else table
        return expit(self.calibration.log_odds(scores, sampling) + logit(self.prior))

    def _unfamiliar_columns(self, table: pd.DataFrame) -> pd.Series:
        names = np.array(list(self.familiar), dtype=str)
        low, high = np.reshape(list(self.familiar.values()), (-1, 2)).T
        values = table[list(self.familiar)].to_numpy(float)
        outside = (values < low) | (values > high)
        listed, has_any = np.full(len(table), "", object), outside.any(axis=1)
        listed[has_any] = [" ".join(names[row]) for row in outside[has_any]]
        return pd.Series(listed, table.index, dtype=str)


def unclassified(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of `Model.predict` where there is no model, for want of anything to train on."""
    status = table["status"].replace(OK, "no_model")
    rows = table.assign(p_qso=np.nan, status=status, unfamiliar=False, unfamiliar_in="")
    return rows[["id", "p_qso", "status", "n_obs", "unfamiliar", "unfamiliar_in"]]
