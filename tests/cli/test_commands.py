import io
import subprocess
import sys

import matplotlib.image
import pandas as pd
import pytest

import qsosift
from qsosift.curves.raw import RawCurve
from qsosift.measure import parallel
from tests.cli.running import run
from tests.samples import awkward_curves, long_table, walk

IDS = ["007", "9223372036854775809", "$x_1$"]


def table(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout), dtype={"id": str}).set_index("id")


@pytest.fixture
def curves(tmp_path):
    good = [RawCurve(name, *walk(seed, sigma2=2e-5).arrays) for seed, name in enumerate(IDS)]
    good[0].mag[40] += 2
    long_table([*good, *awkward_curves()[1:]]).sample(frac=1, random_state=0).to_csv(
        tmp_path / "curves.csv", index=False
    )
    return tmp_path / "curves.csv"


def test_features_has_a_row_for_every_object(curves):
    features = table(run("features", curves))
    assert features["status"].to_dict() == dict.fromkeys(IDS, "ok") | {
        raw.id: raw.id for raw in awkward_curves()[1:]
    }
    assert list(features.columns[:9]) == [
        "status",
        "n_obs",
        "sf_amplitude",
        "sf_gamma",
        "car1_tau",
        "car1_sigma2",
        "bb11_class",
        "swv_chi2_qso",
        "swv_chi2_star",
    ]


def test_clipping_can_be_skipped_or_configured(curves, tmp_path):
    (tmp_path / "lax.yaml").write_text("cleaning: {threshold: 5}")
    options = [], ["--no-clean"], ["--config", tmp_path / "lax.yaml"]
    assert [table(run("features", curves, *option)).loc["007", "n_obs"] for option in options] == [
        79,
        80,
        80,
    ]


def test_swv_has_a_row_for_every_level(curves):
    octaves = table(run("swv", curves)).loc["007"]
    assert list(octaves.columns[:5]) == [
        "level",
        "tau",
        "variance",
        "variance_err",
        "noise_variance",
    ]
    assert octaves["level"].tolist() == [1, 2, 3, 4, 5, 6]
    assert len(table(run("swv", curves, "--scales-per-octave", 2)).loc["007"]) == 11


def test_several_processes_give_the_same_table(curves, monkeypatch):
    alone = run("swv", curves, "--jobs", 1).stdout
    monkeypatch.setattr(parallel, "CHUNK_SIZE", 1)
    assert run("swv", curves, "--jobs", 2).stdout == alone


def test_the_ending_picks_the_format(curves, tmp_path):
    assert run("features", curves, "-o", tmp_path / "out.parquet").stdout == ""
    assert set(IDS) < set(pd.read_parquet(tmp_path / "out.parquet")["id"])


@pytest.mark.parametrize("name", ["007", "$x_1$"])
def test_plot_draws_one_object(curves, tmp_path, name):
    assert run("plot", curves, "--id", name, "-o", tmp_path / "one.png").exit_code == 0
    assert matplotlib.image.imread(tmp_path / "one.png").std() > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("features absent.csv", "absent.csv"),
        ("features curves.csv -o out.xlsx", "out.xlsx"),
        ("features curves.csv -o curves.csv", "would overwrite an input"),
        ("features curves.csv --mag-column psf", "psf"),
        ("features curves.csv --time-unit week", "--time-unit"),
        ("features curves.csv --config curves.csv", "curves.csv"),
        ("plot curves.csv -o a.png", "choose an object with --id"),
        ("plot curves.csv --id 7 -o a.png", "no object has the id 7"),
        ("plot curves.csv --id 007 -o a.gif", "must end in"),
        ("verify .", "provenance.json"),
    ],
)
def test_mistakes_are_named_and_write_nothing(curves, monkeypatch, arguments, message):
    monkeypatch.chdir(curves.parent)
    result = run(*arguments.split())
    assert result.exit_code != 0
    assert message in result.stderr
    assert list(curves.parent.iterdir()) == [curves]


def test_plot_of_an_unusable_curve_shows_its_points_and_says_why(curves, tmp_path, caplog):
    assert run("plot", curves, "--id", "constant", "-o", tmp_path / "a.png").exit_code == 0
    assert "every magnitude is the same" in caplog.text
    (ax,) = qsosift.plot(curves, id="constant").axes
    assert len(ax.lines[0].get_xdata()) == 80
    assert "no fits" in ax.get_legend().get_texts()[0].get_text()


def test_help_imports_no_heavy_library():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "qsosift", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "pandas", "numba", "matplotlib", "pydantic", "snakemake"}


def test_real_formats_are_measured(real_data):
    needs_band = {"macho_two_bands.dat": ["--band", "V"], "sdss_band_column.dat": ["--band", "r"]}
    files = sorted((real_data / "formats").iterdir())
    assert len(files) == 9
    for path in files:
        features = table(run("features", path, *needs_band.get(path.name, [])))
        assert (features["status"] == "ok").mean() > 0.5, path.name
