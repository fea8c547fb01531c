"""`make bench`, second part: core-seconds against a release, which is built from git history.

The curves are ZTF's if QSOSIFT_REAL_DATA is set, repeated under new ids, or else simulated. Each
figure is the best of its rounds. `--no-commands` times the demo alone.
"""

import os
import pickle
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import methodcaller
from pathlib import Path

import click
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.commands import cost_of
from benchmarks.curves import hardware, simulated_curve, write_catalog

ROOT, RELEASE = Path(__file__).parents[1], "2c1fa07"
_LONG = 900  # epochs
_WAVELETS = """
import pathlib, pickle, time, qsosift
first, *curves = pickle.loads(pathlib.Path("long.pickle").read_bytes())
qsosift.slepian_variance(*first)
start = time.process_time()
for curve in curves:
    qsosift.slepian_variance(*curve)
pathlib.Path("seconds").write_text(str(time.process_time() - start))
"""
_FEW_OBJECTS = """
dataset: few
datasets: {few: {crts: {source: simulated, quasars: 30, stars: 30, controls: 30}}}
folds: 2
mcmc: {objects: 1, steps: 100}
noise: {trial_quasars: 30, mocks_per_quasar: 1}
"""
_DEMO_TARGET = 1.5  # times fewer core-seconds
_CURVES, _SURVEY_CURVES = 12_000, 40_000  # in a Parquet file, and in a HATS catalogue
_SURVEYS = ("ztf_blind", "ztf")
Row = tuple[str, list[float], float | None]  # the work, each version's core-seconds, and the target


@dataclass(frozen=True)
class Version:
    source: Path
    cache: Path
    folder: Path

    def seconds(self, *command: object) -> float:
        variables = {
            "PYTHONPATH": str(self.source / "scripts"),
            "PYTHONDONTWRITEBYTECODE": "",
            "NUMBA_CACHE_DIR": str(self.cache),
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
        }
        return cost_of(command, self.folder, variables).processor

    def command(self, name: str, curves: str, *, cold: bool = False) -> float:
        if cold:
            shutil.rmtree(self.cache, ignore_errors=True)
        return self.seconds("qsosift", name, curves, "--jobs", 1, "-o", "result.parquet")

    def on_dask(self) -> float:
        shutil.rmtree(self.folder / "classified", ignore_errors=True)
        options = "--dask", "local", "--jobs", 1, "-o", "classified"
        return self.seconds("qsosift", "classify", "hats", *options)

    def wavelets(self) -> float:
        self.seconds("wavelets")
        return float((self.folder / "seconds").read_text())

    def demo(self) -> float:
        """After a run on a few objects has compiled the kernels."""
        for old in ("results", ".snakemake"):
            shutil.rmtree(self.folder / old, ignore_errors=True)
        (self.folder / "few.yaml").write_text(_FEW_OBJECTS)
        run = ("snakemake", "--snakefile", self.source / "Snakefile", "--quiet", "all", "-c", 2)
        self.seconds(*run, "--configfile", "few.yaml")
        return self.seconds(*run)


