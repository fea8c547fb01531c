"""Bringing each object's rows together, in bounded memory, by an external merge sort."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from qsosift.arrays import Floats, Ints
from qsosift.curves.bands import band_order
from qsosift.curves.raw import RawCurve
from qsosift.io.files import temporary_file, temporary_space

# Rows held in memory at once, at 36 bytes each and about three times that while sorting.
ROW_BUDGET = 2_000_000
MAX_EPOCHS = 2_000_000

Codes = NDArray[np.int32]
Position = tuple[float, float]  # RA and Dec, in degrees
_BAND_BITS = 21
_POSITION = -1  # the label of a row that holds one of `Positions.values` instead
_TYPES = (np.int32, np.float64, np.float64, np.float64, np.int64)  # of `_Columns`


class _Columns(NamedTuple):
    code: Codes  # of the object
    time: Floats
    mag: Floats
    mag_err: Floats
    label: Ints  # the field's code, shifted by _BAND_BITS, and the band's

    def take(self, rows: np.ndarray | slice) -> "_Columns":
        return _Columns._make(column[rows] for column in self)


class Positions(NamedTuple):
    """`values` has the shape (n, 3): RA and Dec in degrees, and how many rows give them."""

    owner: Ints
    values: Floats


@dataclass(frozen=True)
class Rows:
    """Photometry of shape (n, 3): time, mag, mag_err. `owner` holds n positions in `ids`,
    and `band` one or n positions in `bands`."""

    ids: pa.Array
    owner: Ints
    values: Floats
    bands: Sequence[str] = ("",)
    band: Ints | int = 0
    fields: Ints | None = None  # as `RawCurve.fields`
    positions: Positions | None = None

    @classmethod
    def of(cls, curve: RawCurve) -> "Rows":
        values = np.column_stack([curve.time, curve.mag, curve.mag_err])
        return cls(pa.array([curve.id]), np.zeros(len(values), np.int64), values, [curve.band])


class Grouper:
    """Takes rows in any order, and gives whole objects in order of first appearance.

    Objects are numbered as they appear. Whenever the budget is full, the rows are sorted by that
    code and appended to a temporary file as one run. Any range of objects is then one slice of
    each run.
    """

    def __init__(self) -> None:
        self._ids = pa.array([], pa.large_string())
        self._problems: dict[str, str] = {}
        self._bands: dict[str, int] = {}
        self._epochs = np.zeros(0, np.int64)
        self._pending: list[tuple[pa.Array, _Columns]] = []  # with codes among their own ids
        self._pending_rows = 0
        self._has_fields = self._has_positions = False
        self._spill: IO[bytes] | None = None
        self._files = ExitStack()
        self._runs: list[tuple[int, int]] = []

    def add(self, rows: Rows) -> None:
        placed = len(rows.positions.owner) if rows.positions else 0
        size = max(len(rows.owner) + placed, len(rows.ids))
        if self._pending_rows + size > ROW_BUDGET:
            self._spill_pending()
        codes = np.array([self._bands.setdefault(band, len(self._bands)) for band in rows.bands])
        label = np.broadcast_to(codes[rows.band if len(codes) > 1 else 0], len(rows.owner))
        if rows.fields is not None:
            label, self._has_fields = label | rows.fields << _BAND_BITS, True
        self._pending.append((rows.ids, _columns(rows.owner, rows.values, label)))
        if rows.positions and placed:
            self._pending.append((rows.ids, _columns(*rows.positions, np.full(placed, _POSITION))))
            self._has_positions = True
        self._pending_rows += size

    def add_problem(self, id_: str, problem: str) -> None:
        """The object keeps its place, and comes out without rows."""
        self.add(Rows.of(RawCurve(id_)))
        self._problems[id_] = problem

    def rename_bands(self, names: Mapping[str, str]) -> None:
        """After the last rows were added. The new names must differ from each other."""
        self._bands = {names.get(band, band): code for band, code in self._bands.items()}

    def curves(self) -> Iterator[RawCurve]:
        """Each object's rows as one curve."""
        return chain.from_iterable(self.objects(by_band=False))

    def objects(self, *, by_band: bool) -> Iterator[list[RawCurve]]:
        """Each object's curves, from blue to red. Unless `by_band`, all its rows are one curve."""
        for first, last, rows in self._sorted_parts():
            positions: dict[int, Position] = {}
            if self._has_positions:
                is_position = rows.label == _POSITION
                positions, rows = _positions(rows.take(is_position)), rows.take(~is_position)
            parts = self._parts(rows, by_band)
            names, epochs = self._ids[first:last].to_pylist(), self._epochs[first:last].tolist()
            for code, (id_, count) in enumerate(zip(names, epochs, strict=True), first):
                if id_ in self._problems or count > MAX_EPOCHS:
                    yield [RawCurve(id_, problem=self._problems.get(id_, "too_many_epochs"))]
                else:
                    own, position = parts.pop(code, None), positions.get(code)
                    yield [
                        RawCurve(id_, time, mag, mag_err, "", band, position, fields)
                        for band, time, mag, mag_err, fields in own or ()
                    ] or [RawCurve(id_, position=position)]

    def close(self) -> None:
        self._files.close()

    def _parts(self, rows: _Columns, by_band: bool) -> dict[int, list[tuple[Any, ...]]]:
        """By object, each curve's band, time, mag, mag_err and fields.

        They are copies, so that a curve which is kept does not keep all these rows alive.
        """
        parts: dict[int, list[tuple[Any, ...]]] = {}
        if not len(rows.code):
            return parts
        bands = sorted(self._bands, key=band_order if by_band else None)
        rank = np.zeros(max(self._bands.values()) + 1, np.int64)
        rank[[self._bands[band] for band in bands]] = range(len(bands))
        band = rank[rows.label & (2**_BAND_BITS - 1)]
        curve = rows.code
        if by_band:
            curve = (rows.code - rows.code[0]) * np.int64(len(bands)) + band
            if (curve[1:] < curve[:-1]).any():
                order = curve.argsort(kind="stable")
                rows, band, curve = rows.take(order), band[order], curve[order]
        starts = np.flatnonzero(np.append(True, curve[1:] != curve[:-1]))
        for code, place, (start, stop) in zip(
            rows.code[starts].tolist(),
            np.maximum.reduceat(band, starts).tolist(),
            pairwise([*starts.tolist(), len(curve)]),
            strict=True,
        ):
            own = slice(start, stop)
            values = rows.time[own].copy(), rows.mag[own].copy(), rows.mag_err[own].copy()
            fields = rows.label[own] >> _BAND_BITS if self._has_fields else None
            parts.setdefault(code, []).append((bands[place], *values, fields))
        return parts

    def _codes_of(self, ids: pa.Array) -> Codes:
        """Look the ids up, giving new ones the next codes. A dict would be several times slower."""
        encoded = ids.dictionary_encode()
        distinct = encoded.dictionary
        position_of_known = pc.index_in(self._ids, value_set=distinct).fill_null(-1).to_numpy()
        recurring = np.flatnonzero(position_of_known >= 0)
        codes = np.full(len(distinct), -1, np.int32)
        codes[position_of_known[recurring]] = recurring
        new = np.flatnonzero(codes < 0)
        codes[new] = len(self._ids) + np.arange(len(new))
        self._ids = pa.concat_arrays([self._ids, distinct.take(new)])
        return codes[encoded.indices.to_numpy()]

    def _take_pending(self) -> list[_Columns]:
        """The waiting rows in order of code."""
        ids = [ids for ids, _ in self._pending]
        of_id = self._codes_of(
            pa.chunked_array(ids, pa.string()).cast(self._ids.type).combine_chunks()
        )
        starts = np.cumsum([0, *map(len, ids)])
        pieces = [
            rows._replace(code=of_id[start:][rows.code])
            for start, (_, rows) in zip(starts, self._pending, strict=False)
        ]
        self._pending, self._pending_rows = [], 0
        _sort(pieces)
        self._epochs = np.pad(self._epochs, (0, len(self._ids) - len(self._epochs)))
        for code in (rows.code for rows in pieces if len(rows.code)):
            codes = np.arange(code[0], code[-1] + 2, dtype=np.int32)
            self._epochs[code[0] : code[-1] + 1] += np.diff(code.searchsorted(codes))
        return pieces

    def _spill_pending(self) -> None:
        pieces = self._take_pending()
        self._spill = self._spill or self._files.enter_context(temporary_file())
        with temporary_space():
            self._runs.append((self._spill.tell(), sum(len(rows.code) for rows in pieces)))
            for column in chain.from_iterable(zip(*pieces, strict=True)):
                self._spill.write(np.ascontiguousarray(column).data)
            self._spill.flush()

    def _sorted_parts(self) -> Iterator[tuple[int, int, _Columns]]:
        """Ranges of codes, each with its rows in order of code."""
        if not self._spill:
            rows = _joined(self._take_pending())
            for first, last in pairwise(_part_edges(self._epochs)):
                start, stop = rows.code.searchsorted(np.array([first, last], np.int32))
                yield first, last, rows.take(slice(start, stop))
            return
        self._spill_pending()
        edges = _part_edges(self._epochs)
        cuts = [self._read(*run, np.int32).searchsorted(edges).tolist() for run in self._runs]
        for part, (first, last) in enumerate(pairwise(edges)):
            pieces = [
                self._read_rows(*run, cut[part], cut[part + 1])
                for run, cut in zip(self._runs, cuts, strict=True)
                if cut[part] < cut[part + 1] and self._epochs[first] <= MAX_EPOCHS
            ]
            _sort(pieces)
            yield first, last, _joined(pieces)

    def _read_rows(self, offset: int, length: int, start: int, stop: int) -> _Columns:
        """Of a run, which is stored column after column."""
        columns = []
        for kind in _TYPES:
            size = np.dtype(kind).itemsize
            columns.append(self._read(offset + size * start, stop - start, kind))
            offset += size * length
        return _Columns(*columns)

    def _read(self, offset: int, count: int, kind: type) -> np.ndarray:
        assert self._spill
        self._spill.seek(offset)
        return np.frombuffer(self._spill.read(count * np.dtype(kind).itemsize), kind)


