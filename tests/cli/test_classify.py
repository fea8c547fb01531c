import io
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from qsosift.curves.raw import RawCurve
from qsosift.io.files import sha256
from tests.cli.running import run
from tests.samples import long_table

QUICK = "folds: 3\nselector: {mock_pairs: 150, variants: 20, trees: 15, learning_rate: 0.3}"
STORED = Path(__file__).parents[1] / "stored/model_format_1.json"
SHORT = RawCurve("007", np.arange(3.0), np.arange(3.0), np.ones(3))


def write_curves(path, curves):
    long_table(curves).to_csv(path, index=False)
    return path


def table_of(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout), dtype={"id": str})


def train(folder, output, *more, catalog="catalog.csv"):
    files = folder / "curves.csv", "--catalog", folder / catalog, "--config", folder / "quick.yaml"
    return run("train", *files, "-o", output, *more)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, survey):
    folder = tmp_path_factory.mktemp("selector")
    survey[0].to_csv(folder / "catalog.csv", index=False)
    write_curves(folder / "curves.csv", [*survey[1], SHORT])
    (folder / "quick.yaml").write_text(QUICK)
    assert train(folder, folder / "model.json").exit_code == 0
    return folder


def accuracy(table, catalog):
    known = table.merge(catalog[catalog["class"] != "control"])
    return ((known["p_qso"] > 0.5) == (known["class"] == "qso")).mean()


def test_a_model_holds_its_scores_and_provenance(folder):
    model = json.loads((folder / "model.json").read_text())
    assert model["scores"]["balanced_accuracy"] > 0.85
    assert model["provenance"]["inputs"][0]["sha256"] == sha256(folder / "curves.csv")
    assert model["provenance"]["counts"]["quasars"] == 40


@pytest.mark.parametrize("features", ["joint", "combined", "sky", "selector", "paper"])
def test_train_then_classify(folder, survey, tmp_path, features):
    result = train(folder, tmp_path / "model", "--features", features)
    assert "balanced_accuracy" in result.stdout
    table = table_of("classify", folder / "curves.csv", "--model", tmp_path / "model")
    assert accuracy(table, survey[0]) > 0.9
    assert table.set_index("id").loc["007", "status"] == "too_few_epochs"
    same = (tmp_path / "model").read_bytes() == (folder / "model.json").read_bytes()
    assert same == (features == "joint")


def test_a_model_classifies_without_scikit_learn(folder):
    program = "import sys; sys.modules['sklearn'] = None; from qsosift.cli.main import main; main()"
    arguments = "classify", folder / "curves.csv", "--model", folder / "model.json"
    output = subprocess.check_output([sys.executable, "-c", program, *arguments])
    assert output.startswith(b"id,p_qso,status")


def test_without_labels_row_order_does_not_matter(folder, survey, tmp_path, caplog):
    rows = pd.read_csv(folder / "curves.csv", dtype=str)
    rows.sample(frac=1, random_state=0).to_csv(tmp_path / "shuffled.csv", index=False)
    first, second = (
        table_of("classify", path, "--mocks", "--config", folder / "quick.yaml")
        .set_index("id")
        .sort_index()
        for path in (folder / "curves.csv", tmp_path / "shuffled.csv")
    )
    pd.testing.assert_frame_equal(first, second, check_exact=True)
    assert accuracy(first.reset_index(), survey[0]) > 0.85
    assert "simulated on the times and errors of 86" in caplog.text


def test_noise_is_not_a_quasar(survey, tmp_path):
    rng = np.random.default_rng(0)
    noise = [replace(raw, mag=rng.normal(19, raw.mag_err)) for raw in survey[1]]
    table = table_of("classify", write_curves(tmp_path / "noise.csv", noise))
    assert (table["p_qso"] > 0.5).mean() < 0.03


def test_nothing_to_train_on_still_gives_rows(tmp_path):
    table = table_of("classify", write_curves(tmp_path / "short.csv", [SHORT]))
    assert table[["id", "status"]].to_numpy().tolist() == [["007", "too_few_epochs"]]


def test_nothing_to_train_mocks_on_still_gives_a_report(tmp_path):
    curves, page = write_curves(tmp_path / "short.csv", [SHORT]), tmp_path / "page.html"
    assert table_of("classify", curves, "--mocks", "--report", page)["p_qso"].isna().all()
    assert "too few light curves" in page.read_text()


def test_a_prior_overrides_the_models(folder, tmp_path):
    (tmp_path / "rare.yaml").write_text("selector: {prior: 0.01}")
    command = "classify", folder / "curves.csv", "--model", folder / "model.json"
    even, rare = table_of(*command), table_of(*command, "--config", tmp_path / "rare.yaml")
    assert (rare["p_qso"].dropna() < even["p_qso"].dropna()).all()


def test_training_needs_both_classes(folder, survey, tmp_path):
    survey[0][:43].to_csv(tmp_path / "few.csv", index=False)
    result = train(folder, tmp_path / "model", catalog=tmp_path / "few.csv")
    assert "40 quasars and 3 stars" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["few.csv"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("classify curves.csv --model absent.json", "absent.json: No such file"),
        ("classify curves.csv --model catalog.csv", "not a qsosift model"),
        (f"classify curves.csv --model {STORED} --no-clean", "other cleaning settings"),
        ("classify curves.csv -o curves.csv", "overwrite an input"),
        ("classify curves.csv -o table.xlsx", "unknown kind of table"),
        ("train curves.csv --catalog catalog.csv -o catalog.csv", "overwrite an input"),
        ("train curves.csv --catalog catalog.csv -o ..", "it is a folder"),
    ],
)
def test_mistakes_are_named(folder, monkeypatch, command, message):
    monkeypatch.chdir(folder)
    result = run(*command.split())
    assert result.exit_code == 1
    assert message in result.stderr


@pytest.fixture(scope="module")
def crts(real_data, tmp_path_factory):
    """250 quasars and 250 stars."""
    folder = tmp_path_factory.mktemp("crts")
    catalog = pd.read_csv(real_data / "crts/catalog.csv", dtype=str).query("`class` != 'control'")
    catalog = catalog.groupby("class").sample(250, random_state=0)
    rows = pd.read_csv(real_data / "crts/lightcurves.csv.gz", dtype={"id": str})
    rows[rows["id"].isin(catalog["id"])].to_parquet(folder / "curves.parquet")
    catalog.to_csv(folder / "catalog.csv", index=False)
    return folder, catalog[["id", "class"]]


def test_real_crts_by_mocks_alone(crts):
    folder, catalog = crts
    assert (
        accuracy(table_of("classify", folder / "curves.parquet", "--mocks", "-j", 1), catalog) > 0.9
    )


def test_real_crts_with_labels(crts):
    folder, _ = crts
    files = folder / "curves.parquet", "--catalog", folder / "catalog.csv", "-o", folder / "model"
    assert table_of("train", *files, "-j", 1)["balanced_accuracy"].item() > 0.92
