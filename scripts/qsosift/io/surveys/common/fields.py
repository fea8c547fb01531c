"""One batch of a table, as a layout's formulas and rules see it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats, Ints
from qsosift.io.formats.cells import CellReader, is_text
from qsosift.io.formats.table import Batch, Table
from qsosift.io.notices import Notices

# A column: in a survey's file, its name, and once that has been looked up, its position.
Column = str | int
_TRUE = {"true", "t", "yes", "y", "1", "1.0", "+1"}


class Fields:
    """Columns by position, each converted once. `dropped` collects the rows to void, by reason."""

    def __init__(
        self,
        table: Table,
        batch: Batch,
        cells: CellReader,
        notices: Notices,
        bands: tuple[Sequence[str], Ints],
        blanks: Collection[str] = (),
    ) -> None:
        self.table, self.batch, self.cells, self.notices = table, batch, cells, notices
        self.dropped: dict[str, Flags] = {}
        self._bands = bands  # their names, and each row's position among them
        self._blanks = pa.array(blanks, pa.string())
        self._numbers: dict[int, Floats] = {}

    def __len__(self) -> int:
        return len(self.batch.places)

    def load(self, columns: Sequence[int]) -> None:
        """Convert columns together, so that one can show the decimal mark of another."""
        batch = self.batch
        for column in (c for c in columns if len(self._blanks) and is_text(self.batch, c)):
            cells = batch.columns[column]
            cells = pc.if_else(pc.is_in(pc.utf8_trim_whitespace(cells), self._blanks), "", cells)
            batch = Batch(batch.columns | {column: cells}, batch.places)
        self._numbers |= self.cells.numbers(batch, columns)

    def numbers(self, column: Column | None) -> Floats:
        """NaN for missing values, and for a column that the table lacks."""
        if not isinstance(column, int):
            return np.full(len(self), np.nan)
        if column not in self._numbers:
            self.load([column])
        return self._numbers[column]

    def matches(self, column: Column, test: Callable[[str], bool]) -> Flags:
        """Whether each cell's text passes the test."""
        labels, positions = self.cells.labels(self.batch, int(column))
        return np.array([test(label) for label in labels.to_pylist()], dtype=bool)[positions]

    def by_band(self, values: Mapping[str, float]) -> Floats:
        names, positions = self._bands
        return np.array([values.get(name, np.nan) for name in names])[positions]

    def unit(self, column: Column | None) -> str:
        return self.table.unit(column) if isinstance(column, int) else ""

    def where(self, column: Column) -> str:
        return f"{self.table.name}, {self.table.describe(int(column))}"

    def drop(self, rows: Flags, reason: str) -> None:
        """`reason` completes the phrase "12 points ..."."""
        self.dropped[reason] = self.dropped.get(reason, False) | rows

    @contextmanager
    def only_dropping(self, among: Flags) -> Iterator[None]:
        """For a formula that applies to these rows alone."""
        before, self.dropped = self.dropped, {}
        yield
        found, self.dropped = self.dropped, before
        for reason, rows in found.items():
            self.drop(rows & among, reason)


def is_true(label: str) -> bool:
    return label.casefold() in _TRUE
