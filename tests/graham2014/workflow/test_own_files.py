"""The workflow on a user's own, imperfect files."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

from qsosift.cli.main import main
from qsosift.curves.raw import RawCurve
from tests.graham2014.workflow.runs import Run, rules_in
from tests.samples import awkward_curves, long_table, walk

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("own files")]
IDS = ["007", "9223372036854775809", "<b>a_b</b>"]
NAME = "my $urvey_1"


def own_run(folder, **changes):
    curves = [RawCurve(name, *walk(seed).arrays) for seed, name in enumerate(IDS)]
    long_table([*curves, *awkward_curves()[1:]]).to_csv(folder / "curves.csv", index=False)
    pd.DataFrame({"id": [*IDS[:2], "constant", "absent"], "class": "QSO"}).to_csv(
        folder / "catalog.csv", index=False
    )
    survey = {"source": "files", "lightcurves": "curves.csv", "catalog": "catalog.csv", **changes}
    return Run(folder, {"dataset": "mine", "datasets": {"mine": {NAME: survey}}})


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    return own_run(tmp_path_factory.mktemp("own"))


@pytest.fixture(scope="module")
def printed(own):
    return own.snakemake()


def test_the_terminal_gets_progress_and_the_log_gets_the_jobs(own, printed):
    assert "(100%) done" in printed
    assert "results/mine/index.html" in printed
    assert len(printed.splitlines()) < 100
    assert not rules_in(printed)
    assert {"read_files", "publish_results"} <= rules_in(own.last_log())


@pytest.mark.usefixtures("printed")
def test_every_object_keeps_its_row(own):
    features = pd.read_parquet(own.results / "features" / f"{NAME}.parquet").set_index("id")
    expected = dict.fromkeys(IDS, "ok") | {raw.id: raw.id for raw in awkward_curves()[1:]}
    assert features["status"].to_dict() == expected | {"absent": "no_light_curve"}
    assert set(features["data"]) == {"observed"}


@pytest.mark.usefixtures("printed")
def test_what_lacks_inputs_is_listed_and_not_drawn(own):
    missing = own.table("not_produced.csv").set_index("item")["reason"]
    assert {"fig03", "fig04", "fig11", "fig17", "table2", "table4", "table6"} <= set(missing.index)
    assert "redshift" in missing["fig04"]
    for number in range(1, 18):
        drawn = bool(list(own.results.glob(f"figures/fig{number:02d}_*.png")))
        assert drawn != (f"fig{number:02d}" in missing)
    timescale = json.loads((own.results / "timescale.json").read_text())[NAME]
    assert timescale["turning_point"]["status"] == "none found"


@pytest.mark.usefixtures("printed")
def test_verify_notices_a_changed_input(own):
    with (own.folder / "catalog.csv").open("a") as catalog:
        catalog.write("late,star\n")
    result = CliRunner().invoke(main, ["verify", str(own.results)])
    assert (result.exit_code, result.stdout) == (1, "changed: input catalog.csv\n")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lightcurve": "x"}, "lightcurve: unknown setting"),
        ({"lightcurves": "absent.csv"}, "absent.csv"),
        ({"catalog": "absent.csv"}, "absent.csv"),
        ({"lightcurves": "catalog.csv"}, "catalog.csv: no magnitude"),
        ({"spectra": [{"path": "absent.fits", "redshift": 1}]}, "absent.fits"),
    ],
)
def test_a_mistake_stops_the_run_before_any_work(tmp_path, changes, message):
    output = own_run(tmp_path, **changes).snakemake(succeeds=False)
    assert message in output.splitlines()[-1]
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()
