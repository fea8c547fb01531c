"""Any work on curves, applied to the partitions of an LSDB catalogue."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any
from uuid import uuid4

import pandas as pd

from qsosift import __version__
from qsosift.curves.raw import RawCurve, by_object, chunked, chunked_objects
from qsosift.errors import InputError
from qsosift.io.files import PathLike, is_address
from qsosift.io.hats import Partitions, only_partitions, reserved, write_catalog
from qsosift.io.hats_sources import Catalog, fingerprint, is_catalog, open_catalog
from qsosift.io.storage import read_parquet
from qsosift.measure.cluster import cluster, compute, sent_once
from qsosift.measure.parallel import Measure
from qsosift.measure.shared_work import SharedWork
from qsosift.settings.reading import ReadOptions

PartitionWork = Callable[[Any], pd.DataFrame]  # from a partition to that of the result
OBJECTS_AT_ONCE = 5000  # that a worker measures
_FETCHED_PARTITIONS = 256  # whose chosen rows are in memory at once


def measure_lazily(catalog: Catalog, partitions: Partitions, measure: Measure) -> Catalog:
    """A catalogue of `measure`'s rows, each with its object's position."""
    return map_lazily(catalog, measuring(partitions, measure))


def measuring(partitions: Partitions, measure: Measure) -> PartitionWork:
    return partial(_measure_partition, partitions=partitions, measure=measure)


def map_lazily(catalog: Catalog, work: PartitionWork, sent: PartitionWork | None = None) -> Catalog:
    """`sent` stands for `work` in the tasks; by default each of them carries a copy."""
    return catalog.map_partitions(_apply, sent or SharedWork.of(work), meta=work(catalog.meta))


def _apply(frame: Any, work: PartitionWork) -> pd.DataFrame:
    return work(frame)


@contextmanager
def mapped(catalog: Catalog, work: PartitionWork) -> Iterator[Catalog]:
    """`map_lazily`, to be computed within this context, so that a model is sent only once."""
    with sent_once(work) as sent:
        yield map_lazily(catalog, work, sent)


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
    chosen = only_partitions(catalog, pixels).map_partitions(
        _rows_of, partitions, ids, meta=catalog.meta
    )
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


def _measure_partition(frame: Any, partitions: Partitions, measure: Measure) -> pd.DataFrame:
    ids = partitions.ids(frame)
    nameless = [RawCurve("", problem="no_id")] * ("" in ids)
    chunks = chunked_objects(chain(partitions.curves(frame, ids), nameless), OBJECTS_AT_ONCE)
    return at_positions(frame, partitions, ids, pd.concat(map(measure, chunks), ignore_index=True))


def at_positions(frame: Any, partitions: Partitions, ids: list[str], table: pd.DataFrame) -> Any:
    """The table's rows as a partition like `frame`, whose rows have these `ids`."""
    rows: Any = slice(None)
    if table["id"].tolist() != ids:
        places = pd.DataFrame({"id": pd.Series(ids, dtype=str), "row": range(len(ids))})
        table = places[~places["id"].duplicated() | (places["id"] == "")].merge(table, on="id")
        rows = table.pop("row").to_numpy()
    table = table.set_axis(frame.index[rows])
    for place, name in enumerate(partitions.position, 1):
        table.insert(place, name, frame[name].array[rows])
    return type(frame)(table)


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

    def measured(self, measure: Measure) -> AbstractContextManager[Catalog]:
        """`measure`, to be computed within the context."""
        return mapped(self.catalog, measuring(self.partitions, measure))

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
