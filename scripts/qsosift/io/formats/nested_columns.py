"""The columns of a nested table, seen as if they stood beside those that enclose it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.io.formats.nesting import Nesting, is_history_of
from qsosift.io.formats.table import column_key

LIST_TYPES = (pa.ListType, pa.LargeListType, pa.FixedSizeListType)
_FEWEST_SHARED = 3  # columns, for an alert's own values to be a record of its history


@dataclass(frozen=True)
class NestedColumn:
    """A field at any depth of a schema."""

    field: pa.Field
    position: int  # in the schema, of the field that it is or lies in
    path: tuple[str, ...] = ()  # the names from there down
    lists_above: int = 0

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def key(self) -> str:
        return column_key(self.name)

    @property
    def depth(self) -> int:
        """How many levels of lists a row has of it."""
        return self.lists_above + _unwrapped(self.field.type)[1]

    @property
    def item_type(self) -> pa.DataType:
        return _unwrapped(self.field.type)[0]

    @property
    def children(self) -> list["NestedColumn"]:
        """The columns of a struct of lists, or of a list of structs."""
        fields = self.item_type if pa.types.is_struct(self.item_type) else ()
        return [NestedColumn(f, self.position, (*self.path, f.name), self.depth) for f in fields]

    @property
    def sources(self) -> set[tuple[int, str]]:
        """The schema's fields to load, each with the one child that is needed or ""."""
        return {(self.position, "".join(self.path[:1]))}

    def cells(self, part: Mapping[int, pa.Array]) -> pa.Array:
        cells = part[self.position]
        for name in self.path:
            cells = _child(cells, name)
        return cells


@dataclass(frozen=True, kw_only=True)
class WithNewest(NestedColumn):
    """A column of an alert's history, with the alert's own value added to each list."""

    earlier: NestedColumn | None
    newest: NestedColumn | None
    lengths: NestedColumn  # any column of the history

    @property
    def depth(self) -> int:
        return 1

    @property
    def sources(self) -> set[tuple[int, str]]:
        columns = filter(None, (self.earlier or self.lengths, self.newest))
        return set().union(*(column.sources for column in columns))

    def cells(self, part: Mapping[int, pa.Array]) -> pa.Array:
        lists = (self.earlier or self.lengths).cells(part)
        ends = np.cumsum(list_lengths(lists) + 1)
        earlier = lists.flatten() if self.earlier else pa.nulls(ends[-1] - len(ends))
        newest = self.newest.cells(part) if self.newest else pa.nulls(len(ends))
        is_newest = np.zeros(ends[-1], bool)
        is_newest[ends - 1] = True
        order = np.where(is_newest, len(earlier) + is_newest.cumsum(), (~is_newest).cumsum()) - 1
        return pa.LargeListArray.from_arrays(
            np.append(0, ends), _joined(earlier, newest).take(order)
        )


@dataclass(frozen=True)
class Unnested:
    columns: list[NestedColumn]
    containers: Sequence[NestedColumn] = ()  # of those, the ones whose content stands in others
    picked: str = ""
    detections: str = ""  # the table that `picked` was preferred to


def unnest(file: str, schema: pa.Schema, nesting: Nesting | None) -> Unnested:
    """The schema's columns, with the nested table that `nesting` picks replaced by its own."""
    top = [NestedColumn(field, position) for position, field in enumerate(schema)]
    if nesting is None:
        return Unnested(top)
    chains = {".".join(c.name for c in chain): chain for chain in _tables(top, nesting)}
    tables = {name: [c.name for c in chain[-1].children] for name, chain in chains.items()}
    picked = nesting.pick(file, tables)
    if picked is None:
        return Unnested(top)
    *parents, table = chains[picked]
    outer = [column for column in top if column != chains[picked][0]]
    for parent in parents:
        outer += _renamed_ids(parent, outer)
    beside = parents[0].children if parents else top
    inner, newest = _with_newest(table, beside)
    # Of two columns that are called alike, the outer is the object's id, the inner all else.
    outer_ids = {column.key for column in outer if column.key.endswith("id")}
    outer_ids -= {column.key for column in newest}
    inner = [column for column in inner if column.key not in outer_ids]
    inner_keys = {column.key for column in inner}
    outer = [column for column in outer if column.key not in inner_keys]
    containers = [column for column in outer if column == table or column in newest]
    return Unnested([*outer, *inner], containers, picked, nesting.detections_beside(picked, tables))


