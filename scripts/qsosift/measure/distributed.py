"""Any work on curves, applied to the partitions of an LSDB catalogue."""

import hashlib
import logging
import os
import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any
from uuid import uuid4

import pandas as pd

from qsosift import __version__
from qsosift.curves.raw import RawCurve, by_object, chunked, chunked_objects
from qsosift.errors import InputError, WorkerLostError
from qsosift.io.files import PathLike, is_address, temporary_folder
from qsosift.io.hats import Partitions, reserved, write_catalog
from qsosift.io.hats_sources import Catalog, fingerprint, is_catalog, open_catalog, reading_catalog
from qsosift.io.storage import read_parquet
from qsosift.measure.parallel import CHUNK_SIZE, ONE_THREAD, Measure
from qsosift.measure.shared_work import SharedWork
from qsosift.settings.reading import ReadOptions
from qsosift.stopping import shielding_children

_PATIENCE = 20  # seconds, for a scheduler to answer
_FETCHED_PARTITIONS = 256  # whose chosen rows are in memory at once
# Dask samples itself many times a second, for a dashboard that our own cluster does not have.
_UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
}
# Dask has its workers return freed memory at once, so each array would be mapped and zeroed anew.
_KEEPING_MEMORY = {
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 2**28,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 2**25,
}


def measure_lazily(catalog: Catalog, partitions: Partitions, measure: Measure) -> Catalog:
    """A catalogue of `measure`'s rows, each with its object's position."""
    meta = _measure_partition(catalog.meta, partitions, measure)
    return catalog.map_partitions(_measure_partition, partitions, SharedWork.of(measure), meta=meta)


def all_ids(catalog: Catalog, partitions: Partitions) -> Catalog:
    """The catalogue without its light curves."""
    named = [partitions.stored_id_column] * (partitions.stored_id_column in catalog.columns)
    return catalog[[*partitions.position, *named]]


def fetch_objects(
    catalog: Catalog, partitions: Partitions, ids: set[str], pixels: list[Any]
) -> list[list[RawCurve]]:
    """The curves of these objects, which lie in these partitions."""
    if not ids:
        return []
    chosen = catalog.partitions[pixels].map_partitions(_rows_of, partitions, ids, meta=catalog.meta)
    return list(by_object(partitions.curves(compute(chosen))))


def fetch_curves(
    catalog: Catalog, partitions: Partitions, wanted: pd.DataFrame
) -> Iterator[RawCurve]:
    """The curves of the objects with an `id`, in the partitions with an `order` and a `pixel`."""
    from hats.pixel_math import HealpixPixel

    fetched: set[str] = set()
    for some in chunked(wanted.groupby(["order", "pixel"])["id"], _FETCHED_PARTITIONS):
        ids = {name for _, names in some for name in names} - fetched
        pixels = [HealpixPixel(*map(int, place)) for place, _ in some]
        yield from chain.from_iterable(fetch_objects(catalog, partitions, ids, pixels))
        fetched |= ids


def compute(catalog: Catalog) -> pd.DataFrame:
    """For small results, which LSDB would warn of as if they were as large as their source."""
    from distributed import KilledWorker

    def is_news(line: logging.LogRecord) -> bool:
        return "estimated size of the catalog" not in line.getMessage()

    logging.root.addFilter(is_news)
    try:
        with reading_catalog(f"the catalogue {catalog.name}"):
            return catalog.compute(progress_bar=sys.stderr.isatty(), tqdm_kwargs={"leave": False})
    except KilledWorker:  # Dask has tried the task on several workers.
        raise WorkerLostError from None
    except CancelledError:
        raise InputError("the Dask scheduler has gone; the same command resumes") from None
    finally:
        logging.root.removeFilter(is_news)


@contextmanager
def cluster(address: str | None, jobs: int | None) -> Iterator[None]:
    """Use a new cluster on this machine, the scheduler at `address`, or else whatever Dask has."""
    if address is None:
        yield
        return
    from distributed import Client

    with _local_cluster(jobs) if address == "local" else nullcontext(address) as target:
        try:
            client = Client(target, timeout=_PATIENCE)
        except (OSError, ValueError) as error:
            raise InputError(f"--dask {address}: no scheduler answers: {error}") from None
        with client:
            yield


