"""The objects that the paper's methods are trained on, and their predictions out of fold."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from qsosift.arrays import Floats

Predictor = Callable[[pd.DataFrame], Floats]  # a number for each row
Trainer = Callable[[pd.DataFrame], Predictor]


def sample_of(objects: pd.DataFrame, *classes: str) -> pd.DataFrame:
    return objects[objects["in_sample"] & objects["class"].isin(classes)]


def labelled(objects: pd.DataFrame, columns: Sequence[str] = ()) -> pd.DataFrame:
    """The sample's quasars and stars that have all of `columns`."""
    return sample_of(objects, "qso", "star").dropna(subset=list(columns))


def is_unlabelled(objects: pd.DataFrame) -> pd.Series:
    """Controls are too: any of them may be a quasar."""
    return ~objects["class"].isin(["qso", "star"])


def out_of_fold(train: Trainer, training: pd.DataFrame, objects: pd.DataFrame) -> pd.Series:
    """A value for each of `objects`, from a model that was not trained on it.

    Objects are recognised by id, so one that two surveys share is held out as well.
    """
    fold = objects["id"].map(training.set_index("id")["fold"]).fillna(-1)
    values = pd.Series(np.nan, index=objects.index)
    for left_out, rows in objects.groupby(fold):
        values[rows.index] = train(training[training["fold"] != left_out])(rows)
    return values


def jackknife_error(estimates: Sequence[Sequence[float]]) -> Floats:
    """Standard errors from estimates that each left one fold out."""
    return np.sqrt((len(estimates) - 1) * np.var(estimates, axis=0))
