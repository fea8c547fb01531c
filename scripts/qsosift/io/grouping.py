"""Bringing each object's rows together, in bounded memory, by an external merge sort."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import pairwise
from typing import IO, NamedTuple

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
_WIDTH = 4  # time, mag, mag_err and a code: the field's, shifted by _BAND_BITS, and the band's
_BAND_BITS = 21
_POSITION = -1  # the code of a row that holds one of `Positions.values` instead
_ROW_BYTES = _WIDTH * 8
_NO_ROWS = np.empty(0, np.int32), np.empty((0, _WIDTH))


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
        self._pending: list[Rows] = []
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
        band = np.broadcast_to(codes[rows.band], len(rows.owner))
        if rows.fields is not None:
            band, self._has_fields = band | rows.fields << _BAND_BITS, True
        self._pending.append(Rows(rows.ids, rows.owner, np.column_stack([rows.values, band])))
        if rows.positions and placed:
            values = np.column_stack([rows.positions.values, np.full(placed, _POSITION)])
            self._pending.append(Rows(rows.ids, rows.positions.owner, values))
            self._has_positions = True
        self._pending_rows += size

    def add_problem(self, id_: str, problem: str) -> None:
        """The object keeps its place, and comes out without rows."""
        self.add(Rows.of(RawCurve(id_)))
        self._problems[id_] = problem

    def rename_bands(self, names: Mapping[str, str]) -> None:
        """After the last rows were added. The new names must differ from each other."""
        self._bands = {names.get(band, band): code for band, code in self._bands.items()}

    def curves(self, *, by_band: bool = False) -> Iterator[RawCurve]:
        """Unless `by_band`, all of an object's rows are one curve."""
        bands = list(self._bands)
        for first, last, values in self._sorted_parts():
            ids = self._ids[first:last].to_pylist()
            ends = np.cumsum(self._epochs[first:last]).tolist()
            for id_, (start, end) in zip(ids, pairwise([0, *ends]), strict=True):
                if id_ in self._problems:
                    yield RawCurve(id_, problem=self._problems[id_])
                elif end - start > MAX_EPOCHS:
                    yield RawCurve(id_, problem="too_many_epochs")
                else:
                    yield from self._curves(id_, values[start:end].T, bands, by_band)

    def close(self) -> None:
        self._files.close()

    def _curves(
        self, id_: str, columns: Floats, bands: list[str], by_band: bool
    ) -> Iterator[RawCurve]:
        """Copies, so that a curve which is kept does not keep its whole part alive."""
        position = fields = None
        if self._has_positions:
            is_position = columns[3] == _POSITION
            position = _median_position(*columns[:3].compress(is_position, axis=1))
            columns = columns.compress(~is_position, axis=1)
        codes = columns[3].astype(np.int64)
        if self._has_fields:
            codes, fields = codes & (2**_BAND_BITS - 1), codes >> _BAND_BITS
        present = np.bincount(codes).nonzero()[0].tolist()
        if not by_band or len(present) < 2:
            time, mag, mag_err = columns[:3].copy()
            band = max((bands[code] for code in present), default="")
            yield RawCurve(id_, time, mag, mag_err, "", band, position, fields)
            return
        for code in sorted(present, key=lambda code: band_order(bands[code])):
            rows = codes == code
            time, mag, mag_err = columns[:3].compress(rows, axis=1)
            own = None if fields is None else fields[rows]
            yield RawCurve(id_, time, mag, mag_err, "", bands[code], position, own)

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

    def _take_pending(self) -> tuple[Codes, list[Floats]]:
        """The waiting rows in order of code."""
        ids = [rows.ids for rows in self._pending]
        of_id = self._codes_of(
            pa.chunked_array(ids, pa.string()).cast(self._ids.type).combine_chunks()
        )
        starts = np.cumsum([0, *map(len, ids)])
        parts = [
            (of_id[start + rows.owner], rows.values)
            for start, rows in zip(starts, self._pending, strict=False)
        ]
        self._pending, self._pending_rows = [], 0
        codes, values = _merge(parts)
        epochs = np.bincount(codes, minlength=len(self._ids))
        epochs[: len(self._epochs)] += self._epochs
        self._epochs = epochs
        return codes, values

    def _spill_pending(self) -> None:
        codes, values = self._take_pending()
        self._spill = self._spill or self._files.enter_context(temporary_file())
        with temporary_space():
            self._runs.append((self._spill.tell(), len(codes)))
            self._spill.writelines([codes.data, *(piece.data for piece in values)])
            self._spill.flush()

    def _sorted_parts(self) -> Iterator[tuple[int, int, Floats]]:
        """Ranges of codes, each with its rows in order of code."""
        if not self._spill:
            _, values = self._take_pending()
            yield 0, len(self._ids), _joined(values)
            return
        self._spill_pending()
        edges = _part_edges(self._epochs)
        cuts = [np.searchsorted(self._read(*run, np.int32), edges) for run in self._runs]
        for part, (first, last) in enumerate(pairwise(edges)):
            slices = []
            if self._epochs[first] <= MAX_EPOCHS:
                for (offset, length), cut in zip(self._runs, cuts, strict=True):
                    start, count = int(cut[part]), int(cut[part + 1] - cut[part])
                    codes = self._read(offset + 4 * start, count, np.int32)
                    at = offset + 4 * length + _ROW_BYTES * start
                    slices.append(
                        (codes, self._read(at, _WIDTH * count, np.float64).reshape(-1, _WIDTH))
                    )
            yield first, last, _joined(_merge(slices)[1])

    def _read(self, offset: int, count: int, kind: type) -> np.ndarray:
        assert self._spill
        self._spill.seek(offset)
        return np.frombuffer(self._spill.read(count * np.dtype(kind).itemsize), kind)


