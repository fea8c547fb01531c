"""Text in which every line starts with a tag: VARLIST for the names, and OBS for each row."""

import re

import pyarrow as pa

from qsosift.errors import InputError
from qsosift.io.formats.decoding import line_blocks
from qsosift.io.formats.sources import Source
from qsosift.io.formats.table import Table
from qsosift.io.formats.typed import MemoryTable
from qsosift.io.notices import Notices


def open_tagged(
    source: Source, encoding: str | None = None, notices: Notices | None = None
) -> Table:
    """What follows any other tag, up to the next, becomes a keyword of the header."""
    names: list[str] = []
    rows, header, keyword = [], {}, ""
    text = b"".join(line_blocks(source, encoding, notices or Notices(silent=True))).decode()
    # A spreadsheet puts its delimiter after each tag too.
    if delimiter := re.search(r"VARLIST:([,;])", text):
        text = text.replace(delimiter[1], " ")
    for number, line in enumerate(text.split("\n"), 1):
        tag, colon, rest = line.partition("#")[0].partition(":")
        tag, cells = tag.strip(), rest.split()
        if tag == "VARLIST":
            if names:
                raise InputError(f"{source.name}, line {number}: a second table; split the file")
            names = cells
        elif tag == "OBS":
            if len(cells) != len(names):
                raise InputError(
                    f"{source.name}, line {number}: {len(cells)} cells for {len(names)} names"
                )
            rows.append(cells)
        elif cells:
            header[keyword := tag] = " ".join(cells)
        elif tag and not colon and keyword and not names:
            header[keyword] += f" {tag}"
    columns = [pa.array([row[c] for row in rows], pa.string()) for c in range(len(names))]
    table = MemoryTable(source.name, pa.Table.from_arrays(columns, names))
    table.header = header
    return table
