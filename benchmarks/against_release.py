"""`make bench`, second part: core-seconds against a release, which is built from git history.

The curves are ZTF's in r if QSOSIFT_REAL_DATA is set, repeated under new ids, or else simulated.
`--no-commands` times the demo alone.
"""

import os
import pickle
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from operator import methodcaller
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.commands import cost_of
from benchmarks.curves import hardware, simulated_curve
from qsosift.curves.gate import Curve
from qsosift.errors import InputWarning
from qsosift.io.lightcurves import read_curves
from qsosift.settings.reading import ReadOptions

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
Row = tuple[str, list[float]]  # the work, and each version's core-seconds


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


def sources() -> tuple[list[Curve], list[Curve], str]:
    """The field sources, the others, and what they are."""
    if not (folder := os.environ.get("QSOSIFT_REAL_DATA")):
        others = [simulated_curve(seed, 200 + 3 * seed) for seed in range(300)]
        rng = np.random.default_rng(0)
        field = [Curve(c.time, rng.normal(19, c.mag_err), c.mag_err) for c in others]
        return field, others, "simulated curves"
    kinds = pd.read_csv(Path(folder, "ztf/catalog.csv"), dtype=str).set_index("id")["kind"]
    field, others = [], []
    warnings.simplefilter("ignore", InputWarning)  # A few objects have no r.
    for raw in read_curves(sorted(Path(folder).glob("ztf/lightcurves*")), ReadOptions(band="r")):
        if curve := raw.screened():
            (field if kinds[raw.id] == "field" else others).append(curve)
    return field, others, "real ZTF curves in r"


def write_input(path: Path, *parts: tuple[Sequence[Curve], int]) -> None:
    """Each part is some curves, and how many objects to make of them."""
    curves = [curve for some, count in parts for curve in islice(cycle(some), count)]
    columns = np.concatenate([curve.arrays for curve in curves], axis=1)
    ids = np.repeat(np.arange(len(curves)), [len(curve) for curve in curves])
    rows = pd.DataFrame(columns.T, columns=["time", "mag", "mag_err"])
    rows.assign(id=ids).to_parquet(path)


def commands(versions: Sequence[Version], count: int, rounds: int) -> Iterator[Row]:
    (field, others, origin), folder = sources(), versions[0].folder
    write_input(folder / "few.parquet", (others, 20))
    write_input(folder / "mixed.parquet", (field + others, count))
    write_input(folder / "field.parquet", (field, count - count // 10), (others, count // 10))
    long = [curve.arrays for curve in field + others if len(curve) > _LONG]
    (folder / "long.pickle").write_bytes(pickle.dumps(long))
    (folder / "wavelets.py").write_text(_WAVELETS)

    def best(work: Callable[[Version], float]) -> list[float]:
        """The versions take turns, since a shared machine's speed drifts."""
        return np.min([list(map(work, versions)) for _ in range(rounds)], axis=0).tolist()

    for name in ("features", "classify"):
        seconds = best(methodcaller("command", name, "few.parquet", cold=True))
        yield f"first `{name}`, with an empty kernel cache", seconds
    for work, curves in (
        (f"`classify`, {count:,} {origin}", "mixed.parquet"),
        ("the same, nine in ten being field sources", "field.parquet"),
    ):
        yield work, best(methodcaller("command", "classify", curves))
    work = f"`slepian_variance`, {len(long) - 1} curves of over {_LONG} epochs"
    yield work, best(Version.wavelets)


def print_row(work: str, seconds: Sequence[float], target: float | None = None) -> None:
    then, now = seconds
    verdict = "" if target is None else f"{target}{'' if then / now >= target else ', MISSED'}"
    print(f"| {work} | {then:.1f} | {now:.1f} | {then / now:.2f} | {verdict} |", flush=True)


@click.command(help=__doc__)
@click.option("--curves", "count", type=click.IntRange(min=10), default=12_000, show_default=True)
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
