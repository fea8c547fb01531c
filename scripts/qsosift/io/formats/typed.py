"""Tables with typed columns, in which a row may hold arrays, or a nested table."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa

from qsosift.arrays import Ints
from qsosift.errors import InputError
from qsosift.io.formats.nested_columns import LIST_TYPES, list_lengths, unnest
from qsosift.io.formats.nesting import Nesting
from qsosift.io.formats.table import Batch, NestedOrigin, Table

BATCH_VALUES = 125_000

_BATCH_CURVES = 1000
_TEXT_TYPES = (pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary())


class TypedTable(Table):
    """The columns of one nested table stand beside the others, as if they held arrays."""

    def __init__(
        self, name: str, schema: pa.Schema, units: Mapping[str, str], nesting: Nesting | None
    ) -> None:
        self.schema = schema
        unnested = unnest(name, schema, nesting)
        self._columns = columns = unnested.columns
        declared = [
            units.get(column.name) or (column.field.metadata or {}).get(b"unit", b"").decode()
            for column in columns
        ]
        super().__init__(name, [column.name for column in columns], declared)
        scalars = frozenset(c for c, column in enumerate(columns) if not column.depth)
        self.outer = scalars if len(scalars) < len(columns) else frozenset()
        depths = {c: column.depth for c, column in enumerate(columns) if not column.children}
        is_nested_twice = list(depths.values()).count(2) > 1
        self.nested = NestedOrigin(
            unnested.picked,
            unnested.detections,
            containers=frozenset(map(columns.index, unnested.containers)),
            middle=frozenset(c for c, depth in depths.items() if depth == 1 and is_nested_twice),
        )

    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        columns = {position: self._columns[position] for position in wanted}
        sources = set().union(*(column.sources for column in columns.values()))
        has_arrays = any(column.depth for column in columns.values())
        row = 1
        for part in self._parts(sources, _BATCH_CURVES if has_arrays else BATCH_VALUES):
            if count := len(next(iter(part.values()))):
                cells = {position: column.cells(part) for position, column in columns.items()}
                yield typed_batch(self.name, cells, range(row, row + count))
            row += count

    def may_hold_labels(self, column: int) -> bool:
        kind = self._columns[column].item_type
        kind = getattr(kind, "value_type", kind)
        return pa.types.is_integer(kind) or kind in (pa.bool_(), pa.string(), *_TEXT_TYPES)

    @abstractmethod
    def _parts(
        self, sources: Collection[tuple[int, str]], size: int
    ) -> Iterator[Mapping[int, pa.Array]]:
        """Up to `size` rows at a time of the fields in `sources`, by position in the schema."""


class MemoryTable(TypedTable):
    def __init__(
        self,
        name: str,
        content: pa.Table,
        units: Mapping[str, str] | None = None,
        nesting: Nesting | None = None,
    ) -> None:
        super().__init__(name, content.schema, units or {}, nesting)
        self._content = content

    def _parts(
        self, sources: Collection[tuple[int, str]], size: int
    ) -> Iterator[Mapping[int, pa.Array]]:
        for start in range(0, len(self._content), size):
            part = self._content.slice(start, size)
            yield {position: part[position].combine_chunks() for position in dict(sources)}


def arrow_column(values: Sequence[object]) -> pa.Array:
    """Cells of one type as that type, and cells of several as text."""
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        texts = (None if cell is None or cell != cell else str(cell) for cell in values)
        return pa.array([t and t.encode(errors="backslashreplace") for t in texts], pa.string())


def typed_batch(name: str, columns: dict[int, pa.Array], places: Sequence[int] | Ints) -> Batch:
    """A batch with one kind of text, in which a row of arrays is spread over many rows."""
    lists = {key: cells for key, cells in columns.items() if isinstance(cells.type, LIST_TYPES)}
    if not lists:
        return Batch({key: _plain(cells) for key, cells in columns.items()}, places)
    lengths, *others = map(list_lengths, lists.values())
    if others and (uneven := (np.array(others) != lengths).any(axis=0)).any():
        raise InputError(f"{name}, row {places[uneven.argmax()]}: its arrays differ in length")
    spread = {key: _plain(cells.flatten()) for key, cells in lists.items()}
    if not lengths.all():  # An empty array leaves a blank row, so that its object is not lost.
        is_filled = (lengths > 0).repeat(lengths := np.maximum(lengths, 1))
        items = pa.array(np.cumsum(is_filled) - 1, mask=~is_filled)
        spread = {key: cells.take(items) for key, cells in spread.items()}
    rows = np.arange(len(lengths)).repeat(lengths)
    unspread = {key: _plain(cells) for key, cells in columns.items() if key not in lists}
    spread |= {key: cells.take(rows) for key, cells in unspread.items()}
    spread, places = {key: spread[key] for key in columns}, np.asarray(places).repeat(lengths)
    if any(isinstance(cells.type, LIST_TYPES) for cells in spread.values()):
        return typed_batch(name, spread, places)
    return Batch(spread, places, unspread, lengths)


def _plain(cells: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    is_text = cells.type in _TEXT_TYPES or pa.types.is_null(cells.type)
    return cells.cast(pa.string()) if is_text else cells
