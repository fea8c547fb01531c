"""Where jobs run, whose code they import, and what is refused before any starts."""

import os
import re
import subprocess

import pytest
from click.testing import CliRunner

from qsosift.cli.main import main
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.graham2014.workflow.preflight import check_dataset
from qsosift.io.chunks import read_chunk
from qsosift.io.files import read_json
from qsosift.io.picking import long_table
from qsosift.settings.config import Config
from tests.graham2014.workflow.runs import ROOT, Run
from tests.samples import walk


@pytest.mark.workflow
@pytest.mark.parametrize("job_server", "01")
def test_jobs_import_the_clone_and_keep_every_band(tmp_path, job_server):
    installed = tmp_path / "site" / "qsosift"
    installed.mkdir(parents=True)
    (installed / "__init__.py").write_text("raise SystemExit('the other qsosift was imported')")
    curves = [RawCurve("a", *walk(k).arrays, band=band) for k, band in enumerate("gri")]
    long_table(curves).to_csv(tmp_path / "curves.csv", index=False)
    (tmp_path / "catalog.csv").write_text("id,class\na,qso\nb,qso\nc,star\n")
    survey = {"lightcurves": "curves.csv", "catalog": "catalog.csv", "read": {"band": "I"}}
    run = Run(
        tmp_path, {"dataset": "mine", "datasets": {"mine": {"s": {"source": "files"} | survey}}}
    )
    done = subprocess.run(
        run.command("results/mine/work/s/bands.json"),
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(installed.parent), "QSOSIFT_JOB_SERVER": job_server},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    work = run.results / "work" / "s"
    every, chosen = (
        [raw.band for raw in read_chunk(work / kind / "000000.parquet") if raw.id == "a"]
        for kind in ("bands", "curves")
    )
    assert (sorted(every), len(chosen)) == (sorted("gri"), 1)
    assert read_json(work / "bands.json")["without_curves"] == ["b"]
    assert read_json(work / "bands.json")["main"] == "i"


def test_the_rules_that_query_archives_run_on_the_submitting_host():
    text = "".join(path.read_text() for path in ROOT.glob("rules/*.smk"))
    rules = re.split(r"^(?:rule|checkpoint) ", text, flags=re.MULTILINE)
    querying = {rule.split(":")[0] for rule in rules if "archive_connections" in rule}
    assert querying == set(re.findall(r"\w+", re.search(r"localrules:((?:\n +\w+,)+)", text)[1]))


@pytest.mark.parametrize(
    "text",
    ["a: " + "[" * 5000 + "]" * 5000, "a: " + "[" * 200 + "]" * 200, "a: &a [*a, *a]"],
    ids=len,
)
@pytest.mark.parametrize("form", ["--configfile {}", "--configfile={}"])
def test_a_deeply_nested_configuration_is_refused_in_a_line(tmp_path, monkeypatch, text, form):
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("Snakemake was started"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "deep.yaml").write_text(text)
    done = CliRunner().invoke(main, ["run", *form.format("deep.yaml").split()])
    assert done.exit_code == 1
    assert done.stderr == "Error: deep.yaml: nested too deeply to be a configuration\n"


def test_the_shipped_configuration_reaches_snakemake(tmp_path, monkeypatch):
    started = []

    def start(command, **_):
        started.append(command)
        raise SystemExit(0)

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.chdir(tmp_path)
    words = ["a_target", "--configfile", str(ROOT / "config.yaml")]
    assert CliRunner().invoke(main, ["run", *words]).exit_code == 0
    assert " ".join(words) in " ".join(map(str, started[0]))


def test_results_inside_the_light_curves_are_refused(tmp_path):
    (tmp_path / "curves").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "curves")
    survey = {"source": "files", "lightcurves": str(tmp_path / "curves")}
    config = Config(dataset="d", datasets={"d": {"s": survey}}, results=str(tmp_path / "link/out"))
    with pytest.raises(InputError, match="results would lie inside"):
        check_dataset(config)
