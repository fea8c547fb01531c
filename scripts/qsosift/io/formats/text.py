"""Delimited and blank-separated text, read block by block.

Arrow parses the blocks that hold nothing but rows. The rest are read line by line.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from qsosift.errors import InputError
from qsosift.io.formats.decoding import MAX_LINES_PER_CELL, line_blocks
from qsosift.io.formats.dialect import (
    SAMPLE_LINES,
    WHITESPACE,
    is_comment,
    names_objects,
    sniff,
    split_line,
)
from qsosift.io.formats.numbers import looks_numeric
from qsosift.io.formats.sources import Source
from qsosift.io.formats.table import Batch, KnownName, Table, column_key
from qsosift.io.notices import Notices, quoted
from qsosift.settings.reading import ReadOptions, option_hint

MAX_COLUMNS = 5000

_HEAD_BYTES = 2**18
# Below this, setting Arrow up takes longer than reading line by line.
_SMALL_BLOCK_BYTES = 2**14
_COMMENT_LINE = re.compile(rb"\n[ \t]*[#%]")
_DECIMAL = re.compile(r"\d\.\d")
_NAME_WITH_HASH = re.compile(r"\s*\S\S.*\d")
_ROW_OF_SEPARATORS = re.compile(rb'\n[ \t,;|"]+\n')
_SUMMARY_ROW = re.compile(
    rb'"?(?:grand )?(?:totals?|sum|mean|average)\b:?"?[ \t,;|]', re.IGNORECASE
)


class EmptyFileError(InputError):
    """A file holds nothing, or nothing but comments."""


class TextTable(Table):
    is_text = True

    def __init__(
        self, source: Source, is_known: KnownName, options: ReadOptions, notices: Notices
    ) -> None:
        self._source = source
        self._encoding = options.encoding
        self._notices = notices
        head = next(line_blocks(source, options.encoding, notices), b"")
        lines = head[:_HEAD_BYTES].decode(errors="ignore").split("\n")[:-1]
        dialect = sniff(lines, is_known, options.delimiter)
        if dialect is None and len(head) <= _HEAD_BYTES:
            raise EmptyFileError(f"{source.name}: the file is empty, or holds only comments")
        if dialect is None or len(dialect.names) > MAX_COLUMNS:
            raise InputError(
                f"{source.name}: no table of up to {MAX_COLUMNS} columns starts in the first "
                f"{_HEAD_BYTES >> 10} kB"
            )
        is_named = dialect.sample and any(is_known(column_key(name)) for name in dialect.names)
        if not is_named and _starts_too_late(lines, dialect.sample, is_known):
            raise InputError(
                f"{source.name}: no table starts in the first {SAMPLE_LINES} lines that are not "
                "comments; start the lines above the header with #"
            )
        super().__init__(source.name, dialect.names, dialect.units, dialect.sample)
        self.remarks = "\n".join(lines[: dialect.start])
        self._delimiter = dialect.delimiter
        self._start = dialect.start
        self._header_line = dialect.header_line.encode()

    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        line = self._start + 1
        for block in self._blocks_of_rows():
            count = block.count(b"\n")
            places = range(line, line + count)
            if block.translate(None, b' \t,;|"\n'):
                batch = self._parse_block(block, places, wanted)
                batch = batch or self._parse_lines(block, places, wanted)
                if batch.places:
                    yield batch
            line += count

    def _blocks_of_rows(self) -> Iterator[bytes]:
        blocks = line_blocks(self._source, self._encoding, self._notices)
        first = next(blocks, b"").split(b"\n", self._start)[-1]
        for block, following in pairwise(chain([first], blocks, [None])):
            if block:
                yield block if following is not None else self._without_summary(block)

    def _without_summary(self, block: bytes) -> bytes:
        """The file's last block, less a spreadsheet's row of totals."""
        block = block.rstrip(b"\n") + b"\n"
        last = block.rstrip(b"\n\t ,;|").rfind(b"\n") + 1
        summary = _SUMMARY_ROW.match(block, last)
        if not summary or b"\n" + summary[0] in b"\n" + block[:last]:
            return block
        self._notices.warn("skipped lines", f"{self.name}: skipped the summary in the last row")
        return block[:last]

    def _parse_block(self, block: bytes, places: range, wanted: Sequence[int]) -> Batch | None:
        """None unless the block is large and every line is one row of the table."""
        if len(block) < _SMALL_BLOCK_BYTES or self._may_hold_other_lines(block):
            return None
        if self._delimiter == WHITESPACE:
            squeezed = _squeeze_blanks(block)
            if b'"' in block and squeezed != block:
                return None
            block = squeezed
        names = [str(column) for column in wanted]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    column_names=[str(column) for column in range(len(self.columns))],
                    use_threads=False,
                    block_size=len(block) + 1,
                ),
                pyarrow.csv.ParseOptions(delimiter=self._delimiter),
                pyarrow.csv.ConvertOptions(
                    include_columns=names,
                    column_types=dict.fromkeys(names, pa.string()),
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows != len(places):
            return None
        columns = {column: table[str(column)].combine_chunks() for column in wanted}
        has_blanks = all(pc.min(pc.binary_length(c)).as_py() <= 1 for c in columns.values())
        if has_blanks and _ROW_OF_SEPARATORS.search(b"\n" + block):
            return None
        return Batch(columns, places)

    def _may_hold_other_lines(self, block: bytes) -> bool:
        """Comments, repeated headers and padded quotes, which Arrow would take for cells."""
        if (b"#" in block or b"%" in block) and (
            self._delimiter == WHITESPACE or _COMMENT_LINE.search(b"\n" + block)
        ):
            return True
        if b'"' in block and self._delimiter != WHITESPACE and b' "' in block:
            return True
        return bool(self._header_line) and self._header_line + b"\n" in block

    def _parse_lines(self, block: bytes, places: range, wanted: Sequence[int]) -> Batch:
        kept, cells = [], []
        lines = zip(places, block.decode().split("\n"), strict=False)
        for place, line in lines:
            if not line.strip(' \t,;|"') or self._is_comment(line):
                continue
            row = split_line(line, self._delimiter)
            if row and row[-1].endswith("\n"):
                row = self._finish_quoted_row(place, line, lines)
            if len(row) != len(self.columns):
                row = self._fit_to_width(place, line, row)
            if row and not self._repeats_header(row):
                kept.append(place)
                cells.append([row[column] for column in wanted])
        columns = zip(wanted, zip(*cells, strict=True), strict=False)
        return Batch({column: pa.array(texts, pa.string()) for column, texts in columns}, kept)

    def _is_comment(self, line: str) -> bool:
        if not is_comment(line):
            return False
        # In a leading column of identifiers, "#12" is a name.
        if self._delimiter == WHITESPACE or not names_objects(self.columns[0]):
            return True
        row = split_line(line, self._delimiter)
        return len(row) != len(self.columns) or not _NAME_WITH_HASH.match(line)

    def _finish_quoted_row(
        self, place: int, line: str, following: Iterator[tuple[int, str]]
    ) -> list[str]:
        for _, (_, more) in zip(range(MAX_LINES_PER_CELL), following, strict=False):
            line += "\n" + more
            row = split_line(line, self._delimiter)
            if not row[-1].endswith("\n"):
                return row
        raise InputError(f"{self.name}, line {place}: a quotation mark is never closed")

    def _fit_to_width(self, place: int, line: str, row: list[str]) -> list[str]:
        """The row with the table's number of cells, or [] for a line that is only a remark."""
        width, where = len(self.columns), f"{self.name}, line {place}"
        if len(row) > width and not "".join(row[width:]).strip():
            return row[:width]
        is_spaced = self._delimiter == WHITESPACE
        if len(row) == 1 and row[0].isdecimal() and not any(self.columns) and len(row[0]) < 5:
            raise InputError(
                f"{where}: a lone number, as where several curves each follow their count of rows; "
                "give each curve a file of its own, or remove the line"
            )
        if len(row) == 1 or (is_spaced and sum(map(looks_numeric, row)) < 2):
            self._notices.warn("skipped lines", f"{where}: skipped {quoted(line)}")
            return []
        mismatch = f"{where}: {len(row)} cells where the table has {width}"
        if len(row) > width or is_spaced:
            raise InputError(
                f"{mismatch}: {quoted(line)}; mend the line, or name the right separator with "
                f"{option_hint('delimiter')}"
            )
        self._notices.warn("short rows", f"{mismatch}; the last ones count as empty")
        return row + [""] * (width - len(row))

    def _repeats_header(self, row: list[str]) -> bool:
        return row[-1].strip() == self.columns[-1] and [c.strip() for c in row] == self.columns


def _starts_too_late(lines: list[str], sample: Sequence[list[str]], is_known: KnownName) -> bool:
    """Whether rows, or a header, lie only beyond the lines in which a table is looked for."""
    if not sample:
        return sum(map(_has_content, lines)) > SAMPLE_LINES
    worded = [line for line in lines[SAMPLE_LINES:] if not _DECIMAL.search(line)]
    names = (re.split(r"[\s,;|]+", line) for line in filter(_has_content, worded))
    return any(sum(is_known(column_key(name)) for name in row) > 1 for row in names)


def _has_content(line: str) -> bool:
    return bool(line.strip(' \t,;|"')) and not is_comment(line)


def _squeeze_blanks(block: bytes) -> bytes:
    """One space between cells, and none at either end of a line."""
    text = np.frombuffer(block.replace(b"\t", b" "), np.uint8)
    blank = text == ord(" ")
    after_gap = np.concatenate([[True], (blank | (text == ord("\n")))[:-1]])
    return text[~(blank & after_gap)].tobytes().replace(b" \n", b"\n")
