"""Cross-validation folds that keep one source together."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from qsosift.arrays import Ints
from qsosift.seeds import shuffled_rank

MIN_PER_CLASS = 5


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


def can_train(training: pd.DataFrame) -> bool:
    """Whether both classes are there, whichever fold is left out."""
    folds = [training.loc[training["class"] == label, "fold"] for label in ("qso", "star")]
    return all(len(fold) >= MIN_PER_CLASS and fold.nunique() > 1 for fold in folds)
