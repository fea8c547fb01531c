"""The tutorial's first section, against archives on loopback."""

import re
import shlex
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from tests.classifier.inputs import QUICK
from tests.io.archives.checks import positions_of
from tests.io.archives.loopback import serve_archives
from tests.io.archives.mock_hats import nested, write_hats, ztf_rows

pytestmark = pytest.mark.filterwarnings("ignore::qsosift.errors.InputWarning")
TUTORIAL = (Path(__file__).parents[3] / "docs/find-quasars.md").read_text()


@pytest.fixture
def archives(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    with serve_archives() as served:
        config = QUICK | {"archives": served.config(tmp_path / "cache")}
        Path("loopback.yaml").write_text(yaml.safe_dump(config))
        yield served


@pytest.fixture
def bodies(archives):
    """Two known quasars, and twelve other sources, of which two are unknown quasars."""
    bodies = archives.sky.quasars[1:3] + archives.sky.field_sources[:12]
    positions_of(bodies).to_csv("positions.csv", index=False)
    return bodies


def block(language):
    return re.search(f"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)[1]


def run(commands):
    for line in commands.splitlines():
        arguments = [*shlex.split(line)[1:], "--config", "loopback.yaml"]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output


def assert_unknown_quasars_lead(table, bodies):
    assert set(table["source_id"]) == {body.name for body in bodies[2:]}
    assert set(table["source_id"][:2]) == {b.name for b in bodies[2:] if b.behaviour == "quasar"}
    assert table["log_odds_wise"][:2].max() > 2 and table["log_odds_astrometry"].min() < -2


@pytest.mark.parametrize("archive", ["ztf", "ztf_hats"])
def test_two_commands_give_a_table_and_a_page(bodies, archive):
    if archive == "ztf_hats":
        pytest.importorskip("lsdb")
        write_hats(nested(ztf_rows(bodies)), Path(archive), order=0)
    run(block("sh").replace("--archive ztf", f"--archive {archive}"))
    table, page = pd.read_csv("targets.csv"), Path("targets.html").read_text()
    assert_unknown_quasars_lead(table, bodies)
    assert re.findall(r"<h2>\d+\. (.*)</h2>", page) == table["source_id"].tolist()


def test_two_lines_of_python_do_too(bodies, monkeypatch):
    for name in ("fetch", "targets"):
        monkeypatch.setattr(qsosift, name, partial(getattr(qsosift, name), config="loopback.yaml"))
    names = {}
    exec(block("python"), names)
    assert_unknown_quasars_lead(names["targets"], bodies)


def test_the_crossmatch_works_on_dask_and_only_when_asked(archives, bodies):
    lsdb = pytest.importorskip("lsdb")
    write_hats(nested(ztf_rows(bodies)), Path("hats"), order=0)
    run("qsosift targets hats -o plain.csv")
    assert not archives.requests
    run("qsosift classify hats --crossmatch --dask local -j 1 -o result")
    found = pd.DataFrame(lsdb.open_catalog("result").compute(progress_bar=False))
    expected = qsosift.classify("hats", crossmatch=True, config="loopback.yaml")
    columns = ["p_qso", "p_variability", "log_odds_wise", "log_odds_astrometry", "known_as"]
    found, expected = (rows.set_index("id")[columns].sort_index() for rows in (found, expected))
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, check_index_type=False)
    assert (found["known_as"] != "").sum() == 4  # Each band has its own id.


def test_a_crossmatch_needs_positions(archives, survey):
    with pytest.raises(qsosift.InputError, match="needs positions"):
        curves = survey[0].drop(columns=["ra", "dec"])
        qsosift.targets(curves, crossmatch=True, config="loopback.yaml")
