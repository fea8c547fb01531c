"""`make check-envs`: the stages' environments are complete, and give the tables of a plain run.

Where conda is present, the small dataset runs under `--sdm conda`. That alone would hide a missing
dependency, since Snakemake lends a script its own site-packages. So another run keeps the scripts
that it generates, and each is run again in its rule's environment, where all that is lent is
Snakemake itself. Without conda, pip builds those environments from the same pins.
"""

import io
import re
import shutil
import subprocess
from importlib import metadata

import pandas as pd
import pytest

from qsosift.curves.raw import RawCurve
from tests.deployment.pins import ENVIRONMENT_OF, ENVS, packages, pins, pypi_name
from tests.deployment.venvs import find_python, make_venv
from tests.graham2014.workflow.runs import ROOT, Run, archive_config
from tests.io.archives.loopback import serve_archives
from tests.samples import long_table, walk

# Other builds of the libraries may round differently.
TOLERANCE = {"rtol": 1e-5, "atol": 1e-9}
CONDA = shutil.which("conda")
LENT_PATHS = re.compile(r"sys\.path\.extend\((\[.*?\])\)")


def assert_tables_agree(found, expected):
    assert len(expected) > 10
    assert found.keys() == expected.keys()
    for name in expected:
        if found[name] != expected[name]:
            tables = (pd.read_csv(io.BytesIO(each[name])) for each in (found, expected))
            pd.testing.assert_frame_equal(*tables, check_exact=False, obj=str(name), **TOLERANCE)


def python_of(stage, conda_prefix, folder):
    """The interpreter of a stage's environment, which is built unless Snakemake has done so."""
    if not CONDA:
        libraries = (name for name in packages(stage) if name != "python")
        specs = (f"{pypi_name(name)}=={pins()[name]}" for name in libraries)
        return make_venv(folder, find_python(pins()["python"]), *specs) / "python"
    for copy in conda_prefix.glob("*.yaml"):
        if copy.read_text() == stage.read_text():
            return copy.with_suffix("") / "bin/python"
    subprocess.run([CONDA, "env", "create", "--quiet", "-f", stage, "-p", folder], check=True)
    return folder / "bin/python"


@pytest.fixture(scope="module")
def conda_prefix(tmp_path_factory):
    return tmp_path_factory.mktemp("conda")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A run that uses every source, and so every script. The archives stay up for the replay."""
    folder = tmp_path_factory.mktemp("run")
    long_table([RawCurve("a", *walk().arrays)]).to_parquet(folder / "own.parquet")
    more = {
        "own": {"source": "files", "lightcurves": "own.parquet"},
        "mock": {"source": "simulated", "quasars": 20, "stars": 20, "simulated_spectra": 1},
    }
    with serve_archives() as archives:
        run = Run(folder, archive_config(archives, folder / "downloads", **more))
        run.snakemake("--skip-script-cleanup")
        yield run


@pytest.fixture(scope="module")
def only_snakemake(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lent")
    for module, owners in metadata.packages_distributions().items():
        if module.startswith("snakemake"):
            (folder / module).symlink_to(metadata.distribution(owners[0]).locate_file(module))
    return folder


def test_every_script_belongs_to_an_environment():
    assert set(ENVIRONMENT_OF) == {path.name for path in ROOT.glob("scripts/*.py")}
    assert set(ENVIRONMENT_OF.values()) == {path.stem for path in ROOT.glob("envs/*.yaml")}


@pytest.mark.skipif(not CONDA, reason="conda is not installed")
def test_conda_gives_the_tables_of_a_plain_run(conda_prefix, tmp_path):
    plain, conda = (Run(tmp_path / name, {"dataset": "small"}) for name in ("plain", "conda"))
    plain.snakemake()
    conda.snakemake("--sdm", "conda", "--conda-prefix", conda_prefix)
    assert "Activating conda environment" in conda.last_log()
    assert_tables_agree(conda.csv_files(), plain.csv_files())


@pytest.mark.parametrize("name", sorted(set(ENVIRONMENT_OF.values())))
def test_the_pins_are_sufficient(finished, only_snakemake, conda_prefix, tmp_path, name):
    python = python_of(ENVS / f"{name}.yaml", conda_prefix, tmp_path / "environment")
    tables, ran = finished.csv_files(), set()
    for generated in sorted(
        finished.folder.glob(".snakemake/scripts/*.py"), key=lambda path: path.stat().st_mtime
    ):
        script = generated.name.split(".", 1)[1]
        if ENVIRONMENT_OF[script] == name:
            lent = repr([str(only_snakemake), str(ROOT / "scripts")])
            (tmp_path / "job.py").write_text(
                LENT_PATHS.sub(f"sys.path.extend({lent})", generated.read_text(), 1)
            )
            subprocess.run([python, "-I", tmp_path / "job.py"], cwd=finished.folder, check=True)
            ran.add(script)
    assert ran == {script for script, own in ENVIRONMENT_OF.items() if own == name}
    assert_tables_agree(finished.csv_files(), tables)
