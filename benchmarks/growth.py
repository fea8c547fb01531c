"""How the cost of the steps that see a whole sample grows with ten times the objects.

All inputs are simulated. Each step is timed warm, in one thread's CPU time, which leaves out the
mock cross-match service on loopback. It fails if a step gives a wrong result. A missed target is
only reported.
"""

import io
import os
import statistics
import time
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import click
import numpy as np
import pandas as pd

import qsosift
from benchmarks.curves import hardware
from qsosift.arrays import Floats
from qsosift.classifier.catalog_evidence.evidence import gather_evidence
from qsosift.classifier.id_matching import MOST_IDS
from qsosift.classifier.sources import stored_sources
from qsosift.curves.raw import RawCurve, by_object
from qsosift.io.picking import long_table
from qsosift.settings.archives import ArchiveSettings
from qsosift.simulate.random_walk import car1_signal
from tests.io.archives.loopback import Archives, serve_archives
from tests.io.archives.mock_sky import ARCSEC, Body

Step = Callable[[], bool]  # whether its result is right
Layout = Callable[[int], tuple[Floats, Floats]]  # RA and Dec of so many sources
TARGET = 12
TAU, SIGMA2 = 200.0, 2e-4  # rest-frame days and mag^2/day


def whole_sky(count: int) -> tuple[Floats, Floats]:
    """A Fibonacci lattice."""
    place = np.arange(count, dtype=np.float64)
    return place * 137.50776405 % 360, np.degrees(np.arcsin((2 * place + 1) / count - 1))


def around_the_pole(count: int) -> tuple[Floats, Floats]:
    """A sunflower's spiral, with neighbours 3 arcsec apart: a million to the square degree."""
    place = np.arange(count, dtype=np.float64)
    return place * 137.50776405 % 360, 90 - 2 * ARCSEC * np.sqrt(place + 0.5)


def along_ra_zero(count: int) -> tuple[Floats, Floats]:
    """1.05 arcsec apart, so that the ids are one chain of friends of friends."""
    return np.zeros(count), 1.05 * ARCSEC * np.arange(count, dtype=np.float64)


def one_spot(count: int) -> tuple[Floats, Floats]:
    """Too many ids for one source, so that each stays alone."""
    return np.full(count, 10.0), np.full(count, 20.0)


def population(folder: Path, count: int) -> Step:
    rng, curves = np.random.default_rng(0), []
    catalog = pd.DataFrame({"id": [f"q{n}" for n in range(count)], "class": "qso"}).assign(
        redshift=rng.uniform(0.5, 2.5, count), abs_mag=rng.normal(-25, 1, count)
    )
    for name, redshift in zip(catalog["id"], catalog["redshift"], strict=True):
        days = np.sort(53_000 + 365 * rng.integers(8, size=50) + rng.uniform(0, 100, 50))
        mag_err = 0.03 * rng.lognormal(0, 0.3, len(days))
        mag = rng.normal(20 + car1_signal(days / (1 + redshift), TAU, SIGMA2, rng), mag_err)
        curves.append(RawCurve(name, days, mag, mag_err, band="r"))
    long_table(curves).to_parquet(path := folder / f"{count}.parquet")

    def step() -> bool:
        law = qsosift.fit_population(path, catalog, against="abs_mag", jobs=1)["car1"]
        return bool(abs(law["log_sigma2"]["intercept"]["value"] - np.log10(SIGMA2)) < 0.1)

    return step


