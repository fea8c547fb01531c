"""Training on users' light curves, with labels and without, in bounded memory."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

import qsosift
from qsosift.classifier.calibration.sample import Sample
from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.duplicates import fingerprints
from qsosift.classifier.features.feature_set import FeatureSet, FeatureSetName
from qsosift.classifier.folds import MIN_PER_CLASS, assign_folds, can_train
from qsosift.classifier.metrics import error_scores
from qsosift.classifier.model import Model
from qsosift.classifier.training.cross_validation import (
    can_cross_validate,
    cross_validate,
    held_out_predictions,
)
from qsosift.classifier.training.fit import Trainer
from qsosift.classifier.training_set.examples import (
    REAL,
    allot_draws,
    draws_per_kind,
    example_table,
    kinds_of,
)
from qsosift.curves.gate import MIN_EPOCHS
from qsosift.curves.raw import RawCurve, by_object
from qsosift.errors import InputError
from qsosift.io.catalog import match_catalog, read_catalog
from qsosift.io.chunks import spooled
from qsosift.io.lightcurves import read_curves
from qsosift.io.origins import input_origins
from qsosift.measure.objects import OK
from qsosift.measure.parallel import map_chunks
from qsosift.settings.config import Config
from qsosift.settings.reading import ReadOptions

_PACKAGES = ("numpy", "numba", "scikit-learn")
_FEWEST_MOCK_PAIRS = 1000  # without labels, unless the settings allow fewer
_MOCK_FOLDS = 3
logger = logging.getLogger(__name__)


def model_from_labels(
    inputs: Sequence[Any],
    catalog: Any,
    features: FeatureSetName,
    jobs: int | None,
    settings: Config,
    reading: ReadOptions,
) -> tuple[Model, pd.DataFrame]:
    """The model with its provenance, and its cross-validated scores as a table of one row."""
    trainer = Trainer.of(FeatureSet.of(settings, features), settings.selector, settings.seed)
    listed = read_catalog(catalog, reading)
    listed["kind"] = kinds_of(listed)
    labelled = listed["kind"] != ""
    wanted = set(listed.loc[labelled, "id"])
    _require_both_classes(
        listed[labelled].assign(fold=np.arange(len(wanted))), "the catalogue lists"
    )
    read = read_curves(
        inputs, reading, all_bands=True, positions=True, by_field=features == "joint"
    )
    curves = match_catalog(read, listed)
    with spooled(raw for raw in curves if raw.id in wanted) as replay:
        placed = _with_positions(listed, replay())
        fold = assign_folds(placed, settings.folds, settings.seed, fingerprints(replay()))
        objects = listed.assign(fold=fold)[labelled]
        draws = allot_draws(objects, draws_per_kind(objects, settings.selector), settings.seed)
        examples = _examples(replay(), objects, draws, trainer, jobs)
    examples = examples.merge(objects[["id", "class", "fold"]], on="id")
    real = examples[(examples["role"] == REAL) & (examples["status"] == OK)]
    _require_both_classes(real, "the light curves that can be measured are of")
    examples, fold_models = cross_validate(examples, trainer)

    is_quasar, p_qso = real["class"] == "qso", held_out_predictions(real, fold_models)["p_qso"]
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
            "unmeasured": len(objects) - len(real),
            "mocks": int((examples["role"] != REAL).sum()),
        },
    }
    known = scores.astype(object).where(scores.notna(), None).to_dict("records")[0]
    model = trainer.complete(examples)
    return model.model_copy(update={"provenance": provenance, "scores": known}), scores


def model_from_mocks(
    curves: Iterable[RawCurve], jobs: int | None, settings: Config
) -> Model | None:
    """Trained on mocks with these curves' times and errors; None if too few are measurable."""
    trainer = Trainer.of(FeatureSet.of(settings), settings.selector, settings.seed)
    most = settings.selector.mock_pairs
    sample = Sample(most, settings.seed)
    for bands in by_object(curves):
        if sum(len(raw.screened()) for raw in bands if not raw.problem) >= MIN_EPOCHS:
            sample.add(bands)
    hosts = pd.DataFrame({"id": [bands[0].id for bands in sample.objects], "kind": ""})
    logger.info(
        "training on quasars and stars simulated on the times and errors of "
        "%d of the input's light curves",
        len(hosts),
    )
    pairs = min(most, _FEWEST_MOCK_PAIRS + len(hosts))
    draws = allot_draws(hosts, pairs, settings.seed, most=pairs)
    examples = _examples(
        (raw for bands in sample.objects for raw in bands), hosts, draws, trainer, jobs
    )
    # No real magnitudes are trained on, so mocks of one host need not share a fold.
    examples["fold"] = np.arange(len(examples)) // 2 % _MOCK_FOLDS
    if not can_cross_validate(examples):
        return None
    return trainer.complete(cross_validate(examples, trainer)[0])


def _with_positions(catalog: pd.DataFrame, curves: Iterable[RawCurve]) -> pd.DataFrame:
    """The light curves' own positions fill the catalogue's gaps."""
    own = {raw.id: raw.position for raw in curves if raw.position}
    places = [own.get(name, (np.nan, np.nan)) for name in catalog["id"]]
    of_curves = pd.DataFrame(places, catalog.index, ["ra", "dec"])
    return catalog.assign(**catalog.reindex(columns=["ra", "dec"]).fillna(of_curves))


def _examples(
    curves: Iterable[RawCurve],
    objects: pd.DataFrame,
    draws: Mapping[str, int],
    trainer: Trainer,
    jobs: int | None,
) -> pd.DataFrame:
    kinds = objects.set_index("id")["kind"].to_dict()
    measure = partial(
        example_table, kinds=kinds, draws=draws, seed=trainer.seed, feature_set=trainer.feature_set
    )
    return pd.concat(map_chunks(measure, curves, jobs), ignore_index=True).assign(survey="")


def _require_both_classes(objects: pd.DataFrame, subject: str) -> None:
    if not can_train(objects.replace({"class": {"control": "star"}})):
        quasars = int((objects["class"] == "qso").sum())
        raise InputError(
            f"{subject} {quasars} quasars and {len(objects) - quasars} stars or controls, and "
            f"training needs {MIN_PER_CLASS} of each; `qsosift classify` without --model needs no "
            "labels"
        )
