"""Each function gives what its command gives, from any kind of source."""

import io
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from astropy.table import Table
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.curves.raw import RawCurve
from tests.samples import long_table, walk

ROOT = Path(__file__).parents[1]
QUICK = {"folds": 3, "selector": {"variants": 20, "trees": 10}}
SOURCES = {
    "path": lambda path, frame: path,
    "shuffled": lambda path, frame: frame.sample(frac=1, random_state=0),
    "astropy": lambda path, frame: Table.from_pandas(frame),
    "arrow": lambda path, frame: pa.table(frame),
}


@pytest.fixture(scope="module")
def two_bands(tmp_path_factory):
    """A file and its table: five objects in g and r, one in r alone, and one that is too short."""
    parts = [
        long_table([RawCurve(f"00{seed}", *walk(seed + 50 * shift).arrays)]).assign(
            band=band, mag=lambda rows, shift=shift: rows["mag"] + shift
        )
        for seed in range(6)
        for shift, band in enumerate("rg"[: 1 + (seed > 0)])
    ]
    frame = pd.concat([*parts, parts[0][:3].assign(id="short")], ignore_index=True)
    path = tmp_path_factory.mktemp("api") / "curves.parquet"
    frame.to_parquet(path)
    return path, frame


@cache  # Once for all the kinds of source that are compared with it.
def command(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def as_text(table):
    return sorted(table.to_csv(index=False).splitlines())


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    ("name", "flags", "keywords"),
    [
        ("features", [], {}),
        ("features", ["--jitter", "--no-clean"], {"jitter": True, "no_clean": True}),
        ("swv", ["--band", "g", "--scales-per-octave", 2], {"band": "g", "scales_per_octave": 2}),
        ("classify", [], {}),
    ],
)
def test_a_function_equals_its_command(two_bands, capsys, source, name, flags, keywords):
    table = getattr(qsosift, name)(SOURCES[source](*two_bands), **keywords)
    assert capsys.readouterr().out == ""
    assert as_text(table) == sorted(command(name, two_bands[0], *flags).splitlines())


@pytest.mark.parametrize("source", SOURCES)
def test_reading_inspecting_and_plotting_agree(two_bands, tmp_path, source):
    path, frame = two_bands
    given = SOURCES[source](*two_bands)
    assert as_text(qsosift.read(given)) == as_text(frame)
    assert f"{qsosift.inspect(given)}\n" == command("inspect", path)
    figure = qsosift.plot(given, id="003", output=tmp_path / "function.png")
    command("plot", path, "--id", "003", "-o", drawn := path.with_name("command.png"))
    assert (tmp_path / "function.png").read_bytes() == drawn.read_bytes()
    assert [text.get_text()[:2] for text in figure.axes[0].get_legend().get_texts()] == ["g:", "r:"]


@pytest.fixture(scope="module")
def labelled(survey, tmp_path_factory):
    folder = tmp_path_factory.mktemp("labelled")
    catalog, frame = survey[0][25:55], long_table(survey[1][25:55])
    frame.to_parquet(folder / "curves.parquet")
    catalog.to_csv(folder / "catalog.csv", index=False)
    (folder / "quick.yaml").write_text(str(QUICK))
    return folder, catalog, frame


@pytest.mark.parametrize("source", ["path", "shuffled", "astropy"])
def test_training_equals_its_command(labelled, tmp_path, source):
    folder, catalog, frame = labelled
    path, stored = folder / "curves.parquet", folder / "a.json"
    files = "--catalog", folder / "catalog.csv", "--config", folder / "quick.yaml"
    printed = command("train", path, *files, "--features", "joint", "-o", stored)
    scores = pd.read_csv(io.StringIO(printed))
    model = qsosift.train(SOURCES[source](path, frame), catalog, config=QUICK)
    model.save(tmp_path / "b.json")
    assert model.scores["error"] == pytest.approx(scores["error"].item())
    first, second = (qsosift.classify(frame, file) for file in (stored, tmp_path / "b.json"))
    assert first.equals(second)
    assert first.equals(qsosift.classify(frame, qsosift.load_model(stored)))


def test_bands_are_measured_apart(two_bands):
    path, frame = two_bands
    both = qsosift.features(path)
    assert list(zip(both["id"], both["band"], strict=True))[:3] == [
        ("000", "r"),
        ("001", "g"),
        ("001", "r"),
    ]
    alone = qsosift.features(frame[frame["band"] == "g"].drop(columns="band"))
    assert as_text(both[both["band"] == "g"].assign(band="")) == as_text(alone)


def test_problems_are_warnings_at_the_callers_line_and_exceptions(two_bands):
    with pytest.warns(qsosift.InputWarning, match="1 too_few_epochs") as caught:
        qsosift.swv(two_bands[0])
    assert caught[0].filename == __file__
    with pytest.raises(qsosift.InputError, match="not float"):
        qsosift.features(np.ones(3))
    with pytest.raises(TypeError, match="did you mean band"):
        qsosift.features(two_bands[0], bands="r")


def test_the_command_counts_the_objects_that_need_jitter(caplog):
    command("features", ROOT / "tests/io/cases/errors_underquoted.csv")
    assert "20 objects with noise beyond the quoted errors" in caplog.text


def test_a_script_without_a_main_guard_uses_several_processes(two_bands, tmp_path):
    (tmp_path / "script.py").write_text(
        "import qsosift, qsosift.measure.parallel as parallel\n"
        "parallel.CHUNK_SIZE = 2\n"
        f"print(len(qsosift.swv({str(two_bands[0])!r}, jobs=2)))\n"
    )
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True)
    assert printed == f"{len(qsosift.swv(two_bands[0]))}\n"


def test_a_deeply_nested_configuration_is_refused(two_bands, tmp_path):
    (tmp_path / "deep.yaml").write_text("a: " + "[" * 5000 + "]" * 5000)
    with pytest.raises(qsosift.InputError, match="nested too deeply"):
        qsosift.features(two_bands[0], config=tmp_path / "deep.yaml")


def test_real_ztf_curves_are_measured_in_both_bands(real_data):
    rows = pd.read_parquet(real_data / "ztf/lightcurves.parquet")
    rows = rows[rows["id"].isin(rows["id"].drop_duplicates()[::100])]
    table = qsosift.features(rows)
    assert len(table) == rows.groupby(["id", "band"], observed=True).ngroups
    assert (table.loc[table["status"] == "ok", "band"].value_counts()[["g", "r"]] > 15).all()
