import numpy as np
import pandas as pd
import pytest

from qsosift.classifier.training_set.weights import example_weights


def test_the_classes_get_the_same_weight_magnitudes_and_epochs():
    rng, is_quasar = np.random.default_rng(0), np.arange(6000) < 1500
    examples = pd.DataFrame(
        {
            "survey": "",
            "role": "real",
            "kind": np.where(is_quasar, "qso", "constant"),
            "median_mag": rng.normal(20 - is_quasar),
            "log_epochs": rng.normal(2 + 0.3 * is_quasar, 0.3),
        }
    )
    weight = example_weights(examples)
    assert weight[is_quasar].sum() == pytest.approx(weight[~is_quasar].sum(), rel=0.02)
    for name in ("median_mag", "log_epochs"):
        means = [
            np.average(examples[name][rows], weights=weight[rows])
            for rows in (is_quasar, ~is_quasar)
        ]
        assert means[0] == pytest.approx(means[1], abs=0.02)
