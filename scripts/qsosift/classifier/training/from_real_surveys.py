"""Rebuild the bundled model: python -m qsosift.classifier.training.from_real_surveys FOLDER"""

from collections.abc import Mapping
from functools import partial
from importlib.metadata import version
from pathlib import Path

import click
import pandas as pd

import qsosift
from qsosift.classifier.duplicates import fingerprints
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.folds import assign_folds
from qsosift.classifier.model import Model
from qsosift.classifier.model_file import BUNDLED
from qsosift.classifier.training.boosting import Size
from qsosift.classifier.training.cross_validation import cross_validate, held_out_odds
from qsosift.classifier.training.fit import Trainer
from qsosift.classifier.training_set.examples import REAL, allot_draws, example_table, usable
from qsosift.classifier.training_set.real_surveys import CREDITS, SURVEYS, load_survey
from qsosift.curves.raw import RawCurve
from qsosift.io.files import sha256
from qsosift.measure.parallel import map_chunks

SIZE = Size(trees=450, leaves=31, learning_rate=0.06, kind_trees=40, smallest_leaf=100, l2=60.0)
SEED, FOLDS, DRAWS = 2014, 4, 3000
_NEIGHBOUR = r"^(SPIDERS_[-.\d]+_[-.\d]+)"
# ztf_blind is the most like a blind survey, but has few field sources. Without the offset, the
# share of quasars comes out a fifth too high in real mixtures of whole curves.
TRAINER = Trainer(FeatureSet(), SIZE, SEED, survey_weights={"ztf_blind": 5.0}, offset=-0.2)
Surveys = Mapping[str, tuple[pd.DataFrame, list[RawCurve]]]


def load_surveys(folder: Path) -> Surveys:
    """Each catalogue gets `fold`. A source that is in several surveys has one fold in all."""
    surveys = {name: load_survey(folder, name) for name in SURVEYS}
    listed = pd.concat(
        {name: catalog for name, (catalog, _) in surveys.items()}, names=["survey", None]
    )
    listed = listed.reset_index(level="survey")
    marks = {
        f"{name} {id_}": own
        for name, (_, curves) in surveys.items()
        for id_, own in fingerprints(curves).items()
    }
    names = {
        "id": listed["survey"] + " " + listed["id"],
        "class": listed["survey"] + listed["kind"],
    }
    # The field sources beside one AGN are named after it, and may be one source in several fields.
    for name, neighbours_of in zip(
        names["id"], listed["id"].str.extract(_NEIGHBOUR)[0], strict=True
    ):
        if isinstance(neighbours_of, str):
            marks.setdefault(name, []).append(neighbours_of.encode())
    listed["fold"] = assign_folds(listed.assign(**names), FOLDS, SEED, marks)
    return {
        name: (listed[listed["survey"] == name], curves) for name, (_, curves) in surveys.items()
    }


def all_examples(surveys: Surveys, feature_set: FeatureSet = TRAINER.feature_set) -> pd.DataFrame:
    parts = []
    for catalog, curves in surveys.values():
        measure = partial(
            example_table,
            kinds=catalog.set_index("id")["kind"].to_dict(),
            draws=allot_draws(catalog, DRAWS, SEED),
            seed=SEED,
            feature_set=feature_set,
        )
        table = pd.concat(map_chunks(measure, curves, None))
        parts.append(table.merge(catalog[["id", "survey", "fold"]], on="id"))
    return pd.concat(parts, ignore_index=True)


def with_provenance(
    model: Model, examples: pd.DataFrame, fold_models: Mapping[int, Model], folder: Path
) -> Model:
    """The model with its inputs' credits and checksums, and its scores out of fold."""
    real = usable(examples).query(f"role == '{REAL}'")
    groups = (held_out_odds(real, fold_models) > 0).groupby([real["survey"], real["kind"]])
    files = sorted(path for name in SURVEYS for path in (folder / name).iterdir())
    provenance = {
        "credits": CREDITS,
        "inputs": {str(path.relative_to(folder)): sha256(path) for path in files},
        "versions": {"qsosift": qsosift.__version__, "scikit-learn": version("scikit-learn")},
        "seed": SEED,
        "examples": usable(examples)["role"].value_counts().to_dict(),
    }
    scores = {
        " ".join(key): {"objects": len(rows), "selected": round(rows.mean(), 4)}
        for key, rows in groups
    }
    return model.model_copy(update={"provenance": provenance, "scores": scores})


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    examples, fold_models = cross_validate(all_examples(load_surveys(folder)), TRAINER)
    with_provenance(TRAINER.complete(examples), examples, fold_models, folder).save(BUNDLED)


if __name__ == "__main__":
    main()