def grouping(layout: Layout, ids_each: int, count: int) -> Step:
    """Of `count` ids, scattered by up to 0.1 arcsec, with each source's far apart in the input."""
    rng, sources = np.random.default_rng(0), count // ids_each
    ra, dec = np.tile(layout(sources), ids_each) + rng.uniform(-0.1, 0.1, (2, count)) * ARCSEC
    days = 58_000 + 30.0 * np.arange(40)
    mag, mag_err = rng.normal(19, 0.1, len(days)), np.full(len(days), 0.05)
    curves = []
    for number, place in enumerate(zip(ra % 360, dec, strict=True)):
        # Neighbours share exposures and differ in magnitude, as real ones do.
        turn, source = divmod(number, sources)
        arrays = days + turn / 4, mag + source % 2, mag_err
        curves.append(RawCurve(str(number), *arrays, band="gr"[turn % 2], position=place))

    def step() -> bool:
        with stored_sources(curves, 1.0) as grouped:
            return sum(1 for _ in by_object(grouped.curves())) == sources

    return step


class Quasars:
    """A mock sky with a known quasar wherever it is asked."""

    def __init__(self) -> None:
        self.milliquas = [Body("known", 0.0, 0.0, 19.0, "quasar", "Q")]

    def cone(self, ra: float, dec: float, radius: float) -> list[Body]:
        self.milliquas[0].ra, self.milliquas[0].dec = ra, dec
        return self.milliquas

    def wise(self, body: Body) -> tuple[float, ...]:
        return 15.0, 13.9, 10.9, 0.1

    def gaia(self, body: Body) -> tuple[float, ...]:
        return (0.0, 0.2) * 3


def crossmatch(archives: Archives, folder: Path, count: int) -> Step:
    """The evidence of WISE, Gaia and Milliquas, with an empty cache."""
    ra, dec = around_the_pole(count)
    objects = pd.DataFrame({"id": np.arange(count).astype(str), "ra": ra, "dec": dec})
    table = objects.assign(source_id=objects["id"], p_qso=0.5)

    def step() -> bool:
        settings = ArchiveSettings(**archives.config(mkdtemp(dir=folder)))
        with redirect_stderr(io.StringIO()):  # the progress bars
            found = gather_evidence(objects, None, settings).added_to_ids(table)
        return bool(((found["p_qso"] > 0.9) & (found["known_as"] == "known")).all())

    return step


def seconds(name: str, step: Step) -> float:
    start = time.thread_time()
    if not step():
        raise SystemExit(f"{name}: the result is wrong.")
    return time.thread_time() - start


def report(name: str, prepare: Callable[[int], Step], count: int) -> None:
    """The median of the small runs, which stand before and after the large one."""
    small, large = prepare(count), prepare(10 * count)
    _, before, many, *after = (seconds(name, each) for each in (small, small, large, small, small))
    few = statistics.median([before, *after])
    missed = "" if many <= TARGET * few else ", MISSED"
    print(f"| {name} | {count:,} | {few:.2f} | {many:.2f} | {many / few:.1f}{missed} |", flush=True)


@click.command(help=__doc__)
@click.option("--only", default="", help="Run only the steps whose names hold this text.")
def main(only: str) -> None:
    os.environ["no_proxy"] = "127.0.0.1"
    warnings.simplefilter("ignore")
    print(f"Simulated objects; {hardware()}\n")
    print(f"| Step | Objects | Core-s | With ten times as many | Ratio (target {TARGET}) |")
    print("|---|---|---|---|---|")
    with TemporaryDirectory() as scratch, serve_archives() as archives:
        archives.sky, folder = Quasars(), Path(scratch)
        steps = {
            "fit-population": (partial(population, folder), 1000),
            "grouping: whole sky, 2 ids a source": (partial(grouping, whole_sky, 2), 10_000),
            "grouping: dense, at the pole": (partial(grouping, around_the_pole, 2), 3000),
            "grouping: a chain along RA 0": (partial(grouping, along_ra_zero, 2), 3000),
            f"grouping: {MOST_IDS} ids a source": (partial(grouping, whole_sky, MOST_IDS), 320),
            "grouping: all on one spot": (partial(grouping, one_spot, 1), 10_000),
            "crossmatch: dense, at the pole": (partial(crossmatch, archives, folder), 5000),
        }
        for name, (prepare, count) in steps.items():
            if only in name:
                report(name, prepare, count)


if __name__ == "__main__":
    main()
