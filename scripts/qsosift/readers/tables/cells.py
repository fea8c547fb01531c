"""A table's cells as numbers, dates and labels."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats, Ints
from qsosift.errors import InputError
from qsosift.readers.csv_text import undo_defusing
from qsosift.readers.notices import ChoiceNeededError, Notices, counted, quoted
from qsosift.readers.tables import dates, numbers
from qsosift.readers.tables.decoding import UNDECODABLE
from qsosift.readers.tables.table import Batch, Table
from qsosift.settings.reading import ReadOptions, option_hint

_SAMPLE_CELLS = 200
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
# Labels need no closer look unless they are non-ASCII or start like a guarded formula.
_NEEDS_TIDYING = r"^['=]|[^ -~]"


class CellReader:
    """Converts the batches of one table, remembering the conventions that it has shown."""

    def __init__(self, table: Table, options: ReadOptions, notices: Notices) -> None:
        self._table = table
        self._notices = notices
        self._decimal: str | None = options.decimal
        self._date_order: str | None = options.date_order
        self._proven: set[int] = set()

    def numbers(self, batch: Batch, columns: Sequence[int]) -> dict[int, Floats]:
        """Values by column, with NaN for missing ones. The columns share a decimal mark."""
        values = {c: self._typed_numbers(batch, c) for c in columns if not is_text(batch, c)}
        texts = {c: batch.columns[c] for c in columns if c not in values}
        plain = {c: numbers.plain_numbers(cells) for c, cells in texts.items()}
        if any(parsed is None for parsed in plain.values()) or self._decimal == ",":
            marks = self._decimal_marks(batch, list(texts))
        else:
            marks = dict.fromkeys(texts, ".")
        for column, parsed in plain.items():
            if parsed is None or marks[column] == ",":
                parsed, unreadable = numbers.parse_numbers(texts[column], marks[column])
                self.report(batch, column, unreadable, "is not a number")
            values[column] = parsed
            self._proven.add(column)
        return values

    def dates(self, batch: Batch, column: int) -> Floats | None:
        """MJD with NaN for missing values, or None if the column does not hold dates."""
        cells = batch.columns[column]
        if pa.types.is_timestamp(cells.type) or pa.types.is_date(cells.type):
            return dates.mjd_of(cells.to_numpy(zero_copy_only=False))
        if not is_text(batch, column) or not any(map(dates.looks_like_date, _sample(cells, 20))):
            return None
        texts = pd.Series(pc.utf8_trim_whitespace(cells.fill_null("")).to_pylist(), dtype=object)
        order = self._date_order or dates.date_order(texts)
        if order is None:
            raise ChoiceNeededError(
                f"{self._table.place(batch, 0, column)}: in dates such as {quoted(texts[0])} the "
                f"day or the month may come first; say which with {option_hint('date_order')}"
            )
        self._date_order = None if order == "ymd" else order
        mjd = dates.parse_dates(texts, order)
        unreadable = np.isnan(mjd)
        unreadable[unreadable] = [not numbers.is_missing(text) for text in texts[unreadable]]
        self.report(batch, column, unreadable, "is not a date")
        self._proven.add(column)
        return mjd

    def labels(self, batch: Batch, column: int) -> tuple[list[str], Ints]:
        """The column's exact texts, "" for blanks, and each row's position among them."""
        encoded = batch.columns[column].dictionary_encode(null_encoding="encode")
        positions = encoded.indices.to_numpy().astype(np.int64)
        distinct = pc.utf8_trim_whitespace(self._as_text(encoded.dictionary, column).fill_null(""))
        labels = distinct.to_pylist()
        untidy = pc.match_substring_regex(distinct, _NEEDS_TIDYING).to_numpy(zero_copy_only=False)
        for index in np.flatnonzero(untidy):
            if self._table.is_text and UNDECODABLE in labels[index]:
                place = self._table.place(batch, int(np.argmax(positions == index)), column)
                raise ChoiceNeededError(
                    f"{place}: the text is not UTF-8; name its encoding, such as cp1251 or gbk, "
                    f"with {option_hint('encoding')}"
                )
            labels[index] = self._tidy(labels[index])
        return labels, positions

    def texts(self, batch: Batch, column: int) -> list[str]:
        labels, positions = self.labels(batch, column)
        return [labels[position] for position in positions.tolist()]

    def report(self, batch: Batch, column: int, faulty: Flags, fault: str) -> None:
        """Warn of a few faulty cells. A column that starts with mostly such cells is refused."""
        count = int(faulty.sum())
        if count:
            row = int(faulty.argmax())
            cell = quoted(str(batch.columns[column][row].as_py() or ""))
            message = f"{self._table.place(batch, row, column)}: {cell} {fault}"
            if count > len(faulty) / 2 and column not in self._proven:
                raise InputError(message)
            others = f", as do {counted(count - 1, 'more cell')}" if count > 1 else ""
            self._notices.warn("unreadable cells", f"{message}; it counts as missing{others}")
        self._proven.add(column)

    def _decimal_marks(self, batch: Batch, columns: list[int]) -> dict[int, str]:
        """The mark that each column proves, else the one that the whole file does."""
        samples = {column: _sample(batch.columns[column], _SAMPLE_CELLS) for column in columns}
        proven = {column: numbers.decimal_marks(cells) for column, cells in samples.items()}
        in_file = set().union(*proven.values())
        if self._decimal is None and len(in_file) == 1:
            self._decimal = in_file.pop()
        marks = {}
        for column, cells in samples.items():
            mark = proven[column].pop() if len(proven[column]) == 1 else self._decimal
            doubtful = next((c for c in cells if "," in c and numbers.looks_numeric(c)), None)
            if mark is None and doubtful:
                raise ChoiceNeededError(
                    f"{self._table.name}, {self._table.describe(column)}: the comma in "
                    f"{quoted(doubtful)} may mark decimals or thousands; give the decimal mark "
                    f"with {option_hint('decimal')}"
                )
            marks[column] = mark or "."
        return marks

    def _typed_numbers(self, batch: Batch, column: int) -> Floats:
        cells = batch.columns[column]
        try:
            return cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        except pa.ArrowException:
            raise self._wrong_type(column, cells, "numbers") from None

    def _as_text(self, cells: pa.Array, column: int) -> pa.Array:
        if pa.types.is_floating(cells.type):
            # A table with blanks turns whole numbers into floats, which keep only so many digits.
            values = cells.to_numpy(zero_copy_only=False)
            if (np.abs(values) > 2.0 ** (np.finfo(values.dtype).nmant + 1)).any():
                raise self._wrong_type(column, cells, "exact identifiers")
            return pa.array(
                ["" if np.isnan(x) else np.format_float_positional(x, trim="-") for x in values]
            )
        try:
            return cells.cast(pa.string())
        except pa.ArrowException:
            raise self._wrong_type(column, cells, "text") from None

    def _wrong_type(self, column: int, cells: pa.Array, wanted: str) -> InputError:
        where = f"{self._table.name}, {self._table.describe(column)}"
        return InputError(f"{where}: values of type {cells.type} cannot be read as {wanted}")

    def _tidy(self, label: str) -> str:
        if self._table.is_text:
            typed_in_excel = _EXCEL_TEXT.fullmatch(label)
            label = typed_in_excel[1] if typed_in_excel else undo_defusing(label)
        return unicodedata.normalize("NFC", label)


def is_text(batch: Batch, column: int) -> bool:
    return pa.types.is_string(batch.columns[column].type)


def _sample(cells: pa.Array, size: int) -> list[str]:
    """Cells from all over a column, since the first ones may all be blank or whole numbers."""
    return cells[:: max(1, len(cells) // size)].drop_null().to_pylist()
