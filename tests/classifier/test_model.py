import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from qsosift._compat.selector_training.training import fit_learner
from qsosift.classifier.model_file import BUNDLED, read_model, write_model
from qsosift.classifier.score_calibration import Calibration
from qsosift.classifier.trees import BoostedTrees
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.settings.classifier import SelectorSettings

# Trained on a simulated survey. Never regenerate it: it stands for the files that users hold.
STORED = Path(__file__).parents[1] / "stored" / "model_format_1.json"


def fixed_curves():
    """Made without random numbers or the simulator, either of which may change."""
    k = np.arange(60)
    time = 365 * (k // 6) + 13.1 * (k % 6) + 0.3 * np.sin(k**2)
    noise, errors = 0.03 * np.sin(k**3), np.full(60, 0.02)
    signals = {
        "wandering": 0.2 * np.sin(time / 700)
        + 0.06 * np.sin(time / 130)
        + 0.03 * np.sin(time / 41),
        "pulsating": 0.3 * np.sin(2 * np.pi * time / 0.57),
        "slow": 0.1 * np.sin(time / 50),
        "steady": 0 * time,
    }
    return [RawCurve(name, time, 19 + signal + noise, errors) for name, signal in signals.items()]


def test_a_format_1_model_keeps_its_probabilities():
    p_qso = read_model(STORED).classify(fixed_curves())["p_qso"]
    assert p_qso.tolist() == pytest.approx([0.9872823, 0.4344671, 0.4767587, 0.0117241], abs=1e-6)


@pytest.mark.parametrize(
    "path", sorted(STORED.parent.glob("model_format_2_*.json")), ids=lambda path: path.stem
)
def test_a_format_2_model_keeps_its_probabilities(path):
    """Beside each model are the probabilities that its release gave."""
    expected = json.loads((STORED.parent / "probabilities_format_2.json").read_text())[path.stem]
    one_band = [replace(raw, band="r") for raw in fixed_curves()]
    green = [
        replace(raw, band="g", time=raw.time + 0.02, mag=1.3 * raw.mag - 5) for raw in one_band
    ]
    two_bands = [raw for pair in zip(green, one_band, strict=True) for raw in pair]
    found = [
        read_model(path).classify(curves)["p_qso"].tolist() for curves in (one_band, two_bands)
    ]
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_a_score_has_the_probability_of_the_whole_calibration():
    model = read_model(BUNDLED).model_copy(update={"least_gain": None})
    table = model.feature_set.measure(fixed_curves())
    scores = model.ensemble.scores(table[list(model.features)].to_numpy(float))
    assert model.probability(scores, table) == pytest.approx(model.predict(table)["p_qso"])
    with pytest.raises(InputError, match="give the table of features"):
        model.probability(scores)
    bent = {"calibration": Calibration(slope=1, intercept=0, bend=2), "prior": 0.5}
    found = model.model_copy(update=bent).probability(np.log([1 / 3, 2]))
    assert found == pytest.approx([1 / 4, 8 / 9])


def test_a_model_survives_writing(tmp_path):
    write_model(tmp_path / "copy.json", read_model(STORED))
    assert read_model(tmp_path / "copy.json") == read_model(STORED)


def test_trees_score_as_scikit_learn_does():
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(2000, 5)).round(1)
    is_quasar = matrix[:, 0] * matrix[:, 1] + rng.normal(0, 0.5, 2000) > 0
    matrix[rng.random(2000) < 0.5 * is_quasar, 2] = np.nan
    matrix[:, 3] = np.nan
    learner = fit_learner(matrix, is_quasar, rng.random(2000), SelectorSettings(trees=30), 1)
    trees = BoostedTrees.model_validate_json(BoostedTrees.of(learner).model_dump_json())
    others = np.where(rng.random((2000, 5)) < 0.2, np.nan, rng.normal(size=(2000, 5)).round(2))
    for rows in (matrix, others):
        assert trees.scores(rows) == pytest.approx(learner.decision_function(rows), abs=1e-12)


def test_objects_unlike_the_training_data_are_flagged():
    usual = fixed_curves()[0]
    brief = RawCurve("brief", usual.time / 100, usual.mag, usual.mag_err)
    table = read_model(STORED).classify([usual, brief, RawCurve("empty")])
    assert table["unfamiliar"].tolist() == [False, True, False]
    assert "log_baseline" in table["unfamiliar_in"][1]
    assert table["p_qso"].isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["format"], "other", "not a qsosift model"),
        (["format_version"], 4, "needs a newer qsosift"),
        (["format_version"], "one", "format_version"),
        (["features", 0], "colour", "does not measure colour"),
        (["prior"], 1, "prior"),
        (["calibration", "slope"], float("nan"), "calibration.slope"),
        (["ensemble", "trees"], [], "ensemble.trees"),
        (["ensemble", "trees", 0, "left", 0], 0, "children later"),
        (["ensemble", "trees", 0, "right", 0], 999, "children later"),
        (["ensemble", "trees", 0, "right", 0], -1, "right"),
        (["ensemble", "trees", 0, "feature", 0], 999, "does not list"),
        (["ensemble", "trees", 0, "value"], [0.0], "one length"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, place, value, message):
    content = part = json.loads(STORED.read_text())
    for key in place[:-1]:
        part = part[key]
    part[place[-1]] = value
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=message):
        read_model(tmp_path / "model.json")


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"[" * 100_000, pickle.dumps({"format": 1}), STORED.read_bytes()[:900]],
    ids=["empty", "list", "nested", "pickle", "truncated"],
)
def test_a_foreign_file_is_refused(tmp_path, content):
    (tmp_path / "model").write_bytes(content)
    with pytest.raises(InputError, match="not a qsosift model"):
        read_model(tmp_path / "model")
