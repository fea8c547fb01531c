"""`make bench-scale`: time, memory and storage on many simulated curves.

The input is one Parquet file whose rows are not grouped by object: each pass over the objects
adds a few epochs to every one, as a survey's nightly files would. The task `hats` reads a HATS
catalogue instead.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import click
import numpy as np
import pyarrow as pa
import yaml

from benchmarks.commands import cost_of
from benchmarks.curves import EPOCHS, hardware, simulated_curve, write_catalog
from qsosift.io.storage import read_parquet, write_parquet_parts

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
CHUNK_SIZE = 25_000
_TEMPLATES = 2000
_PASSES = 10
_PARTITION = 8000  # objects, at most
_BLOCK = 50_000  # objects per row group


def _templates() -> np.ndarray:
    return np.array([simulated_curve(seed).arrays for seed in range(_TEMPLATES)])


def ungrouped_rows(count: int) -> Iterator[pa.Table]:
    """Each object is one of a few thousand simulated curves, with a little noise of its own."""
    templates = _templates()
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


def write_hats(folder: Path, count: int) -> None:
    """The same kind of curves, spread over the sky."""
    templates = _templates()

    def columns(ids: np.ndarray) -> tuple[list[int], dict[str, np.ndarray]]:
        days, mag, mag_err = templates[ids % _TEMPLATES].swapaxes(0, 1).reshape(3, -1)
        mag = np.random.default_rng(ids[:1]).normal(mag, 0.1 * mag_err)
        return [EPOCHS] * len(ids), {"time": days, "mag": mag.round(4), "mag_err": mag_err.round(4)}

    write_catalog(folder / "catalog", count, columns, partition_rows=_PARTITION)


def features(folder: Path, cores: int) -> tuple[list[object], str]:
    """The workflow, from reading to the feature table."""
    survey = {"source": "files", "lightcurves": "curves.parquet"}
    config = {
        "dataset": "scale",
        "datasets": {"scale": {"survey": survey}},
        "chunk_size": CHUNK_SIZE,
    }
    (folder / "scale.yaml").write_text(yaml.safe_dump(config))
    table = "results/scale/features/survey.parquet"
    files = ["--snakefile", SNAKEFILE, "--configfile", "scale.yaml"]
    return ["snakemake", table, "--quiet", "all", "--cores", cores, *files], table


def classify(folder: Path, cores: int) -> tuple[list[object], str]:
    """The command, without a model."""
    table = "results/classified.parquet"
    return ["qsosift", "classify", "curves.parquet", "--jobs", cores, "-o", table], table


def hats(folder: Path, cores: int) -> tuple[list[object], str]:
    """The same on a local Dask cluster."""
    options = ["--dask", "local", "--jobs", cores, "-o", "results/hats"]
    return ["qsosift", "classify", "catalog", *options], "results/hats/dataset"


TASKS = {"features": features, "classify": classify, "hats": hats}


def run_task(task: str, folder: Path, count: int, cores: int) -> None:
    shutil.rmtree(folder / "results", ignore_errors=True)
    command, table = TASKS[task](folder, cores)
    cost = cost_of(command, folder)
    files = list((folder / table).rglob("Npix=*")) or [folder / table]
    if sum((read_parquet(file, ["status"])["status"] == "ok").sum() for file in files) != count:
        sys.exit("Some objects were not measured.")
    stored = sum(path.stat().st_size for path in (folder / "results").rglob("*")) / 1e9
    result = sum(file.stat().st_size for file in files) / 1e9
    print(
        f"| {task} | {count:,} | {cores} | {cost} | {result:.2f} | {stored - result:.2f} |",
        flush=True,
    )


@click.command(help=__doc__)
@click.option("--curves", "counts", type=int, multiple=True, default=[100_000], show_default=True)
@click.option("--cores", "core_counts", type=int, multiple=True, default=[2], show_default=True)
@click.option("--task", "tasks", type=click.Choice(list(TASKS)), multiple=True, default=list(TASKS))
def main(counts: Sequence[int], core_counts: Sequence[int], tasks: Sequence[str]) -> None:
    print(f"Simulated curves of {EPOCHS} epochs; {hardware()}\n")
    print("| Task | Curves | Cores | Wall s | Core-s | Peak MB | Result GB | Intermediate GB |")
    print("|---|---|---|---|---|---|---|---|")
    for count in counts:
        with tempfile.TemporaryDirectory() as scratch:
            if "hats" in tasks:
                write_hats(Path(scratch), count)
            if set(tasks) != {"hats"}:
                write_parquet_parts(Path(scratch, "curves.parquet"), ungrouped_rows(count))
            for task, cores in product(tasks, core_counts):
                run_task(task, Path(scratch), count, cores)


if __name__ == "__main__":
    main()
