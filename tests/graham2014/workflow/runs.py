"""Run the workflow in a scratch folder, as a user would."""

import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml

from tests.io.archives.loopback import WHOLE_SKY

ROOT = Path(__file__).parents[3]
# Smaller than the defaults, since the tests judge the plumbing and not the science.
QUICK = {
    "folds": 3,
    "mcmc": {"objects": 2, "steps": 100},
    "ensembles": {"trees": 5, "boosting_rounds": 4},
    "timescales": {"bootstrap": 30},
    "selector": {"mock_pairs": 150, "trees": 10, "variants": 15},
    "noise": {
        "diagnostic_quasars": 25,
        "trial_quasars": 20,
        "bootstrap": 20,
        "mocks_per_quasar": 1,
        "branch": {"bootstrap": 50, "null_objects": 30, "mocks": 1},
    },
    "plots": {"dpi": 60},
}


@dataclass
class Run:
    folder: Path
    config: dict
    snakefile: Path = ROOT / "Snakefile"

    @property
    def results(self):
        return self.folder / "results" / self.config["dataset"]

    def command(self, *options, cores=2, **changes):
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "test.yaml").write_text(
            yaml.safe_dump(QUICK | self.config | changes, sort_keys=False)
        )
        fixed = ["--configfile", "test.yaml", "--snakefile", self.snakefile, "--cores", cores]
        return [sys.executable, "-m", "snakemake", *map(str, (*fixed, *options))]

    def snakemake(self, *options, succeeds=True, **changes):
        """Returns all that was printed."""
        done = subprocess.run(
            self.command(*options, **changes),
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-6000:]
        return done.stdout

    def kill_when(self, condition, **changes):
        """Start a run, and pull the plug on it."""
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(
            self.command(**changes), cwd=self.folder, start_new_session=True, **quiet
        ) as process:
            while not condition():
                assert process.poll() is None, "the run ended before it could be killed"
                time.sleep(0.05)
            os.killpg(process.pid, signal.SIGKILL)
        self.snakemake("--unlock", **changes)

    def planned_rules(self, *options, **changes):
        return rules_in(self.snakemake("--dry-run", *options, **changes))

    def last_log(self):
        return max(self.folder.glob(".snakemake/log/*.log")).read_text()

    def table(self, path):
        return pd.read_csv(self.results / path, dtype={"id": str})

    def csv_files(self):
        return {
            path.relative_to(self.results): path.read_bytes()
            for path in self.results.rglob("*.csv")
        }


def rules_in(output):
    return set(re.findall(r"^ *(?:local)?(?:rule|checkpoint) (\w+):", output, re.MULTILINE))


def archive_config(archives, cache, **more_surveys):
    """The `paper` dataset, reduced to the sky of the loopback archives."""
    surveys = {"crts": WHOLE_SKY, **more_surveys}
    return {"dataset": "paper", "datasets": {"paper": surveys}, "archives": archives.config(cache)}