def _columns(owner: Ints, values: Floats, label: Ints) -> _Columns:
    time, mag, mag_err = np.ascontiguousarray(values.T, float)
    return _Columns(owner.astype(np.int32), time, mag, mag_err, label)


def _positions(rows: _Columns) -> dict[int, Position]:
    """By object, from rows in order of code that hold `Positions.values`."""
    _, ra, dec, counts, _ = rows
    codes, starts, sizes = np.unique(rows.code, return_index=True, return_counts=True)
    places = list(zip(ra[starts].tolist(), dec[starts].tolist(), strict=True))
    for number in np.flatnonzero(sizes > 1):
        own = slice(starts[number], starts[number] + sizes[number])
        places[number] = _median_position(ra[own], dec[own], counts[own])
    return dict(zip(codes.tolist(), places, strict=True))


def _median_position(ra: Floats, dec: Floats, rows: Floats) -> Position:
    """Of values that occur, so that neither the order of the rows nor RA 0 can matter."""
    ra, dec = (np.sort(angle.repeat(rows.astype(np.int64))) for angle in (ra, dec))
    middle = len(ra) // 2
    east_of_zero = ra.searchsorted(180) if ra[-1] - ra[0] > 180 else 0
    return float(ra[(middle + east_of_zero) % len(ra)]), float(dec[middle])


