import numpy as np
import pandas as pd

import qsosift
from qsosift.classifier.training import from_user_data


def test_the_positions_of_the_curves_keep_a_source_in_one_fold(monkeypatch):
    rng = np.random.default_rng(0)
    ids = pd.DataFrame({"id": [f"{source}{band}" for source in range(12) for band in "gr"]})
    source = np.arange(len(ids)) // 2
    curves = ids.assign(ra=source + 1.0, dec=5.0).loc[ids.index.repeat(40)]
    curves = curves.assign(
        time=rng.uniform(58000, 60000, len(curves)),
        mag=rng.normal(19, 0.05, len(curves)),
        mag_err=0.05,
    )
    folds, cross_validate = {}, from_user_data.cross_validate

    def noting_folds(examples, trainer):
        folds.update(zip(examples["id"], examples["fold"], strict=True))
        return cross_validate(examples, trainer)

    monkeypatch.setattr(from_user_data, "cross_validate", noting_folds)
    catalog = ids.assign(**{"class": np.where(source < 6, "qso", "star")})
    qsosift.train(curves, catalog, jobs=1, config={"selector": {"mock_pairs": 50, "trees": 20}})
    assert all(folds[f"{number}g"] == folds[f"{number}r"] for number in range(12))
