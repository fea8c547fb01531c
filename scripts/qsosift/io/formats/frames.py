"""Tables that are already in memory: those of pandas, Arrow and astropy."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from qsosift.errors import InputError
from qsosift.io.formats.nesting import Nesting
from qsosift.io.formats.table import Table
from qsosift.io.formats.typed import MemoryTable, arrow_column


def is_frame(content: Any) -> bool:
    kinds = (pd.DataFrame, pa.Table, pa.RecordBatch)
    return isinstance(content, kinds) or any(
        hasattr(content, mark) for mark in ("colnames", "to_arrow")
    )


def open_frame(content: Any, nesting: Nesting | None = None) -> Table:
    name = f"the {type(content).__name__}"
    if isinstance(content, pd.DataFrame):
        return MemoryTable(name, _from_pandas(content), nesting=nesting)
    if hasattr(content, "colnames"):
        from qsosift.io.formats.astronomical import AstropyTable

        return AstropyTable(name, content)
    try:
        return MemoryTable(name, pa.table(content), nesting=nesting)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: not a table: {error}") from None


def _from_pandas(frame: pd.DataFrame) -> pa.Table:
    names = [str(name) for name in frame.columns]
    columns = [_column(frame.iloc[:, position]) for position in range(len(names))]
    is_nested = any(pa.types.is_nested(column.type) for column in columns)
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is None and _numbers_rows(values) and not is_nested:
            continue
        if name is None:
            is_time = isinstance(values, pd.DatetimeIndex | pd.TimedeltaIndex)
            name = "datetime" if is_time else "index" if level == 0 else f"index_{level}"
        if str(name) not in names:
            names.append(str(name))
            columns.append(_column(pd.Series(values)))
    return pa.Table.from_arrays(columns, names)


def _numbers_rows(index: pd.Index) -> bool:
    """Also after frames were joined, each with its own count."""
    if isinstance(index, pd.RangeIndex):
        return True
    return index.dtype.kind == "i" and (np.diff(index) == 1).sum() > 0.8 * len(index)


def _column(cells: pd.Series) -> pa.Array:
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.to_timestamp()
    if isinstance(cells.dtype, np.dtype) and not cells.dtype.isnative:  # as from a FITS file
        cells = cells.astype(cells.dtype.newbyteorder("="))
    return arrow_column(cells)
