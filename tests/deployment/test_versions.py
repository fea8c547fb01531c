"""`make check-versions`: some quick tests, on the oldest and the newest supported dependencies.

The extras are left out, since they would raise the oldest versions and hold back the newest.
"""

import os
import shutil
import subprocess

import pytest

from tests.deployment.venvs import find_python
from tests.graham2014.workflow.runs import ROOT

TEST_TOOLS = ["celerite2", "hypothesis", "pytest", "pytest-xdist"]
# Between them, these use every dependency.
TESTS = [
    "tests/kernels",
    "tests/estimators",
    "tests/settings",
    "tests/io/formats",
    "tests/io/surveys/test_round_trips.py",
    "tests/io/test_storage.py",
    "tests/io/archives/test_samples.py",
    "tests/classifier/test_model.py",
    "tests/_compat",
    "tests/test_api.py",
    "tests/cli/test_classify.py",
    "tests/graham2014/workflow/test_own_files.py",
]


@pytest.mark.parametrize(
    ("resolution", "version"),
    [
        pytest.param("lowest-direct", "3.11", id="oldest"),
        pytest.param("highest", "3.13", id="newest"),
    ],
)
def test_supported_dependencies(tmp_path, resolution, version):
    assert shutil.which("uv"), "this check needs uv"
    python, pins = tmp_path / "venv/bin/python", tmp_path / "pins.txt"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts"), "QSOSIFT_REAL_DATA": ""}

    def run(*command):
        subprocess.run(command, cwd=ROOT, env=environment, check=True)

    run("uv", "venv", "--quiet", "--python", find_python(version), tmp_path / "venv")
    options = ["--quiet", "--python", python]
    run("uv", "pip", "compile", *options, "--resolution", resolution, "-o", pins, "pyproject.toml")
    run("uv", "pip", "install", *options, "-r", pins, *TEST_TOOLS)
    run("uv", "pip", "freeze", "--python", python)
    run(python, "-m", "pytest", "--quiet", "--tb=short", *TESTS)
