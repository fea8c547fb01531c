"""The whole workflow on the `small` dataset."""

import json
import re
import shutil
import subprocess
import zipfile

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from snakemake.benchmark import BenchmarkRecord

from qsosift.cli.main import main
from tests.browser import PHONE_WIDTH, needs_chromium, on_a_phone
from tests.graham2014.workflow.runs import ROOT, Run, rules_in

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("small")]
CREDIT = "<script>document.title = 'ran'</script> & co"
SMALL = {"dataset": "small", "datasets": {"small": {"crts": {"credit": CREDIT}}}}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Run from a copy of the project. The code is linked, or its kernels would compile again."""
    folder = tmp_path_factory.mktemp("a folder with spaces")
    for name in ("rules", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "scripts").symlink_to(ROOT / "scripts")
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, folder)
    run = Run(folder, SMALL, folder / "Snakefile")
    run.snakemake()
    return run


def test_every_figure_and_table_of_the_paper_is_made(small):
    assert small.table("not_produced.csv").empty
    for pattern, count in (("figures/fig{:02d}_*", 17), ("tables/table{}_*", 6)):
        for number in range(1, count + 1):
            assert len(list(small.results.glob(pattern.format(number)))) == 2


def test_every_job_records_its_time_and_memory(small):
    logs, usages = (small.results / "logs", small.results / "benchmarks")
    names = [path.relative_to(logs).with_suffix(".tsv") for path in logs.rglob("*.log")]
    tables = [pd.read_csv(usages / name, sep="\t") for name in names]
    table = pd.concat(rows for rows in tables if len(rows))
    assert len(table) > 100
    assert list(table) == BenchmarkRecord.get_header()
    assert table["max_rss"].between(10, 2000).all()
    assert 1 < table["cpu_time"].sum() < 1.1 * table["s"].sum()


def test_everything_simulated_says_so(small):
    for path in small.results.glob("tables/*.csv"):
        assert set(pd.read_csv(path)["data"]) <= {"simulated"}, path.name
        assert "SIMULATED DATA" in path.with_suffix(".tex").read_text()
    for path in small.results.glob("figures/*.png"):
        top = matplotlib.image.imread(path)[:20, :, :3]
        assert (np.abs(top - (0.835, 0.369, 0)).max(axis=-1) < 0.2).any(), path.name
    assert set(pd.read_parquet(small.results / "features/crts.parquet")["data"]) == {"simulated"}
    comparison = small.table("comparison.csv")
    assert len(comparison) > 250
    assert set(small.table("tables/power_ratios.csv")["data"]) == {"simulated"}
    assert set(comparison["verdict"]) == {"not testable"}
    assert comparison["ours"].isna().all()
    assert set(small.table("claims.csv")["verdict"]) == {"not testable here"}


def test_the_verdict_is_that_of_measured_noise_and_the_released_keys_stay(small):
    summary = json.loads((small.results / "timescale.json").read_text())["crts"]
    branch = json.loads((small.results / "work/crts/branch.json").read_text())
    assert summary["reasons"] == branch["reasons"]
    assert summary["verdict"] == small.table("tables/timescale_test.csv")["verdict"][0]
    assert {"findings", "excess_test", "noise_subtracted"} <= set(summary["diagnostic"]["keys"])
    page = (small.results / "index.html").read_text()
    assert re.search(r'<h2 id="(\w+)"', page)[1] == "claims"


def test_simulated_quasars_are_told_from_stars(small):
    scores = small.table("tables/table4_ensembles.csv").query("method == 'Extra trees'")
    assert scores["inputs"].tolist() == ["variability", "with_colours"]
    assert (scores["mcc"] > 0.7).all()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_tables_compile(small, tmp_path):
    tables = shutil.copytree(small.results / "tables", tmp_path / "tables")
    body = "".join(rf"\input{{{path.name}}}\clearpage" for path in tables.glob("*.tex"))
    (tables / "all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    log = subprocess.check_output(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"], cwd=tables
    )
    assert int(re.search(rb"all\.pdf \((\d+) pages", log)[1]) == len(list(tables.glob("*.csv")))


def test_the_page_is_self_contained_and_names_its_makers(small):
    page = (small.results / "index.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "plot_structure_function" in page
    for link in re.findall(r'(?:href|src)="([^"]+)"', page):
        assert link.startswith(("#", "data:")) or (small.results / link).is_file(), link


@needs_chromium
def test_the_page_fits_a_phone(small, tmp_path):
    shutil.copy(small.results / "index.html", tmp_path)
    width, images, title = on_a_phone(
        tmp_path / "index.html",
        """page.querySelectorAll('details').forEach(part => part.open = true);
        const shown = [...page.images].filter(image => image.naturalWidth > 0).length;
        return [page.documentElement.scrollWidth, shown, page.title];""",
    )
    assert width <= PHONE_WIDTH
    assert images == len(list(small.results.glob("figures/*.png")))
    assert title == "qsosift: small"


def test_verify_names_what_changed(small, tmp_path):
    copy = shutil.copytree(small.results, tmp_path / "copy")
    assert CliRunner().invoke(main, ["verify", str(copy)]).exit_code == 0
    (copy / "tables/table1_methods.csv").write_text("better numbers")
    (copy / "index.html").unlink()
    result = CliRunner().invoke(main, ["verify", str(copy)])
    assert result.exit_code == 1
    assert result.stdout.splitlines() == [
        "changed: output tables/table1_methods.csv",
        "missing: output index.html",
    ]


def test_snakemakes_own_report_has_the_captions(small):
    small.snakemake("--report", "report.zip")
    with zipfile.ZipFile(small.folder / "report.zip") as report:
        assert b"Amplitude and slope of the power-law" in report.read("report/report.html")


def test_a_rerun_does_nothing(small):
    assert "Nothing to be done" in small.snakemake()


def test_a_plot_setting_redraws_and_refits_nothing(small):
    rules = small.planned_rules(plots={"dpi": 61}) - {"all", "publish_results"}
    assert len(rules) >= 17
    assert all(rule.startswith("plot_") for rule in rules)


def test_a_fit_setting_reruns_the_fits_but_not_the_wavelets(small):
    rules = small.planned_rules(fit={"car1": {"tau_range": [0.01, 1e4]}})
    assert {"fit_models", "run_ensembles"} <= rules
    assert not rules & {"simulate_survey", "clean_curves", "measure_wavelets"}


def test_an_edit_reruns_the_steps_that_use_that_code(small):
    scripts = small.folder / "scripts"
    scripts.unlink()
    shutil.copytree(ROOT / "scripts", scripts, ignore=shutil.ignore_patterns("__pycache__"))
    try:
        with (scripts / "qsosift/estimators/wavelet.py").open("a") as source:
            source.write("\nEDITED = True\n")
        rules = small.planned_rules()
    finally:
        shutil.rmtree(scripts)
        scripts.symlink_to(ROOT / "scripts")
    assert {"measure_wavelets", "measure_mocks"} <= rules
    assert not rules & {"simulate_survey", "clean_curves", "fit_models", "sample_posteriors"}


def test_a_killed_run_on_one_core_with_other_chunks_gives_the_same_tables(small, tmp_path):
    other = Run(tmp_path, SMALL | {"chunk_size": 100})
    other.kill_when(lambda: list(other.results.glob("work/*/fits/[0-9]*")), cores=1)
    tables = [other.results / name for name in small.csv_files() if name.name != "not_produced.csv"]
    other.snakemake(*(path.relative_to(tmp_path) for path in tables), cores=1)
    assert "tabulate_methods" in rules_in(other.last_log())
    expected = {
        name: text for name, text in small.csv_files().items() if name.name != "not_produced.csv"
    }
    assert other.csv_files() == expected