class Photometry:
    """A table of `id, time, mag, mag_err, band`, whose objects are repeated as often as needed."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.objects = list(rows.groupby("id", sort=False).indices.values())
        self.rows = pa.Table.from_pandas(rows.drop(columns="id"), preserve_index=False)

    def columns(self, ids: np.ndarray) -> tuple[list[int], dict[str, pa.Array]]:
        chosen = [self.objects[number % len(self.objects)] for number in ids]
        rows = self.rows.take(np.concatenate([np.empty(0, int), *chosen]))
        return list(map(len, chosen)), {x: rows[x].combine_chunks() for x in rows.column_names}

    def write(self, path: Path, count: int) -> None:
        lengths, columns = self.columns(np.arange(count))
        pq.write_table(pa.table({"id": np.arange(count).repeat(lengths), **columns}), path)

    def long_curves(self) -> list[np.ndarray]:
        rows = self.rows.to_pandas()
        bands = (band for own in self.objects for _, band in rows.iloc[own].groupby("band"))
        return [x[["time", "mag", "mag_err"]].to_numpy().T for x in bands if len(x) > _LONG]


def photometry() -> tuple[Photometry, Photometry, str]:
    """Objects in one band, objects in two, and what they are."""
    if folder := os.environ.get("QSOSIFT_REAL_DATA"):
        one, two = (pd.read_parquet(Path(folder, name, "lightcurves.parquet")) for name in _SURVEYS)
        two = two[two.groupby("id")["band"].transform("nunique") == 2]
        return Photometry(one), Photometry(two), "real ZTF curves"
    curves = [simulated_curve(seed, 100 + 3 * seed) for seed in range(300)]
    rows = pd.DataFrame(np.hstack([c.arrays for c in curves]).T, columns=["time", "mag", "mag_err"])
    rows = rows.assign(id=np.repeat(range(len(curves)), list(map(len, curves))), band="r")
    green = rows.assign(time=rows["time"] + 0.05, mag=1.1 * rows["mag"], band="g")
    return Photometry(rows), Photometry(pd.concat([rows, green])), "simulated curves"


def commands(versions: Sequence[Version], count: int, rounds: int) -> Iterator[Row]:
    (one, two, origin), folder = photometry(), versions[0].folder
    sizes = {
        "few": (one, 20),
        "one": (one, count),
        "two": (two, count // 2),
        "some": (one, count // 3),
    }
    for name, (objects, size) in sizes.items():
        objects.write(folder / f"{name}.parquet", size)
    surveyed = count * _SURVEY_CURVES // _CURVES
    write_catalog(folder / "hats", surveyed, one.columns, lowest_order=1, highest_order=1)
    long = two.long_curves()[:200]
    (folder / "long.pickle").write_bytes(pickle.dumps(long))
    (folder / "wavelets.py").write_text(_WAVELETS)

    def best(method: str, *arguments: object, **options: object) -> list[float]:
        """The versions take turns, since a shared machine's speed drifts."""
        work = methodcaller(method, *arguments, **options)
        return np.min([list(map(work, versions)) for _ in range(rounds)], axis=0).tolist()

    for name in ("features", "classify"):
        seconds = best("command", name, "few.parquet", cold=True)
        yield f"first `{name}`, with an empty kernel cache", seconds, 1.0
    for version, name in product(versions, ("features", "classify")):
        version.command(name, "two.parquet" if name == "classify" else "few.parquet")  # compiles
    work = f"`classify --dask local`, one worker, {surveyed:,} {origin} in 48 partitions"
    yield work, best("on_dask"), 1.5
    yield (
        f"`classify`, {count:,} curves in one band",
        best("command", "classify", "one.parquet"),
        1.0,
    )
    work = f"`classify`, {count // 2:,} objects in two bands"
    yield work, best("command", "classify", "two.parquet"), 1.3
    work = f"`features`, {count // 3:,} curves"
    yield work, best("command", "features", "some.parquet"), round(1 / 1.15, 2)
    yield (
        f"`slepian_variance`, {len(long) - 1} curves of over {_LONG} epochs",
        best("wavelets"),
        None,
    )


def print_row(work: str, seconds: Sequence[float], target: float | None) -> None:
    then, now = seconds
    verdict = "" if target is None else f"{target}{'' if then / now >= target else ', MISSED'}"
    print(f"| {work} | {then:.1f} | {now:.1f} | {then / now:.2f} | {verdict} |", flush=True)


@click.command(help=__doc__)
@click.option("--curves", "count", type=click.IntRange(min=300), default=_CURVES, show_default=True)
@click.option("--rounds", type=click.IntRange(min=1), default=2, show_default=True)
@click.option("--demo/--no-demo", default=True, show_default=True)
@click.option("--commands/--no-commands", "with_commands", default=True, show_default=True)
def main(count: int, rounds: int, demo: bool, with_commands: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for arguments in (["clone", ROOT, "release"], ["-C", "release", "checkout", RELEASE]):
            subprocess.run(["git", *arguments, "--quiet"], cwd=scratch, check=True)
        versions = [
            Version(source, scratch / f"cache{number}", scratch)
            for number, source in enumerate((scratch / "release", ROOT))
        ]
        print(f"Against {RELEASE}; {hardware()}\n")
        print("| Work | Release, core-s | This version | Times fewer | Target |")
        print("|---|---|---|---|---|", flush=True)
        for row in commands(versions, count, rounds) if with_commands else ():
            print_row(*row)
        if demo:
            print_row("the demo, warm", [version.demo() for version in versions], _DEMO_TARGET)


if __name__ == "__main__":
    main()