def list_lengths(cells: pa.Array) -> np.ndarray:
    return pc.list_value_length(cells).fill_null(0).to_numpy()


def _tables(top: list[NestedColumn], nesting: Nesting) -> Iterator[tuple[NestedColumn, ...]]:
    """Each nested table, after the one that it lies in, as a crossmatch leaves them."""
    for column in top:
        chains: list[tuple[NestedColumn, ...]] = [(column,)] if column.children else []
        depth = min((child.depth for child in column.children), default=0)
        deeper = {
            child.name: [inner.name for inner in child.children]
            for child in column.children
            if any(inner.depth > depth for inner in child.children)
        }
        if names := nesting.of_interest(deeper):
            chains = [(column, child) for child in column.children if child.name in names]
        yield from (chain for chain in chains if not _is_newest(chain[-1], top))


def _is_newest(column: NestedColumn, beside: list[NestedColumn]) -> bool:
    return any(is_history_of(column.name, other.name) and other.children for other in beside)


def _renamed_ids(parent: NestedColumn, outer: list[NestedColumn]) -> list[NestedColumn]:
    """The parent's columns. One that is called like an outer column takes the parent's name too."""
    taken = {column.key for column in outer}
    return [
        replace(c, field=c.field.with_name(f"{parent.name}.{c.name}")) if c.key in taken else c
        for c in parent.children
    ]


def _with_newest(
    table: NestedColumn, beside: list[NestedColumn]
) -> tuple[list[NestedColumn], list[NestedColumn]]:
    """The table's columns, and those beside it that hold its newest record, if it is a history.

    That record is a struct, or was flattened to columns such as "candidate.jd" or "jd".
    """
    earlier = {column.key: column for column in table.children if column.depth == 1}
    holders = [c for c in beside if not c.depth and is_history_of(c.name, table.name)]
    newest = {c.key: c for holder in holders for c in holder.children if not c.depth}
    if not newest and table.key.startswith("prv") and "forced" not in table.key:
        prefix = table.key[3:-1]
        newest = {c.key.removeprefix(prefix): c for c in beside if not c.depth}
        newest = {key: column for key, column in newest.items() if key in earlier}
        holders = list(newest.values())
    if sum(key in earlier and not key.endswith("id") for key in newest) < _FEWEST_SHARED:
        return table.children, []
    first = next(iter(earlier.values()))
    columns: list[NestedColumn] = [
        WithNewest(c.field, c.position, earlier=earlier.get(k), newest=newest.get(k), lengths=first)
        for k, c in (newest | earlier).items()
    ]
    return columns, holders


def _unwrapped(kind: pa.DataType) -> tuple[pa.DataType, int]:
    """The type of the items, and the number of lists around them."""
    levels = 0
    while isinstance(kind, LIST_TYPES):
        kind, levels = kind.value_type, levels + 1
    return kind, levels


def _child(cells: pa.Array, name: str) -> pa.Array:
    if pa.types.is_struct(cells.type):
        return pc.struct_field(cells, [cells.type.get_field_index(name)])
    offsets = np.append(0, np.cumsum(list_lengths(cells)))
    return pa.LargeListArray.from_arrays(offsets, _child(cells.flatten(), name))


def _joined(*parts: pa.Array) -> pa.Array:
    """In a type that holds them all; as text if there is no other."""
    try:
        tables = [pa.table({"cells": part}) for part in parts]
        return pa.concat_tables(tables, promote_options="permissive")[0].combine_chunks()
    except pa.ArrowException:
        return pa.concat_arrays([part.cast(pa.string()) for part in parts])
