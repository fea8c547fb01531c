"""Numbers as people and spreadsheets spell them."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats

_PLAIN = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'\u2019\u00a0\u202f]*(?:[eEdD][-+]?\d+)?")
_MISSING = re.compile(
    r"[-–—.?*…]*|[+-]?(nan|inf(inity)?|∞)|n[./]?a\.?|<na>|nat|null|none|nil|missing|masked|indef"
    r"|\\n|#(n/a|value!|div/0!|num!|ref!|name\?|null!)",
    re.IGNORECASE,
)
_ACCOUNTANTS_NEGATIVE = re.compile(r"^\(([\d., ]+)\)$|^([\d., ]+)-$")
# For each decimal mark, a number whose thousands are set apart by anything else.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[, '\u2019]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[. '\u2019]\d{3})+(?:,\d*)?"),
}
_DIGIT_GROUPING = {".": re.compile("[, '\u2019]"), ",": re.compile("[. '\u2019]")}


def looks_numeric(cell: str) -> bool:
    # Only unbreakable spaces group digits, and they have to be seen before they become blanks.
    return any(map(_NUMERIC.fullmatch, (cell.strip(), plain_text(cell))))


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(plain_text(cell)) is not None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove. 19,125 and 19.125 prove nothing."""
    marks = set()
    for cell in cells:
        fitting = [mark for mark in ".," if _parse(cell, mark) is not None]
        if len(fitting) == 1:
            marks.update(fitting)
    return marks


def plain_numbers(cells: pa.Array) -> Floats | None:
    """The values, if every cell is a number as programs write them."""
    try:
        return cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None


def parse_numbers(cells: pa.Array, decimal: str) -> tuple[Floats, Flags]:
    """The values, NaN where there is none, and which cells hold text that is not a number."""
    cells = pc.utf8_trim_whitespace(cells.fill_null(""))
    pattern = _PLAIN.replace(r"\.", ",") if decimal == "," else _PLAIN
    is_plain = pc.match_substring_regex(cells, f"^{pattern}$")
    plain = pc.if_else(is_plain, cells, None)
    plain = pc.replace_substring(plain, ",", ".") if decimal == "," else plain
    values = plain.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)

    others = np.flatnonzero(~is_plain.to_numpy(zero_copy_only=False))
    spellings = cells.take(others).dictionary_encode()
    parsed = [_parse(cell, decimal) for cell in spellings.dictionary.to_pylist()]
    spelling_of_row = spellings.indices.to_numpy()
    values[others] = np.array(parsed, dtype=float)[spelling_of_row]
    unreadable = np.zeros(len(values), dtype=bool)
    unreadable[others] = np.array([value is None for value in parsed], bool)[spelling_of_row]
    return values, unreadable


def plain_text(cell: str) -> str:
    """With ASCII for full-width and other variant characters."""
    return unicodedata.normalize("NFKC", cell).strip().replace("−", "-")


def _parse(cell: str, decimal: str) -> float | None:
    """NaN for a missing value or a limit such as >20.5, and None for text that is no number."""
    text = plain_text(cell)
    if is_missing(text) or (text.startswith(("<", ">")) and looks_numeric(text[1:])):
        return np.nan
    text = _ACCOUNTANTS_NEGATIVE.sub(r"-\1\2", text)
    if _GROUPED[decimal].fullmatch(text):
        text = _DIGIT_GROUPING[decimal].sub("", text)
    elif decimal == "," and "." in text:
        return None
    # Fortran writes 1.5D+03.
    text = text.lower().replace("d", "e").replace(decimal, ".")
    return float(text) if re.fullmatch(_PLAIN, text) else None
