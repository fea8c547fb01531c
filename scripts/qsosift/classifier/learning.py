"""Training from users' files, with labels and without, in bounded memory."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

import qsosift
from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.evaluation import error_scores
from qsosift.classifier.examples import (
    deal_pairs,
    real_examples,
    sample_hosts,
    training_examples,
    with_labels,
)
from qsosift.classifier.folds import MIN_PER_CLASS, assign_folds, can_train
from qsosift.classifier.model import Model
from qsosift.classifier.recipe import FeatureSet, Recipe
from qsosift.classifier.sky.fitting import Size, fold_models, full_model, held_out_odds
from qsosift.classifier.sky.lessons import REAL, deal_rounds, kinds_of, lesson_table
from qsosift.classifier.training import train_on_mocks, train_with_labels
from qsosift.classifier.twins import fingerprints
from qsosift.curves.raw import RawCurve, longest_bands
from qsosift.errors import InputError
from qsosift.io.catalog import match_catalog, read_catalog
from qsosift.io.chunks import spooled
from qsosift.io.lightcurves import read_curves
from qsosift.io.origins import input_origins
from qsosift.measure.objects import OK
from qsosift.measure.parallel import map_chunks, measure_chunks
from qsosift.settings.config import Config
from qsosift.settings.reading import ReadOptions

Replay = Callable[[], Iterator[RawCurve]]
_PACKAGES = ("numpy", "numba", "scikit-learn")
logger = logging.getLogger(__name__)


def model_from_labels(
    inputs: Sequence[Any],
    catalog: Any,
    features: FeatureSet,
    jobs: int | None,
    settings: Config,
    reading: ReadOptions,
) -> tuple[Model, pd.DataFrame]:
    """The model with its provenance, and its cross-validated scores as a table of one row."""
    listed, recipe = read_catalog(catalog, reading), Recipe.of(settings, features)
    labelled = listed["class"].isin(["qso", "star", *["control"] * (features == "sky")])
    wanted = set(listed.loc[labelled, "id"])
    _require_both_classes(
        listed[labelled].assign(fold=np.arange(len(wanted))), "the catalogue lists"
    )
    curves = match_catalog(read_curves(inputs, reading, all_bands=True), listed)
    with spooled(raw for raw in curves if raw.id in wanted) as replay:
        fold = assign_folds(listed, settings.folds, settings.seed, fingerprints(replay()))
        objects = listed.assign(fold=fold, in_sample=True)[labelled]
        learn = _learn_sky if features == "sky" else _learn_with_mocks
        model, scored, mocks = learn(replay, objects, recipe, settings, jobs)

    is_quasar, p_qso = scored["class"] == "qso", scored["p_qso"]
    scores = pd.DataFrame([{"folds": settings.folds, **error_scores(is_quasar, p_qso > THRESHOLD)}])
    provenance = {
        "inputs": input_origins(inputs),
        "catalog": input_origins([catalog])[0],
        "reading": reading.model_dump(mode="json", exclude_defaults=True),
        "versions": {"qsosift": qsosift.__version__, **{name: version(name) for name in _PACKAGES}},
        "seed": settings.seed,
        "selector": settings.selector.model_dump(mode="json"),
        "counts": {
            "quasars": int(is_quasar.sum()),
            "stars": int((~is_quasar).sum()),
            "unmeasured": len(objects) - len(scored),
            "mocks": mocks,
        },
    }
    known = scores.astype(object).where(scores.notna(), None).to_dict("records")[0]
    return model.model_copy(update={"provenance": provenance, "scores": known}), scores


def model_from_mocks(
    curves: Iterable[RawCurve], jobs: int | None, settings: Config
) -> Model | None:
    """Trained on mocks with these curves' times and errors; None if too few are measurable."""
    recipe = Recipe.of(settings)
    # With this many hosts, `deal_pairs` reaches its limit.
    sample = sample_hosts(longest_bands(curves), 2 * settings.selector.mock_pairs, settings.seed)
    logger.info(
        "training on quasars and stars simulated on the times and errors of "
        "%d of the input's light curves",
        len(sample),
    )
    hosts = pd.DataFrame({"id": [raw.id for raw in sample], "class": ""})
    return train_on_mocks(
        _mocks(sample, hosts, recipe, settings, jobs), recipe, settings.selector, settings.seed
    )


def _learn_with_mocks(
    replay: Replay, objects: pd.DataFrame, recipe: Recipe, settings: Config, jobs: int | None
) -> tuple[Model, pd.DataFrame, int]:
    """The model, the measured objects' `class` and `p_qso` out of fold, and the number of mocks."""
    real = pd.concat(measure_chunks(partial(real_examples, recipe=recipe), replay(), jobs))
    hosts = _measurable(objects, real)
    mocks = _mocks(longest_bands(replay()), hosts, recipe, settings, jobs)
    examples = with_labels([real, mocks], objects)
    model, predictions = train_with_labels(examples, recipe, settings.selector, settings.seed)
    scored = examples["labelled"] & (examples["status"] == OK)
    return model, examples[["class"]].assign(p_qso=predictions["p_qso"])[scored], len(mocks)


def _learn_sky(
    replay: Replay, objects: pd.DataFrame, _: Recipe, settings: Config, jobs: int | None
) -> tuple[Model, pd.DataFrame, int]:
    listed, own = objects.assign(kind=kinds_of(objects)), settings.selector
    rounds = deal_rounds(listed, own.variants, settings.seed)
    kinds = listed.set_index("id")["kind"].to_dict()
    tables = map_chunks(
        partial(lesson_table, kinds=kinds, rounds=rounds, seed=settings.seed), replay(), jobs
    )
    lessons = pd.concat(tables).merge(objects[["id", "class", "fold"]], on="id").assign(survey="")
    real = lessons[(lessons["role"] == REAL) & (lessons["status"] == OK)]
    _measurable(objects, real)
    size = Size(own.trees, own.leaves, own.learning_rate)
    models = dict(fold_models(lessons, size, settings.seed))
    model = full_model(lessons, models, size, settings.seed).model_copy(update={"prior": own.prior})
    p_qso = expit(held_out_odds(real, models) + logit(own.prior))
    return model, real[["class"]].assign(p_qso=p_qso), int((lessons["role"] != REAL).sum())


def _measurable(objects: pd.DataFrame, real: pd.DataFrame) -> pd.DataFrame:
    hosts = objects[objects["id"].isin(real.loc[real["status"] == OK, "id"])]
    _require_both_classes(hosts, "the light curves that can be measured are of")
    return hosts


def _mocks(
    curves: Iterable[RawCurve],
    hosts: pd.DataFrame,
    recipe: Recipe,
    settings: Config,
    jobs: int | None,
) -> pd.DataFrame:
    pairs = deal_pairs(hosts, settings.selector.mock_pairs, settings.seed)
    measure = partial(training_examples, pairs=pairs, recipe=recipe, seed=settings.seed)
    return pd.concat(measure_chunks(measure, (raw for raw in curves if raw.id in pairs), jobs))


def _require_both_classes(objects: pd.DataFrame, subject: str) -> None:
    if not can_train(objects.replace({"class": {"control": "star"}})):
        quasars = int((objects["class"] == "qso").sum())
        raise InputError(
            f"{subject} {quasars} quasars and {len(objects) - quasars} stars, and training needs "
            f"{MIN_PER_CLASS} of each; `qsosift classify` without --model needs no labels"
        )