def _median_position(ra: Floats, dec: Floats, rows: Floats) -> tuple[float, float] | None:
    """Of values that occur, so that neither the order of the rows nor RA 0 can matter."""
    if len(ra) < 2:
        return (float(ra[0]), float(dec[0])) if len(ra) else None
    ra, dec = (np.sort(angle.repeat(rows.astype(np.int64))) for angle in (ra, dec))
    middle = len(ra) // 2
    east_of_zero = ra.searchsorted(180) if ra[-1] - ra[0] > 180 else 0
    return float(ra[(middle + east_of_zero) % len(ra)]), float(dec[middle])


def _merge(parts: list[tuple[Codes, Floats]]) -> tuple[Codes, list[Floats]]:
    """The rows in order of code, otherwise as they came. Empties `parts`, to free its memory.

    Rows that are in order already stay in their pieces, which spares a copy.
    """
    parts[:] = [part for part in parts if len(part[0])] or [_NO_ROWS]
    codes, pieces = np.concatenate([codes for codes, _ in parts]), [values for _, values in parts]
    parts.clear()
    if (codes[1:] >= codes[:-1]).all():
        return codes, pieces
    values = _joined(pieces)
    # Sorting code and row number as one integer is stable, and much faster than argsort.
    keys = codes.astype(np.int64) << 32 | np.arange(len(codes))
    keys.sort()
    return (keys >> 32).astype(np.int32), [values.take(keys & 0xFFFFFFFF, axis=0)]


def _joined(pieces: list[Floats]) -> Floats:
    """Empties `pieces`, to free its memory."""
    values = np.concatenate(pieces) if pieces[1:] else pieces[0]
    pieces.clear()
    return values


def _part_edges(epochs: Ints) -> list[int]:
    """Codes that cut the objects into parts small enough for the allocator to reuse their memory.
    A larger object stands alone."""
    before = np.concatenate([[0], np.cumsum(epochs)])
    edges = [0]
    while edges[-1] < len(epochs):
        fitting = np.searchsorted(before, before[edges[-1]] + ROW_BUDGET // 8, side="right") - 1
        edges.append(max(int(fitting), edges[-1] + 1))
    return edges
