import numpy as np
import pandas as pd

from qsosift.classifier.folds import assign_folds


def test_folds_are_stratified_and_ignore_row_order():
    objects = pd.DataFrame({"id": np.arange(200).astype(str), "class": ["qso", "star"] * 100})
    folds = assign_folds(objects, 10, 1)
    assert set(objects.groupby(["class", folds]).size()) == {10}
    assert np.array_equal(assign_folds(objects[::-1], 10, 1), folds[::-1])
