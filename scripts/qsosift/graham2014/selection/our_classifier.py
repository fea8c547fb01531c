"""The classifier in the workflow, trained on each survey and scored out of fold.

The bundled model may have seen these objects, so it is not used.
"""

from collections.abc import Iterable, Sequence

import pandas as pd

from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.folds import can_train
from qsosift.classifier.model import unclassified
from qsosift.classifier.training_set.examples import (
    INJECTED,
    REAL,
    SIMULATED,
    allot_draws,
    draws_per_kind,
    example_table,
    kinds_of,
)
from qsosift.curves.raw import RawCurve, by_object
from qsosift.graham2014.selection.cross_validation import labelled
from qsosift.graham2014.selection.swap_test import swap_quasar, swap_star
from qsosift.measure.objects import OK
from qsosift.seeds import generator
from qsosift.settings.classifier import SelectorSettings
from qsosift.settings.population import MockSettings

SWAP, MAIN_BAND = "swap", "main_band"


def training_examples(
    curves: Iterable[RawCurve], objects: pd.DataFrame, settings: SelectorSettings, seed: int
) -> pd.DataFrame:
    """Of one chunk's objects, in all their bands. Only the sample's labels are used."""
    listed = objects.assign(kind=_kinds(objects))
    hosts = listed[listed["status"] == OK]
    draws = allot_draws(hosts, draws_per_kind(hosts, settings), seed)
    kinds = listed.set_index("id")["kind"].to_dict()
    return example_table(curves, kinds, draws, seed, FeatureSet())


def held_out_examples(
    main_bands: Sequence[RawCurve],
    all_bands: Sequence[RawCurve],
    objects: pd.DataFrame,
    settings: MockSettings,
    seed: int,
) -> pd.DataFrame:
    """What is scored and never trained on: the swap mocks, and the main band of an object that has
    several, since the paper's ensembles see only that."""
    classes = labelled(objects).set_index("id")["class"].to_dict()
    epochs = {bands[0].id: sum(len(raw.time) for raw in bands) for bands in by_object(all_bands)}
    rows = [(MAIN_BAND, "", "", raw) for raw in main_bands if len(raw.time) != epochs.get(raw.id)]
    for raw in (raw for raw in main_bands if raw.id in classes):
        rng, host = generator(seed, "swap mocks", raw.id), raw.screened()
        if classes[raw.id] == "qso":
            label, (kind, curve) = "star", swap_star(host, rng)
        else:
            label, (kind, curve) = "qso", swap_quasar(host, settings, rng)
        rows.append((SWAP, label, kind, RawCurve(raw.id, *curve.arrays)))
    labels = pd.DataFrame(
        [row[:3] for row in rows], columns=["role", "class", "subclass"], dtype=str
    )
    return FeatureSet().measure_objects([[row[3]] for row in rows]).join(labels)


def survey_predictions(
    examples: pd.DataFrame,
    held_out: pd.DataFrame,
    objects: pd.DataFrame,
    settings: SelectorSettings,
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Predictions for `objects` from all bands and from the main band, and for the swap mocks.

    `trained_on` is "labels", "controls" for a survey without stars, or "mocks" for one that has no
    controls either, or no quasars.
    """
    from qsosift.classifier.training.cross_validation import (
        can_cross_validate,
        cross_validate,
        held_out_predictions,
    )
    from qsosift.classifier.training.fit import Trainer

    folds = objects[["id", "fold"]]
    examples = examples.merge(folds, on="id").assign(survey="")
    real = examples[examples["role"] == REAL]
    scored = pd.concat([real, held_out.merge(folds, on="id")], ignore_index=True)
    trained_on = _labels_available(objects, real)
    if trained_on == "mocks":
        examples.loc[~examples["role"].isin([INJECTED, SIMULATED]), "kind"] = ""
    if can_cross_validate(examples):
        _, models = cross_validate(examples, Trainer.of(FeatureSet(), settings, seed))
        rows = held_out_predictions(scored, models).assign(trained_on=trained_on)
    else:
        rows = unclassified(scored).assign(trained_on=trained_on)

    def of_objects(*roles: str) -> pd.DataFrame:
        last = rows[scored["role"].isin(roles)].drop_duplicates("id", keep="last")
        return objects[["id"]].merge(last, on="id", how="left")

    swaps = rows.join(scored[["class", "subclass"]])[scored["role"] == SWAP].sort_values("id")
    return of_objects(REAL), of_objects(REAL, MAIN_BAND), swaps


def _kinds(objects: pd.DataFrame) -> pd.Series:
    return kinds_of(objects).where(objects["in_sample"], "")


def _labels_available(objects: pd.DataFrame, real: pd.DataFrame) -> str:
    measured = objects["id"].isin(real.loc[real["status"] == OK, "id"])
    sample = objects[measured & objects["in_sample"]]
    if can_train(sample):
        return "labels"
    return "controls" if can_train(sample.replace({"class": {"control": "star"}})) else "mocks"
