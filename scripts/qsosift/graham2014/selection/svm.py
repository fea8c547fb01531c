"""The support vector machine in the plane of A and gamma (section 4.1)."""

import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from qsosift.arrays import Floats
from qsosift.graham2014.selection.cross_validation import Predictor, Trainer
from qsosift.seeds import shuffled_rank
from qsosift.settings.selection import SvmSettings


def svm_trainer(settings: SvmSettings, seed: int) -> Trainer:
    """Its values are positive for quasars. Both classes weigh the same, whatever their sizes."""

    def train(training: pd.DataFrame) -> Predictor:
        rank = training.groupby("class")["id"].transform(shuffled_rank, seed, "svm")
        subset = training[rank < settings.max_training // 2]
        machine = SVC(kernel=settings.kernel, C=settings.penalty, class_weight="balanced")
        model = make_pipeline(StandardScaler(), machine).fit(
            _plane(subset), subset["class"] == "qso"
        )
        return lambda objects: model.decision_function(_plane(objects))

    return train


def _plane(objects: pd.DataFrame) -> Floats:
    return objects[["sf_amplitude", "sf_gamma"]].to_numpy()
