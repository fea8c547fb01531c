"""Bringing each object's rows together, in bounded memory."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Floats, Ints
from qsosift.curves.bands import band_order
from qsosift.curves.raw import RawCurve
from qsosift.io.sorted_rows import Codes, Columns, SortedRows

# Rows held in memory at once, at 36 bytes each and about three times that while sorting.
ROW_BUDGET = 2_000_000
MAX_EPOCHS = 2_000_000

Position = tuple[float, float]  # RA and Dec, in degrees
_BAND_BITS = 21  # A row's label is the code of its field, shifted by these, and that of its band.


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

    Objects are numbered as they appear, and whenever the budget is full the rows are sorted by that
    code. Positions are sorted apart, so that rows which came in order stay in it.
    """

    def __init__(self) -> None:
        self._ids = pa.array([], pa.large_string())
        self._problems: dict[str, str] = {}
        self._bands: dict[str, int] = {}
        self._has_fields = False
        self._files = ExitStack()
        self._rows, self._positions = SortedRows(self._files), SortedRows(self._files)
        # The rows and the positions that wait, whose codes are places among the waiting ids.
        self._pending: tuple[list[Columns], list[Columns]] = [], []
        self._pending_ids: list[pa.Array] = []
        self._pending_rows = self._pending_id_count = 0

    def add(self, rows: Rows) -> None:
        placed = len(rows.positions.owner) if rows.positions else 0
        size = max(len(rows.owner) + placed, len(rows.ids))
        if self._pending_rows + size > ROW_BUDGET:
            self._sort_pending()
        codes = np.array([self._bands.setdefault(band, len(self._bands)) for band in rows.bands])
        label = np.broadcast_to(codes[rows.band if len(codes) > 1 else 0], len(rows.owner))
        if rows.fields is not None:
            label, self._has_fields = label | rows.fields << _BAND_BITS, True
        first = self._pending_id_count
        self._pending[0].append(_columns(first + rows.owner, rows.values, label))
        if rows.positions and placed:
            owner, values = rows.positions
            self._pending[1].append(_columns(first + owner, values, np.zeros(placed, np.int64)))
        self._pending_ids.append(rows.ids)
        self._pending_rows += size
        self._pending_id_count += len(rows.ids)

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
        self._sort_pending(is_last=True)
        edges = _part_edges(self._rows.counts + self._positions.counts)
        is_wanted = self._rows.counts[edges[:-1]] <= MAX_EPOCHS
        stores = (store.parts(edges, is_wanted) for store in (self._rows, self._positions))
        for (first, last), rows, placed in zip(pairwise(edges), *stores, strict=True):
            parts, positions = self._parts(rows, by_band), _positions(placed)
            names, epochs = (
                self._ids[first:last].to_pylist(),
                self._rows.counts[first:last].tolist(),
            )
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

    def _parts(self, rows: Columns, by_band: bool) -> dict[int, list[tuple[Any, ...]]]:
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

    def _sort_pending(self, *, is_last: bool = False) -> None:
        ids = pa.chunked_array(self._pending_ids, pa.string()).cast(self._ids.type)
        of_id = self._codes_of(ids.combine_chunks())
        self._pending_ids, self._pending_rows, self._pending_id_count = [], 0, 0
        for pieces, store in zip(self._pending, (self._rows, self._positions), strict=True):
            pieces[:] = [rows._replace(code=of_id[rows.code]) for rows in pieces]
            store.add_run(pieces, len(self._ids), is_last=is_last)


def _columns(owner: Ints, values: Floats, label: Ints) -> Columns:
    time, mag, mag_err = np.ascontiguousarray(values.T, float)
    return Columns(owner.astype(np.int32), time, mag, mag_err, label)


def _positions(rows: Columns) -> dict[int, Position]:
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


def _part_edges(epochs: Ints) -> list[int]:
    """Codes that cut the objects into parts small enough for the allocator to reuse their memory.
    A larger object stands alone."""
    before = np.concatenate([[0], np.cumsum(epochs)])
    edges = [0]
    while edges[-1] < len(epochs):
        fitting = np.searchsorted(before, before[edges[-1]] + ROW_BUDGET // 8, side="right") - 1
        edges.append(max(int(fitting), edges[-1] + 1))
    return edges
