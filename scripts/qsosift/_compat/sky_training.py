"""The training functions of release 0.2.0, as calls of the one pipeline on the sky features."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.model import ColourEvidence, Model
from qsosift.classifier.training import colour, cross_validation
from qsosift.classifier.training import from_real_surveys as bundle
from qsosift.classifier.training.boosting import Size
from qsosift.classifier.training.fit import Trainer
from qsosift.classifier.training_set.examples import (
    REAL,
    allot_draws,
    example_table,
    kinds_of,
    usable,
)
from qsosift.classifier.training_set.weights import example_weights
from qsosift.classifier.trees import BoostedTrees
from qsosift.curves.raw import RawCurve
from qsosift.settings.classifier import SelectorSettings

_SKY = FeatureSet(features="sky")


def lesson_table(
    curves: Iterable[RawCurve], kinds: Mapping[str, str], rounds: Mapping[str, int], seed: int
) -> pd.DataFrame:
    return example_table(curves, kinds, rounds, seed, _SKY)


def all_lessons(surveys: bundle.Surveys) -> pd.DataFrame:
    return bundle.all_examples(surveys, _SKY)


def lesson_weights(lessons: pd.DataFrame) -> Floats:
    return example_weights(lessons)


def teaching(lessons: pd.DataFrame) -> pd.DataFrame:
    return usable(lessons)


def plain_model(lessons: pd.DataFrame, size: Size, seed: int) -> Model:
    return Trainer(_SKY, size, seed).uncalibrated(lessons)


def fold_models(lessons: pd.DataFrame, size: Size, seed: int) -> Iterator[tuple[int, Model]]:
    for fold in sorted(lessons["fold"].unique()):
        yield fold, plain_model(lessons[lessons["fold"] != fold], size, seed)


def held_out_odds(lessons: pd.DataFrame, models: dict[int, Model]) -> pd.Series:
    return cross_validation.held_out_odds(lessons, models)


def full_model(lessons: pd.DataFrame, models: dict[int, Model], size: Size, seed: int) -> Model:
    return Trainer(_SKY, size, seed).complete(lessons.assign(score=held_out_odds(lessons, models)))


def kind_trees(taught: pd.DataFrame, size: Size, seed: int) -> dict[str, BoostedTrees]:
    return Trainer(_SKY, size, seed).kind_trees(taught)


def colour_evidence(taught: pd.DataFrame) -> ColourEvidence | None:
    return colour.colour_evidence(taught)


def bundled_model(lessons: pd.DataFrame, models: dict[int, Model], folder: Path) -> Model:
    model = full_model(lessons, models, bundle.SIZE, bundle.SEED)
    return bundle.with_provenance(model, lessons, models, folder)


def survey_lessons(
    curves: Iterable[RawCurve], objects: pd.DataFrame, variants: int, seed: int
) -> pd.DataFrame:
    listed = objects.assign(kind=kinds_of(objects))
    kinds = listed.set_index("id")["kind"].to_dict()
    return lesson_table(curves, kinds, allot_draws(listed, variants, seed), seed)


def sky_probabilities(
    lessons: pd.DataFrame, objects: pd.DataFrame, settings: SelectorSettings, seed: int
) -> pd.DataFrame:
    examples = lessons.merge(objects[["id", "fold"]], on="id").assign(survey="")
    if not cross_validation.can_cross_validate(examples):
        return objects[["id"]].assign(p_qso=float("nan"))
    _, models = cross_validation.cross_validate(examples, Trainer.of(_SKY, settings, seed))
    rows = cross_validation.held_out_predictions(examples[examples["role"] == REAL], models)
    return objects[["id"]].merge(rows[["id", "p_qso"]], on="id", how="left")