@contextmanager
def _local_cluster(jobs: int | None) -> Iterator[Any]:
    import dask
    from distributed import LocalCluster
    from loky import cpu_count

    local = {"threads_per_worker": 1, "dashboard_address": None, "env": ONE_THREAD}
    # A task's failure reaches the client, which tells it once and without a traceback.
    quiet = {"silence_logs": logging.CRITICAL + 1, "host": "127.0.0.1"}
    with temporary_folder() as folder, ExitStack() as stack:
        scratch = dask.config.get("temporary-directory", None) or str(folder)
        chatter = logging.getLogger("distributed")
        stack.callback(setattr, chatter, "propagate", chatter.propagate)
        chatter.propagate = False
        stack.enter_context(dask.config.set(_UNWATCHED | _KEEPING_MEMORY | {"temporary-directory": scratch}))
        with shielding_children():
            workers = LocalCluster(n_workers=jobs or cpu_count(), **local, **quiet)
        yield stack.enter_context(workers)


def _measure_partition(frame: Any, partitions: Partitions, measure: Measure) -> pd.DataFrame:
    ids = partitions.ids(frame)
    nameless = [RawCurve("", problem="no_id")] * ("" in ids)
    chunks = chunked_objects([*partitions.curves(frame), *nameless], CHUNK_SIZE)
    return at_positions(frame, partitions, ids, pd.concat(map(measure, chunks), ignore_index=True))


def at_positions(frame: Any, partitions: Partitions, ids: list[str], table: pd.DataFrame) -> Any:
    """The table's rows as a partition like `frame`, whose rows have these `ids`."""
    places = pd.DataFrame({"id": pd.Series(ids, dtype=str), "row": range(len(ids))})
    table = places[~places["id"].duplicated() | (places["id"] == "")].merge(table, on="id")
    position = frame[list(partitions.position)].iloc[table.pop("row")]
    columns = [
        table[["id"]].set_axis(position.index),
        position,
        table.iloc[:, 1:].set_axis(position.index),
    ]
    return type(frame)(pd.concat(columns, axis=1))


def _rows_of(frame: Any, partitions: Partitions, ids: set[str]) -> pd.DataFrame:
    return frame.loc[[name in ids for name in partitions.ids(frame)]]


@dataclass(frozen=True)
class SurveyRun:
    """A catalogue that is open for work. `origin` identifies its files, if that is possible."""

    catalog: Catalog
    partitions: Partitions
    origin: str | None

    def measure(self, measure: Measure) -> Catalog:
        return measure_lazily(self.catalog, self.partitions, measure)

    def write(self, result: Catalog, folder: PathLike, recipe: object) -> Iterator[pd.DataFrame]:
        """Write the result, resuming a run of the same `recipe`, and then go through its rows."""
        what = repr((self.origin or uuid4(), self.partitions, recipe, __version__))
        files = write_catalog(
            result, folder, {"run": hashlib.sha256(what.encode()).hexdigest()}, compute
        )
        return (read_parquet(file) for file in files)


@contextmanager
def survey_run(
    source: Any,
    reading: ReadOptions,
    dask: str | None,
    jobs: int | None,
    output: Any,
    *,
    by_field: bool = False,
) -> Iterator[SurveyRun]:
    """`source` is an LSDB catalogue, or a list that holds the path of one in HATS."""
    if (dask or output is not None) and not isinstance(output, str | os.PathLike):
        raise InputError("--dask writes a HATS catalogue: name its folder with -o")
    catalog, origin = source, None
    if not is_catalog(source):
        if len(source) != 1 or not isinstance(source[0], str | os.PathLike):
            raise InputError("--dask takes one HATS catalogue")
        catalog = open_catalog(source[0])
    home = catalog.hc_structure.catalog_base_dir if is_catalog(source) else source[0]
    if output is not None and home is not None and not is_address(str(home)):
        home, target = Path(str(home)).resolve(), Path(output).resolve()
        if home.is_relative_to(target) or target.is_relative_to(home):
            raise InputError(f"{output}: the output would overwrite an input, or lie within it")
    partitions, needed = Partitions.of(catalog, reading, by_field=by_field)
    with nullcontext() if output is None else reserved(output):
        if not is_catalog(source):
            origin = fingerprint(catalog)
        with cluster(dask, jobs):
            yield SurveyRun(needed, partitions, origin)
