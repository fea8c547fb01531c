from dataclasses import replace

import numpy as np
import pandas as pd

import qsosift
from qsosift.classifier.duplicates import fingerprints
from qsosift.classifier.folds import assign_folds
from tests.classifier.inputs import simulated_curves
from tests.samples import long_table


def test_one_source_under_two_ids_stays_in_one_fold():
    curves = simulated_curves(qso=30)
    duplicates = [
        replace(c, id=f"duplicate {c.id}", time=c.time[9:], mag=c.mag[9:], mag_err=c.mag_err[9:])
        for c in curves
    ]
    catalog = pd.DataFrame({"id": [raw.id for raw in curves + duplicates], "class": "qso"})
    placed = catalog.assign(ra=np.tile(np.arange(30.0), 2), dec=np.repeat([0, 1e-4], 30))
    for folds in (
        assign_folds(catalog, 5, 0, fingerprints(curves + duplicates)),
        assign_folds(placed, 5, 0),
    ):
        assert (folds[:30] == folds[30:]).all()
        assert len(set(folds)) == 5


def test_training_on_meaningless_labels_of_duplicates_scores_at_chance():
    curves = simulated_curves(epochs=40, qso=60)
    frame = long_table(replace(raw, id=f"{raw.id}{end}") for raw in curves for end in "ab")
    catalog = pd.DataFrame({"id": frame["id"].unique(), "class": np.repeat(["qso", "star"], 60)})
    config = {"folds": 4, "selector": {"mock_pairs": 50, "trees": 60, "mock_weight": 0.05}}
    assert qsosift.train(frame, catalog, config=config).scores["balanced_accuracy"] < 0.7
