"""The chunk files that carry light curves between steps."""

import pickle
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa

from qsosift.curves.raw import RawCurve, by_object, chunked, chunked_objects
from qsosift.io.files import PathLike, temporary_file, temporary_space
from qsosift.io.storage import read_arrow, write_parquet

_SPOOLED_OBJECTS = 100
_COLUMNS = ("time", "mag", "mag_err")


def write_chunk(path: PathLike, curves: Sequence[RawCurve]) -> None:
    """Store curves as one row each, so that an object without epochs keeps its row."""
    offsets = pa.array(np.cumsum([0, *(len(curve.time) for curve in curves)]), pa.int64())
    columns = {
        "id": pa.array([curve.id for curve in curves], pa.string()),
        "problem": pa.array([curve.problem for curve in curves], pa.string()),
    }
    for name in _COLUMNS:
        values = np.concatenate([np.empty(0), *(getattr(curve, name) for curve in curves)])
        columns[name] = pa.LargeListArray.from_arrays(offsets, values)
    columns["band"] = pa.array([curve.band for curve in curves], pa.string())
    write_parquet(path, pa.table(columns))


def read_chunk(path: PathLike) -> list[RawCurve]:
    table = read_arrow(path)
    columns = []
    for name in _COLUMNS:
        lists = table[name].combine_chunks()
        values = lists.values.to_numpy(zero_copy_only=False)
        columns.append(np.split(values, lists.offsets.to_numpy()[1:-1]))
    ids, problems = table["id"].to_pylist(), table["problem"].to_pylist()
    bands = table["band"].to_pylist() if "band" in table.column_names else [""] * len(ids)
    rows = zip(ids, *columns, problems, bands, strict=False)
    # Copies, so that a curve which is kept does not keep its whole chunk alive.
    return [RawCurve(id_, t.copy(), m.copy(), e.copy(), *rest) for id_, t, m, e, *rest in rows]


def write_chunks(folder: PathLike, curves: Iterable[RawCurve], size: int) -> None:
    """Store a stream of curves as numbered chunk files in a folder."""
    for number, chunk in enumerate(chunked_objects(curves, size)):
        write_chunk(chunk_path(folder, number), chunk)


class ObjectStore:
    """Lists of curves in a temporary file, by the order in which they were added."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._edges = array("q", [0])

    def __len__(self) -> int:
        return len(self._edges) - 1

    def __getitem__(self, number: int) -> list[RawCurve]:
        self._file.seek(self._edges[number])
        packed = self._file.read(self._edges[number + 1] - self._edges[number])
        return [_unpacked(*curve) for curve in pickle.loads(packed)]

    def extend(self, objects: Iterable[list[RawCurve]]) -> None:
        """Before any is read."""
        for chunk in chunked(objects, _SPOOLED_OBJECTS):
            packed = [pickle.dumps(list(map(_packed, curves)), 5) for curves in chunk]
            for each in packed:
                self._edges.append(self._edges[-1] + len(each))
            with temporary_space():
                self._file.writelines(packed)
                self._file.flush()


def _packed(raw: RawCurve) -> tuple[Any, ...]:
    """As plain bytes, which pickle several times faster than arrays."""
    columns = [bytearray(np.asarray(x, float).data) for x in (raw.time, raw.mag, raw.mag_err)]
    return raw.id, columns, raw.problem, raw.band, raw.position, raw.fields


def _unpacked(name: str, columns: list[bytearray], *rest: Any) -> RawCurve:
    time, mag, mag_err = map(np.frombuffer, columns)
    return RawCurve(name, time, mag, mag_err, *rest)


@contextmanager
def spooled(curves: Iterable[RawCurve]) -> Iterator[Callable[[], Iterator[RawCurve]]]:
    """Keep a stream on disk, to go through it several times while parsing the input once."""
    with temporary_file() as file:
        store = ObjectStore(file)
        store.extend(by_object(curves))
        yield lambda: (raw for number in range(len(store)) for raw in store[number])


def chunk_path(folder: PathLike, number: int) -> Path:
    return Path(folder) / f"{number:06d}.parquet"


def read_chunks(paths: Iterable[PathLike]) -> Iterator[RawCurve]:
    for path in paths:
        yield from read_chunk(path)
