"""Cross-validation folds that keep one source together, and predictions out of fold."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints
from qsosift.seeds import shuffled_rank

MIN_PER_CLASS = 5
Predictor = Callable[[pd.DataFrame], Floats]  # a number for each row
Trainer = Callable[[pd.DataFrame], Predictor]


def assign_folds(
    catalog: pd.DataFrame, folds: int, seed: int, marks: Mapping[str, list[bytes]] | None = None
) -> Ints:
    """Deal each class out evenly over the folds, but keep the ids of one source together.

    `marks` are the light curves' `fingerprints`; without them only positions can tell.
    """
    from qsosift.classifier.duplicates import source_numbers

    fold = np.zeros(len(catalog), dtype=np.int64)
    for rows in catalog.groupby("class").indices.values():
        fold[rows] = shuffled_rank(catalog["id"].iloc[rows], seed, "folds") % folds
    dealt = pd.DataFrame({"id": catalog["id"].to_numpy(), "fold": fold})
    dealt["source"] = source_numbers(catalog, marks)
    return (
        dealt.sort_values("id").groupby("source")["fold"].transform("first").sort_index().to_numpy()
    )


def sample_of(objects: pd.DataFrame, *classes: str) -> pd.DataFrame:
    return objects[objects["in_sample"] & objects["class"].isin(classes)]


def labelled(objects: pd.DataFrame, columns: Sequence[str] = ()) -> pd.DataFrame:
    """The sample's quasars and stars that have all of `columns`."""
    return sample_of(objects, "qso", "star").dropna(subset=list(columns))


def can_train(training: pd.DataFrame) -> bool:
    """Whether both classes are there, whichever fold is left out."""
    folds = [training.loc[training["class"] == label, "fold"] for label in ("qso", "star")]
    return all(len(fold) >= MIN_PER_CLASS and fold.nunique() > 1 for fold in folds)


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