def _sort(pieces: list[_Columns]) -> None:
    """Put the rows in order of code, and otherwise as they came.

    Rows that are in order already stay in their pieces, which spares a copy.
    """
    codes = np.concatenate([np.empty(0, np.int32), *(rows.code for rows in pieces)])
    if (codes[1:] < codes[:-1]).any():
        # Sorting code and row number as one integer is stable, and much faster than argsort.
        keys = codes.astype(np.int64) << 32 | np.arange(len(codes))
        keys.sort()
        keys &= 0xFFFFFFFF
        pieces[:] = [_joined(pieces).take(keys)]


def _joined(pieces: list[_Columns]) -> _Columns:
    """Empties `pieces`, to free its memory."""
    if len(pieces) == 1:
        return pieces.pop()
    empty = [np.empty(0, kind) for kind in _TYPES]
    rows = _Columns(*map(np.concatenate, zip(empty, *pieces, strict=True)))
    pieces.clear()
    return rows


def _part_edges(epochs: Ints) -> list[int]:
    """Codes that cut the objects into parts small enough for the allocator to reuse their memory.
    A larger object stands alone."""
    before = np.concatenate([[0], np.cumsum(epochs)])
    edges = [0]
    while edges[-1] < len(epochs):
        fitting = np.searchsorted(before, before[edges[-1]] + ROW_BUDGET // 8, side="right") - 1
        edges.append(max(int(fitting), edges[-1] + 1))
    return edges
