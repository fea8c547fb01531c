"""Finding the table in a text file: its delimiter, its header and its first row."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from qsosift.io.csv_text import COMMENT_MARKS
from qsosift.io.formats.astropy_headers import declared_units
from qsosift.io.formats.decoding import MAX_LINES_PER_CELL
from qsosift.io.formats.numbers import is_missing, looks_numeric
from qsosift.io.formats.table import KnownName, column_key

WHITESPACE = " "
SAMPLE_LINES = 100

# In order of preference: a comma can also be a decimal mark, and a space can be in any cell.
_DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])(?![^,;\t])")
_EXCEL_DELIMITER = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_WORD = re.compile(r"[^\W\deE]")
_NUMBERS_WITH_BLANKS = re.compile(r"[-+\d.]+(\s+[-+\d.]+)+")
_ARRAY = re.compile(r"\[\s*-?[\d.]+[,\s]+-?\d")
_OPEN_QUOTE = re.compile(r'(^|[\s,;|])"([^"]|"")*$')
_NUMBER = re.compile(r'(^|[\s,;|])"?[-+]?\d*[.,]?\d+"?\s*([,;|\t]|$)|\d\.\d+ ')
_MOST_JOINED = SAMPLE_LINES * MAX_LINES_PER_CELL  # lines at the start of a file
_UNIT = re.compile(
    r"[-=:–—\s]*|[(\[].*[)\]]|d|days?|s|sec(onds?)?|h|hours?|min|yr|years?|[mhb]?jd|utc"
    r"|(ab ?|m|milli)?mag(nitude)?s?|[munµ]?jy|counts?|adu|deg(rees?)?|rad|h:m:s|d:m:s"
    r"|a|å|angstroms?|nm|um",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Dialect:
    """`start` counts the lines before the first row. Without a header, every name is ""."""

    delimiter: str
    names: list[str]
    units: list[str]
    start: int
    sample: list[list[str]]
    header_line: str = ""


def is_comment(line: str) -> bool:
    text = line.lstrip()
    return text.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(text)


def names_objects(column_name: str) -> bool:
    return column_key(column_name).endswith(("id", "name", "object"))


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line. The last one ends in a line feed if its quote is still open."""
    if '"' not in line:
        return line.partition(" #")[0].split() if delimiter == WHITESPACE else line.split(delimiter)
    if delimiter == WHITESPACE:
        line = line.replace("\t", " ").strip(" ")
    try:
        return next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def sniff(lines: Sequence[str], is_known: KnownName, delimiter: str | None) -> Dialect | None:
    """The layout of a file that starts with these lines, or None if they hold no table.

    `is_known` says whether a column key means something to the caller. The header is the line
    with most such names, which sets it apart from any titles above it.
    """
    lines = _whole_rows(lines) if '"' in "".join(lines[:_MOST_JOINED]) else lines
    filled = ((n, line) for n, line in enumerate(lines) if line.strip(' \t,;|"'))
    content = dict(islice(((n, x) for n, x in filled if not is_comment(x)), SAMPLE_LINES))
    if content and (declared := _EXCEL_DELIMITER.fullmatch(content[min(content)])):
        delimiter = delimiter or declared[1]
        del content[min(content)]
    text = WHITESPACE + "".join(content.values())
    candidates = [delimiter] if delimiter else [d for d in _DELIMITERS if d in text]
    splits = [_Split(content, candidate, is_known) for candidate in candidates]
    for split in splits:
        if split.header_line is not None:
            return _below_header(lines, split, split.header_line)
    if not content:
        return None
    first, spaced = min(content), splits[-1].rows
    is_table = sum(map(_is_data, spaced.values())) >= len(spaced) / 2
    if is_known(column_key(content[first])) and not is_table:
        # A bare list of names has no delimiter, and the names may hold blanks.
        return Dialect("\t", [content[first].strip()], [""], first + 1, [])
    return _without_plain_header(lines, max(splits, key=_Split.regularity), is_known)


def _whole_rows(lines: Sequence[str]) -> list[str]:
    """A row with line breaks in a quoted cell becomes one line, and keeps the lines' count.

    Its text goes on its first line if it is data, and on its last if it may be the header, so
    that the table's first row starts at the right line either way.
    """
    rows, number = list(lines), 0
    while number < min(len(rows), _MOST_JOINED):
        end = number + 1
        if rows[number].count('"') % 2 and _OPEN_QUOTE.search(rows[number]):
            following = range(end, min(end + MAX_LINES_PER_CELL, len(rows)))
            last = next((n for n in following if rows[n].count('"') % 2), None)
            if last is not None and not is_comment(rows[number]):
                row, blanks = " ".join(rows[number : last + 1]), [""] * (last - number)
                rows[number : last + 1] = [row, *blanks] if _NUMBER.search(row) else [*blanks, row]
                end = last + 1
        number = end
    return rows


