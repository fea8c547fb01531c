"""The paper's four tree ensembles, cross-validated (section 4.6)."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import (
    AdaBoostClassifier,
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    RandomForestClassifier,
)

from qsosift.arrays import Floats
from qsosift.classifier.decisions import QSO, from_probability
from qsosift.classifier.folds import can_train
from qsosift.graham2014.selection.cross_validation import Predictor, labelled, out_of_fold
from qsosift.graham2014.selection.method_names import BASELINE, LEARNERS
from qsosift.graham2014.selection.scores import score_row
from qsosift.seeds import derive_seed
from qsosift.settings.selection import EnsembleSettings

METHOD_FEATURES = {
    "sf": ["sf_amplitude", "sf_gamma"],
    "car1": ["car1_tau", "car1_sigma2"],
    "swv": ["swv_chi2_qso", "swv_chi2_star"],
    "bb11": ["bb11_chi2_qso", "bb11_chi2_null"],
    "colours": ["w1_w2"],
}
PAPER_FEATURES = [name for method in ("sf", "car1", "swv") for name in METHOD_FEATURES[method]]
FEATURE_SETS = {"variability": PAPER_FEATURES, "with_colours": [*PAPER_FEATURES, "w1_w2"]}
# Trees work in float32 and ignore differences below 1e-7, so these enter as logarithms.
_LOGARITHMIC = {"sf_amplitude", "car1_tau", "car1_sigma2"}


def make_learner(name: str, settings: EnsembleSettings, seed: int) -> Any:
    state = {"random_state": derive_seed(seed, name) % 2**32}
    forest = {"n_estimators": settings.trees, "criterion": "gini", "max_features": "sqrt", **state}
    boosting = {
        "n_estimators": settings.boosting_rounds,
        "learning_rate": settings.learning_rate,
        **state,
    }
    return {
        "random_forest": RandomForestClassifier(**forest),
        "extra_trees": ExtraTreesClassifier(**forest),
        "adaboost": AdaBoostClassifier(**boosting),  # of stumps
        "gradient_boosting": GradientBoostingClassifier(
            max_depth=settings.boosting_depth, **boosting
        ),
    }[name]


def feature_matrix(objects: pd.DataFrame, features: Sequence[str]) -> Floats:
    columns = [
        np.log10(objects[name]) if name in _LOGARITHMIC else objects[name] for name in features
    ]
    return np.column_stack(columns)


def ensemble_probability(
    name: str,
    features: Sequence[str],
    training: pd.DataFrame,
    objects: pd.DataFrame,
    settings: EnsembleSettings,
    seed: int,
) -> pd.Series:
    """Each object's quasar probability, out of fold; NaN where it lacks a feature."""

    def train(rows: pd.DataFrame) -> Predictor:
        model = _fit(name, features, rows, settings, seed)
        return lambda others: model.predict_proba(feature_matrix(others, features))[:, 1]

    complete = objects.dropna(subset=list(features))
    return out_of_fold(train, training, complete).reindex(objects.index)


def run_ensembles(
    objects: pd.DataFrame, first_survey: pd.DataFrame, settings: EnsembleSettings, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every ensemble's probabilities, and the importance that it gives each feature.

    A survey that lacks a class is classified by ensembles trained on the first survey. `p_qso` is
    that of the extra trees, with colours where an object has them.
    """
    trainer = objects if can_train(labelled(objects)) else first_survey
    table, rankings = objects[["id"]].copy(), []
    for inputs, features in FEATURE_SETS.items():
        training = labelled(trainer, features)
        for name in LEARNERS:
            table[f"{name}_{inputs}"] = np.nan
            if not can_train(training):
                continue
            table[f"{name}_{inputs}"] = ensemble_probability(
                name, features, training, objects, settings, seed
            )
            if trainer is objects:
                importance = _fit(name, features, training, settings, seed).feature_importances_
                rank = np.argsort(np.argsort(-importance, kind="stable")) + 1
                rankings += [
                    (inputs, name, *row) for row in zip(features, importance, rank, strict=True)
                ]
    table["p_qso"] = table["extra_trees_with_colours"].fillna(table["extra_trees_variability"])
    return table, pd.DataFrame(
        rankings, columns=["inputs", "method", "feature", "importance", "rank"]
    )


def score_combinations(
    objects: pd.DataFrame, settings: EnsembleSettings, seed: int
) -> pd.DataFrame:
    """Extra trees on every combination of methods, each on the objects that have its features."""
    rows = []
    for size in range(1, len(METHOD_FEATURES) + 1):
        for methods in combinations(METHOD_FEATURES, size):
            features = [name for method in methods for name in METHOD_FEATURES[method]]
            training = labelled(objects, features)
            if can_train(training):
                p_qso = ensemble_probability(
                    "extra_trees", features, training, training, settings, seed
                )
                scores = score_row(training["class"] == "qso", from_probability(p_qso))
                rows.append({"methods": " + ".join(methods), **scores})
    if rows:
        is_quasar = labelled(objects)["class"] == "qso"
        rows.append({"methods": BASELINE, **score_row(is_quasar, np.full(len(is_quasar), QSO))})
    return pd.DataFrame(rows)


def _fit(
    name: str, features: Sequence[str], rows: pd.DataFrame, settings: EnsembleSettings, seed: int
) -> Any:
    learner = make_learner(name, settings, seed)
    return learner.fit(feature_matrix(rows, features), rows["class"] == "qso")
