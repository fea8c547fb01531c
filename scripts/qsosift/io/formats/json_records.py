"""JSON that holds a table as records or as lists, however deep in an envelope."""

import json
from collections import defaultdict
from itertools import product
from typing import Any

import pyarrow as pa

from qsosift.errors import InputError
from qsosift.io.formats.nesting import Nesting, is_history_of
from qsosift.io.formats.sources import Source
from qsosift.io.formats.table import KnownName, NestedOrigin, Table, column_key
from qsosift.io.formats.typed import MemoryTable, arrow_column
from qsosift.io.notices import quoted

Record = dict[str, Any]
Found = dict[str, list[tuple[Record, Record]]]  # by key, each record with what encloses it
_TOP = "top level"
_MORE_FIELDS = "extra_fields"  # of the same record, not a table of their own


def open_json(source: Source, nesting: Nesting) -> Table:
    """The records under one key. Each also gets the values of the objects that enclose it."""
    found: Found = defaultdict(list)
    try:
        _gather(_parse(source.in_memory().getvalue()), _TOP, {}, found, nesting.is_known)
        return _table(source.name, found, nesting)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name}: not readable JSON: {quoted(str(error))}") from None


def _table(file: str, found: Found, nesting: Nesting) -> Table:
    histories = [key for key in found if column_key(key).startswith("prv")]
    for history, key in product(histories, list(found)):
        if is_history_of(key, history):
            found[history] += found.pop(key, [])
    names = {key: [*{name: 0 for own, _ in rows for name in own}] for key, rows in found.items()}
    # A lone record is more likely a summary than a table, where there is a choice.
    tables = {key: own for key, own in names.items() if len(found[key]) > 1 or nesting.chosen}
    picked = nesting.pick(file, tables) or nesting.pick(file, names)
    if picked is None:
        raise InputError(f"{file}: this JSON holds no records with known column names")
    records = [enclosing | own for own, enclosing in found[picked]]
    columns = {name: 0 for record in records for name in record}
    content = {name: arrow_column([record.get(name) for record in records]) for name in columns}
    table = MemoryTable(file, pa.table(content))
    if picked != _TOP:
        table.nested = NestedOrigin(picked, nesting.detections_beside(picked, names))
    return table


def _parse(text: bytes) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.splitlines() if line.strip()]


def _gather(node: Any, key: str, enclosing: Record, found: Found, is_known: KnownName) -> None:
    if isinstance(node, dict):
        node = _as_records(node) or node
    if isinstance(node, list):
        for item in node:
            _gather(item, key, enclosing, found, is_known)
    elif isinstance(node, dict):
        if isinstance(node.get(_MORE_FIELDS), dict):
            node = node.pop(_MORE_FIELDS) | node
        scalars = {name: v for name, v in node.items() if not isinstance(v, dict | list)}
        around = enclosing | scalars
        lists = {name: cells for name in node if (cells := _as_column(node[name]))}
        if matches := _as_matches(node, lists, is_known):
            _gather(matches, key, around, found, is_known)
            lists, node = {}, {name: cell for name, cell in node.items() if name not in matches[0]}
        lengths = [len(cells) for name, cells in lists.items() if is_known(column_key(name))]
        if len(lengths) > 1:
            if len(set(lengths)) > 1:
                raise ValueError("its lists differ in length")
            columns = {name: cells for name, cells in lists.items() if len(cells) == lengths[0]}
            rows = zip(*columns.values(), strict=True)
            found[key] += [(dict(zip(columns, row, strict=True)), around) for row in rows]
        elif scalars:
            found[key].append((scalars, enclosing))
        for name in node:
            if name not in scalars and name not in lists:
                _gather(node[name], name, around, found, is_known)


def _as_matches(node: Record, lists: dict[str, list[Any]], is_known: KnownName) -> list[Record]:
    """Lists nested twice as records, so that each inner table gets the values beside it."""
    counts = {len(cells) for name, cells in lists.items() if is_known(column_key(name))}
    columns = {
        name: cells
        for name, cells in node.items()
        if isinstance(cells, list) and counts == {len(cells)}
    }
    if columns.keys() <= lists.keys():
        return []
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _as_records(node: Record) -> list[Any]:
    """Rows keyed by their numbers, or bare rows below a list of names, as pandas and TAP write."""
    if all(map(str.isdigit, node)) and all(
        isinstance(row, dict) and _is_flat(list(row.values())) for row in node.values()
    ):
        return list(node.values())
    heads = node.get("columns") or node.get("metadata") or node.get("info")
    rows = node.get("data")
    if not (isinstance(heads, list) and isinstance(rows, list) and all(map(_is_flat, rows))):
        return []
    names = [_heading(head) for head in heads]
    return [dict(zip(names, row, strict=True)) for row in rows]


def _heading(head: Any) -> str:
    if not isinstance(head, dict):
        return str(head)
    return f"{head.get('name')} [{head['unit']}]" if head.get("unit") else str(head.get("name"))


def _as_column(node: Any) -> list[Any]:
    """The cells, or none. pandas writes a column as an object keyed by row number."""
    if isinstance(node, dict) and all(map(str.isdigit, node)):
        node = list(node.values())
    return node if _is_flat(node) else []


def _is_flat(cells: Any) -> bool:
    return isinstance(cells, list) and not any(isinstance(cell, dict | list) for cell in cells)
