"""Which columns of a table name its objects."""

import pyarrow as pa

from qsosift.io.formats.numbers import is_missing
from qsosift.io.formats.table import Table
from qsosift.io.formats.views import WithConstants
from qsosift.io.surveys.common.columns import Columns
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.generic import names


def find_ids(columns: Columns, product: Product) -> tuple[int, ...]:
    """Empty for a table of one object."""
    if "id_column" in columns.chosen:
        return _present(columns.chosen["id_column"])
    # In lists nested twice, the row's own id names the object, and the others its matches.
    if columns.table.nested.middle:
        inner = set(range(len(columns.keys))) - columns.table.outer
        if own := _present(columns.find("id_column", names.ID, but=inner)):
            return own
    wanted = product.id.split()
    declared = _present(*map(columns.named, wanted))
    declared = declared if len(declared) == len(wanted) else ()
    table = columns.table
    is_folder = isinstance(table, WithConstants) and table.constants.keys() >= set(declared)
    if declared and (is_folder or not product.id_is_a_match):
        return declared
    serials = [
        column
        for column in _present(*map(columns.named, product.serials.split()))
        if not _repeats(columns.table, column)
    ]
    if usual := _present(columns.find("id_column", names.ID, but=serials)):
        return usual
    if declared:
        matches = _distinct(columns.table, declared[0])[0] - {"0", "0.0"}
        return declared if sum(not is_missing(match) for match in matches) > 1 else ()
    return _row_labels(columns)


def _row_labels(columns: Columns) -> tuple[int, ...]:
    """A nested frame's index names its objects, unless its rows are bands."""
    outer = {columns.keys[column]: column for column in columns.table.outer}
    return () if outer.keys() & set(names.BAND) else _present(outer.get("index"))


def _present(*columns: int | None) -> tuple[int, ...]:
    return tuple(column for column in columns if column is not None)


def _repeats(table: Table, column: int) -> bool:
    cells, rows = _distinct(table, column)
    return column in table.outer or 0 < 2 * sum(not is_missing(x) for x in cells) <= rows


def _distinct(table: Table, column: int) -> tuple[set[str], int]:
    """The column's different cells, and its length."""
    cells: set[str] = set()
    rows = 0
    for batch in table.batches([column]):
        if not pa.types.is_nested(batch.columns[column].type):
            cells.update(batch.columns[column].to_numpy(zero_copy_only=False).astype(str))
        rows += len(batch.places)
    return cells, rows
