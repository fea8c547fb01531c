"""An external merge sort of rows by the number of their object."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qsosift.arrays import Flags, Floats, Ints
from qsosift.io.files import temporary_file, temporary_space

Codes = NDArray[np.int32]
_TYPES = (np.int32, np.float64, np.float64, np.float64, np.int64)  # of `Columns`


class Columns(NamedTuple):
    code: Codes  # of the object
    time: Floats
    mag: Floats
    mag_err: Floats
    label: Ints

    def take(self, rows: np.ndarray | slice) -> "Columns":
        return Columns._make(column[rows] for column in self)


class SortedRows:
    """Each run of rows is sorted by code and appended to a temporary file, unless it is the only
    one. Any range of codes is then one slice of each run. `files` closes the file."""

    def __init__(self, files: ExitStack) -> None:
        self.counts = np.zeros(0, np.int64)  # of rows, by code
        self._files = files
        self._held: list[Columns] = []
        self._file: IO[bytes] | None = None
        self._runs: list[tuple[int, int]] = []  # each one's place in the file, and length

    def add_run(self, pieces: list[Columns], codes: int, *, is_last: bool) -> None:
        """`codes` is their number so far. Empties `pieces`, to free its memory."""
        _sort(pieces)
        self.counts = np.pad(self.counts, (0, codes - len(self.counts)))
        for code in (rows.code for rows in pieces if len(rows.code)):
            bounds = np.arange(code[0], code[-1] + 2, dtype=np.int32)
            self.counts[code[0] : code[-1] + 1] += np.diff(code.searchsorted(bounds))
        if is_last and not self._file:
            self._held = [_joined(pieces)]
        elif pieces:
            self._write(pieces)
        pieces.clear()

    def parts(self, edges: Sequence[int], is_wanted: Flags) -> Iterator[Columns]:
        """Between each two codes, the rows in order of code; none unless that part `is_wanted`."""
        bounds = np.array(edges, np.int32)
        runs = (self._read(*run, np.int32) for run in self._runs)
        cuts = [code.searchsorted(bounds) for code in chain((x.code for x in self._held), runs)]
        for part, wanted in enumerate(is_wanted):
            pieces = [
                self._rows(number, *cut[part : part + 2].tolist())
                for number, cut in enumerate(cuts)
                if wanted and cut[part] < cut[part + 1]
            ]
            _sort(pieces)
            yield _joined(pieces)

    def _write(self, pieces: list[Columns]) -> None:
        self._file = self._file or self._files.enter_context(temporary_file())
        with temporary_space():
            self._runs.append((self._file.tell(), sum(len(rows.code) for rows in pieces)))
            for column in chain.from_iterable(zip(*pieces, strict=True)):
                self._file.write(np.ascontiguousarray(column).data)
            self._file.flush()

    def _rows(self, run: int, start: int, stop: int) -> Columns:
        if self._held:
            return self._held[run].take(slice(start, stop))
        (offset, length), columns = self._runs[run], []
        for kind in _TYPES:  # A run is stored column after column.
            size = np.dtype(kind).itemsize
            columns.append(self._read(offset + size * start, stop - start, kind))
            offset += size * length
        return Columns(*columns)

    def _read(self, offset: int, count: int, kind: type) -> np.ndarray:
        assert self._file
        self._file.seek(offset)
        return np.frombuffer(self._file.read(count * np.dtype(kind).itemsize), kind)


def _sort(pieces: list[Columns]) -> None:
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


def _joined(pieces: list[Columns]) -> Columns:
    """Empties `pieces`, to free its memory."""
    if len(pieces) == 1:
        return pieces.pop()
    empty = [np.empty(0, kind) for kind in _TYPES]
    rows = Columns(*map(np.concatenate, zip(empty, *pieces, strict=True)))
    pieces.clear()
    return rows