class _Split:
    """The first lines of a file, cut at one candidate delimiter."""

    def __init__(self, lines: dict[int, str], delimiter: str, is_known: KnownName) -> None:
        self.delimiter = delimiter
        self.rows = {n: [c.strip() for c in split_line(x, delimiter)] for n, x in lines.items()}
        self._lines = lines
        self._is_known = is_known

    def width(self, after: int = -1) -> int:
        """The commonest number of cells in the rows after a line; the larger one in a tie."""
        widths = Counter(len(row) for number, row in self.rows.items() if number > after)
        return max(widths, key=lambda width: (widths[width], width), default=0)

    @cached_property
    def header_line(self) -> int | None:
        known = {
            number: _known_names(self.rows[number], self._is_known)
            for number, line in self._lines.items()
            if _WORD.search(line)
        }
        best = max(known, key=known.__getitem__, default=None)
        if best is None or not known[best]:
            return None
        names, width = self.rows[best], self.width(after=best)
        if len(names) == 1:
            return None
        if self.delimiter != WHITESPACE:
            fits = width != 1 and (known[best] > 1 or width in (0, len(names)))
            return best if fits else None
        # Blanks also separate the words of a title, and those of a name such as "Mag Err".
        if names := _spaced_names(self._lines[best], width or len(names)):
            self.rows[best] = names
        return best if names or known[best] > 2 else None

    def regularity(self) -> float:
        """The share of rows that have the usual width, if this can be the delimiter at all."""
        width = self.width()
        usual = [row for row in self.rows.values() if len(row) == width]
        if width < 2 or any(map(_NUMBERS_WITH_BLANKS.fullmatch, usual[-1])):
            return 0
        return len(usual) / len(self.rows)


def _known_names(cells: list[str], is_known: KnownName) -> int:
    """How many cells are known column names; none if this is a row of data or a title."""
    known = sum(is_known(column_key(cell)) for cell in cells if len(cell) < 100)
    return known if known > 2 or (known and not any(map(looks_numeric, cells))) else 0


def _spaced_names(line: str, width: int) -> list[str]:
    """The names of a header over `width` blank-separated columns, or [] if there is no fit."""
    readings = (
        split_line(line, WHITESPACE),
        re.findall(r"[^\s(\[]+(?:\s*[(\[][^()\[\]]{0,40}[)\]])?", line),
        re.split(r"\s{2,}|[\t,;|]", line.strip()),
    )
    return next(
        ([name.strip(" ,") for name in names] for names in readings if len(names) == width), []
    )


def _below_header(lines: Sequence[str], split: _Split, header_line: int) -> Dialect:
    names = split.rows[header_line]
    declared = declared_units("\n".join(line[2:] for line in lines[:header_line]))
    units = [declared.get(name, "") for name in names]
    below = {number: row for number, row in split.rows.items() if number > header_line}
    start = header_line + 1
    for number, row in list(below.items())[:2]:
        # "A,," under "id,ra,dec" is an object, although A is also a unit.
        is_object = any(names_objects(n) and c.isalnum() for n, c in zip(names, row, strict=False))
        if is_object or any(map(_ARRAY.match, row)) or not all(map(_UNIT.fullmatch, row)):
            break
        if len(row) == len(names):
            units = [old or new.strip("-=:–— ") for old, new in zip(units, row, strict=True)]
        start = number + 1
    sample = [row for number, row in below.items() if number >= start and len(row) == len(names)]
    return Dialect(split.delimiter, names, units, start, sample, lines[header_line])


def _without_plain_header(lines: Sequence[str], split: _Split, is_known: KnownName) -> Dialect:
    """The header, if there is one, is in a comment or has no name that we know."""
    width = split.width()
    usual = {number: row for number, row in split.rows.items() if len(row) == width}
    start = next((number for number, row in usual.items() if _is_data(row)), min(usual) + 1)
    above = [row for number, row in usual.items() if number < start and all(row[1:])]
    names = _commented_header(lines[:start], split.delimiter, width, is_known)
    names = names or (above[-1] if above else [""] * width)
    sample = [row for number, row in usual.items() if number >= start]
    return Dialect(split.delimiter, names, [""] * width, start, sample)


def _is_data(row: list[str]) -> bool:
    values = [cell for cell in row if cell]
    return sum(looks_numeric(cell) or is_missing(cell) for cell in values) >= max(
        2, len(values) / 3
    )


def _commented_header(
    lines: Sequence[str], delimiter: str, width: int, is_known: KnownName
) -> list[str]:
    candidates = []
    for line in filter(is_comment, reversed(lines[-SAMPLE_LINES:])):
        text = line.lstrip("#% \t")
        names = [cell.strip() for cell in split_line(text, delimiter)]
        if len(names) == width - 1 and line[1:2] == delimiter == "\t":  # "#" names a column
            names = ["#", *names]
        candidates.append(names if len(names) == width else _spaced_names(text, width))
    best = max(candidates, key=lambda names: _known_names(names, is_known), default=[])
    # One known word is not enough: "# Object: 3C 273" is no header.
    return best if _known_names(best, is_known) > 1 else []
