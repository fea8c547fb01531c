"""`make bench-scale`: time, memory and storage of the workflow on many simulated curves.

The input is one Parquet file whose rows are not grouped by object: each pass over the objects
adds a few epochs to every one, as a survey's nightly files would.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
import pandas as pd
import pyarrow as pa
import yaml

from benchmarks.curves import EPOCHS, hardware, simulated_curve
from qsosift.storage import read_parquet, write_parquet_parts

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
_TEMPLATES = 2000
_PASSES = 10
_BLOCK = 50_000  # objects per row group


def ungrouped_rows(count: int) -> Iterator[pa.Table]:
    """Each object is one of a few thousand simulated curves, with a little noise of its own."""
    templates = np.array([simulated_curve(seed).arrays for seed in range(_TEMPLATES)])
    rng = np.random.default_rng(0)
    for epochs in np.array_split(np.arange(EPOCHS), _PASSES):
        for start in range(0, count, _BLOCK):
            objects = np.arange(start, min(start + _BLOCK, count))
            days, mag, mag_err = templates[:, :, epochs][objects % _TEMPLATES].T.swapaxes(0, 1)
            yield pa.table(
                {
                    "id": np.tile(objects, len(epochs)),
                    "time": days.ravel(),
                    "mag": rng.normal(mag, 0.1 * mag_err).round(4).ravel(),
                    "mag_err": mag_err.round(4).ravel(),
                }
            )


def run_workflow(folder: Path, count: int, cores: int, chunk_size: int) -> float:
    """Read, clean, fit and gather the feature table. Returns the seconds taken."""
    survey = {"source": "files", "lightcurves": "curves.parquet"}
    config = {
        "dataset": "scale",
        "datasets": {"scale": {"survey": survey}},
        "chunk_size": chunk_size,
    }
    (folder / "scale.yaml").write_text(yaml.safe_dump(config))
    shutil.rmtree(folder / "results", ignore_errors=True)
    features = "results/scale/features/survey.parquet"
    command = [sys.executable, "-m", "snakemake", features, "--quiet", "all", "--cores", str(cores)]
    start = time.monotonic()
    subprocess.run(
        [*command, "--snakefile", SNAKEFILE, "--configfile", "scale.yaml"], cwd=folder, check=True
    )
    seconds = time.monotonic() - start
    if (read_parquet(folder / features, ["status"])["status"] == "ok").sum() != count:
        sys.exit("Some objects were not measured.")
    return seconds


def report_rules(results: Path) -> None:
    """From Snakemake's own benchmark files."""
    folder = results / "benchmarks"
    jobs = pd.concat(
        pd.read_csv(path, sep="\t").assign(rule=path.relative_to(folder).parts[0])
        for path in folder.rglob("*.tsv")
    )
    print("\n| Rule | Jobs | Core-seconds | Peak MB |\n|---|---|---|---|")
    for rule, rows in jobs.groupby("rule"):
        print(f"| {rule} | {len(rows)} | {rows['s'].sum():.0f} | {rows['max_rss'].max():.0f} |")
    sizes = {
        part: sum(path.stat().st_size for path in (results / part).rglob("*")) / 1e9
        for part in ("features", "work")
    }
    print(
        f"\nFeature table {sizes['features']:.2f} GB; intermediate files {sizes['work']:.2f} GB.\n"
    )


@click.command(help=__doc__)
@click.option("--curves", "counts", type=int, multiple=True, default=[100_000], show_default=True)
@click.option("--cores", "core_counts", type=int, multiple=True, default=[2], show_default=True)
@click.option("--chunk-size", type=int, default=25_000, show_default=True)
def main(counts: Sequence[int], core_counts: Sequence[int], chunk_size: int) -> None:
    print(f"Simulated curves of {EPOCHS} epochs; {hardware()}\n")
    for count in counts:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_parquet_parts(folder / "curves.parquet", ungrouped_rows(count))
            for cores in core_counts:
                seconds = run_workflow(folder, count, cores, chunk_size)
                print(f"{count:,} curves on {cores} cores: {seconds:.0f} s")
                report_rules(folder / "results" / "scale")


if __name__ == "__main__":
    main()
