"""Tables seen otherwise than their file stores them."""

from collections.abc import Iterator, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from qsosift.io.formats.table import Batch, Table, column_key
from qsosift.io.formats.typed import typed_batch


class View(Table):
    """A table with further columns after its own."""

    def __init__(self, table: Table, added: Sequence[str] = ()) -> None:
        units = [*map(table.unit, range(len(table.columns))), *[""] * len(added)]
        sample = [[*row, *[""] * len(added)] for row in table.sample]
        super().__init__(table.name, [*table.columns, *added], units, sample)
        self.is_text, self.header, self.outer = table.is_text, table.header, table.outer
        self.nested, self.remarks = table.nested, table.remarks
        self._table = table

    def may_hold_labels(self, column: int) -> bool:
        return column >= len(self._table.columns) or self._table.may_hold_labels(column)

    def _own(self, wanted: Sequence[int]) -> list[int]:
        return [column for column in wanted if column < len(self._table.columns)] or [0]


class WithConstants(View):
    """Columns of one value each, such as those that key=value folders stand for."""

    def __init__(self, table: Table, constants: Mapping[str, str]) -> None:
        added = {k: v for k, v in constants.items() if column_key(k) not in table.keys}
        super().__init__(table, list(added))
        self.constants = dict(enumerate(added.values(), len(table.columns)))

    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        for batch in self._table.batches(self._own(wanted)):
            added = {c: pa.repeat(text, len(batch.places)) for c, text in self.constants.items()}
            yield Batch(batch.columns | added, batch.places)


class WithArrays(View):
    """A text table in which cells such as "[1.5, 2.5]" are arrays."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._arrays = bracketed_columns(table)
        self.outer = frozenset(range(len(table.columns))) - self._arrays

    def may_hold_labels(self, column: int) -> bool:
        return column in self.outer and super().may_hold_labels(column)

    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        for batch in self._table.batches(wanted):
            columns = {
                column: _split(cells) if column in self._arrays else cells
                for column, cells in batch.columns.items()
            }
            yield typed_batch(self.name, columns, batch.places)


def bracketed_columns(table: Table) -> frozenset[int]:
    return frozenset(
        column
        for row in table.sample
        for column, cell in enumerate(row)
        if cell.startswith("[") and cell.endswith("]")
    )


def _split(cells: pa.Array) -> pa.Array:
    inside = pc.utf8_trim(pc.replace_substring_regex(cells, "['\"]", ""), "[] \n")
    return pc.split_pattern_regex(inside, r"\s*,\s*|\s+")
