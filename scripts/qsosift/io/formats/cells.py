"""A table's cells as numbers, dates and labels."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats, Ints
from qsosift.curves.times import as_days
from qsosift.errors import InputError
from qsosift.io.csv_text import undo_defusing
from qsosift.io.formats import dates, numbers
from qsosift.io.formats.decoding import UNDECODABLE
from qsosift.io.formats.table import Batch, Table
from qsosift.io.notices import ChoiceNeededError, Notices, counted, quoted
from qsosift.settings.reading import ReadOptions, option_hint

_SAMPLE_CELLS = 200
_ODD_SPACE = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_EXCEL_TEXT = re.compile(r'="([^"]*)"')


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
            return as_days(cells.to_numpy(zero_copy_only=False))
        if pa.types.is_duration(cells.type):
            return as_days(cells.to_numpy(zero_copy_only=False))
        if not is_text(batch, column) or not _holds_dates(cells):
            return None
        self._notices.options_used.add("date_order")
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

    def labels(self, batch: Batch, column: int) -> tuple[pa.Array, Ints]:
        """The column's distinct texts, "" for blanks, and each row's position among them."""
        distinct, positions = batch.encoded(column)
        labels = self._tidy_labels(batch, column, distinct, positions)
        merged = labels.dictionary_encode()
        if len(merged.dictionary) == len(labels):
            return labels, positions
        return merged.dictionary, merged.indices.to_numpy().astype(np.int64)[positions]

    def texts(self, batch: Batch, column: int) -> list[str]:
        labels, positions = self.labels(batch, column)
        return labels.take(positions).to_pylist()

    def report(self, batch: Batch, column: int, faulty: Flags, fault: str) -> None:
        """Warn of a few faulty cells. A column that starts with mostly such cells is refused."""
        count = int(np.count_nonzero(faulty))
        if count:
            row = int(faulty.argmax())
            text = str(batch.columns[column][row].as_py() or "").strip()
            cell = quoted(text) if text else "the empty cell"
            message = f"{self._table.place(batch, row, column)}: {cell} {fault}"
            if count > len(faulty) / 2 and column not in self._proven:
                raise InputError(message)
            others = f", with {counted(count - 1, 'later cell')}" if count > 1 else ""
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
                raise self._wrong_type(column, cells, "exact identifiers; store them as text")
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

    def _tidy_labels(
        self, batch: Batch, column: int, distinct: pa.Array, positions: Ints
    ) -> pa.Array:
        labels = pc.utf8_trim_whitespace(self._as_text(distinct, column).fill_null(""))
        maybe_guarded = pc.or_(pc.starts_with(labels, "'"), pc.starts_with(labels, "="))
        untidy = pc.or_(maybe_guarded, pc.invert(pc.string_is_ascii(labels)))
        if not untidy.true_count:
            return labels
        garbled = pc.match_substring(labels, UNDECODABLE).to_numpy(zero_copy_only=False)
        if self._table.is_text and garbled.any():
            raise ChoiceNeededError(
                f"{self._table.place(batch, int(garbled[positions].argmax()), column)}: the text "
                "is not UTF-8; name its encoding, such as cp1251 or gbk, with "
                f"{option_hint('encoding')}"
            )
        tidied = pa.array(map(self._tidy, labels.filter(untidy).to_pylist()), pa.string())
        return pc.replace_with_mask(labels, untidy, tidied)

    def _tidy(self, label: str) -> str:
        if self._table.is_text:
            typed_in_excel = _EXCEL_TEXT.fullmatch(label)
            label = typed_in_excel[1] if typed_in_excel else undo_defusing(label)
        tidy = tidy_label(label)
        if tidy != unicodedata.normalize("NFC", label):
            self._notices.warn(
                "invisible characters",
                f"{self._table.name}: took {label[:60]!a} for {quoted(tidy)}, which looks the same",
            )
        return tidy


def tidy_label(label: str) -> str:
    """One spelling for labels that look the same: composed accents, and only plain spaces."""
    visible = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", label))
    return unicodedata.normalize("NFC", visible).strip()


def is_text(batch: Batch, column: int) -> bool:
    return pa.types.is_string(batch.columns[column].type)


def _sample(cells: pa.Array, size: int) -> list[str]:
    """Cells from all over a column, since the first ones may all be blank or whole numbers."""
    return cells[:: max(1, len(cells) // size)].drop_null().to_pylist()


def _holds_dates(cells: pa.Array) -> bool:
    """By majority, so that one number which a spreadsheet took for a date decides nothing."""
    sample = [cell for cell in _sample(cells, 20) if not numbers.is_missing(cell)]
    numeric = sum(numbers.looks_numeric(cell) and cell.count(".") < 2 for cell in sample)
    return numeric < len(sample) and sum(map(dates.looks_like_date, sample)) > numeric
