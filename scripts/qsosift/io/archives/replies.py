"""Strict reading of the archives' tables: whatever is not exactly the table asked for fails."""

import gzip
import io
import re
import zlib
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from qsosift.io.archives.failures import BadQueryError, ReplyError

DAMAGED_GZIP = (OSError, EOFError, zlib.error)

# Our name for each column, and the archive's names for it in order of preference.
Columns = Mapping[str, Sequence[str]]


def named_columns(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, Sequence[str]]:
    """`Columns` from our names and the archive's, in the same order."""
    return {name: (other,) for name, other in zip(ours, theirs, strict=True)}


def decompress(body: bytes) -> bytes:
    """The content of a body that may be gzipped."""
    try:
        return gzip.decompress(body) if body.startswith(b"\x1f\x8b") else body
    except DAMAGED_GZIP:
        raise ReplyError("the gzip file is cut short or damaged") from None


def parse_csv(body: bytes, columns: Columns, text: Collection[str] = ()) -> pd.DataFrame:
    """The columns of a CSV table, as numbers except those named in `text`."""
    content = decompress(body).strip()
    header, last_line = content.partition(b"\n")[0], content.rpartition(b"\n")[2]
    if b"," not in header or b"<" in header:
        raise ReplyError(f"expected a CSV table, got {excerpt(content)}")
    if last_line.count(b",") != header.count(b","):
        raise ReplyError("the table is cut short in its last line")
    try:
        # Read as rows alone, or pandas would take a surplus first cell for an index.
        cells = pd.read_csv(
            io.BytesIO(content),
            header=None,
            dtype=str,
            skipinitialspace=True,
            encoding_errors="replace",
        )
    except ValueError as error:
        raise ReplyError(f"not a CSV table ({str(error).strip()})") from None
    table = cells[1:].set_axis(cells.iloc[0].fillna("").str.strip().to_list(), axis="columns")
    return select_columns(table.loc[:, ~table.columns.duplicated()], columns, text)


def select_columns(
    table: pd.DataFrame, columns: Columns, text: Collection[str] = ()
) -> pd.DataFrame:
    """The columns under our names: float64, or stripped strings for those named in `text`."""
    selected = {}
    for ours, theirs in columns.items():
        name = next((name for name in theirs if name in table), None)
        if name is None:
            found = ", ".join(map(str, table.columns))
            raise BadQueryError(f"no column {' or '.join(theirs)} among {found[:300]}")
        column = table[name].reset_index(drop=True)
        if ours in text:
            selected[ours] = column.astype("string").fillna("").str.strip().astype(str)
        else:
            selected[ours] = _to_numbers(column)
    return pd.DataFrame(selected)


def check_row_limit(table: pd.DataFrame, limit: int, setting: str) -> None:
    if len(table) >= limit:
        raise BadQueryError(f"the table was cut at the row limit, {limit:,} (archives.{setting})")


def excerpt(body: bytes) -> str:
    """The first words of an unexpected page, quoted for a message."""
    words = re.sub(r"<[^<>]*>", " ", body[:20_000].decode("latin-1")).split()
    return repr(" ".join(words)[:120]) if words else "an empty reply"


def _to_numbers(column: pd.Series) -> pd.Series:
    if column.dtype == np.float32:
        column = column.astype(str)  # 14.62 stays 14.62, and does not become 14.619999886.
    try:
        return column.astype(float)
    except (TypeError, ValueError):
        raise ReplyError(f"column {column.name} holds text where numbers belong") from None
