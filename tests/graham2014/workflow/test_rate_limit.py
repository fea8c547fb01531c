import subprocess
import sys

import pytest

from tests.graham2014.workflow.runs import ROOT

SNAKEFILE = f"""
import sys
sys.path.insert(0, {str(ROOT / "scripts")!r})
from qsosift.graham2014.workflow.rate_limit import lift_default_rate_limit

onstart:
    lift_default_rate_limit(workflow.scheduler)

rule all:
    input: "a", "b"

rule wait:
    output: "{{name}}"
    shell: "sleep 2; touch {{output}}"
"""


@pytest.mark.workflow
@pytest.mark.parametrize("limit", [[], ["--max-jobs-per-timespan", "50/1s"]], ids=["none", "own"])
def test_the_scheduler_polls_only_under_the_users_own_limit(tmp_path, limit):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--scheduler", "greedy"]
    done = subprocess.run(
        [*command, "--verbose", *limit], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    passes, jobs = done.stderr.count("Ready jobs:"), 3
    assert passes > jobs if limit else passes == jobs
