"""CSV text that is safe to open in a spreadsheet."""

import re

import pandas as pd

# A spreadsheet runs a cell that starts with = or @, or with a sign and is not a plain number.
# Text that already looks guarded is guarded again, so that reading undoes writing exactly.
_PLAIN_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_FORMULA = re.compile(rf"'*(?:[\t\n]|\s*[=@]|\s*[+-](?!(?:{_PLAIN_NUMBER})?\Z))")
_GUARD = "'"
# Unquoted, a row that starts with one of these is read as a comment.
COMMENT_MARKS = ("#", "%", "```")
_FORCE_QUOTES = "\r\n"  # No cell holds it once defused.


def to_csv_text(
    frame: pd.DataFrame, *, header: bool = True, float_format: str | None = None, sep: str = ","
) -> str:
    """The table without its index. Floats keep every digit unless `float_format` is given."""
    safe = frame.copy(deep=False)
    for name in frame.select_dtypes(exclude=["number", "bool"]).columns:
        safe[name] = pd.Series(map(_defuse, frame[name]), frame.index, dtype=object)
    text = safe.to_csv(
        index=False, header=header, float_format=float_format, sep=sep, lineterminator="\n"
    )
    return text.replace(_FORCE_QUOTES, "")


def undo_defusing(text: str) -> str:
    """The text of a cell as it was before `to_csv_text` guarded it."""
    return text[1:] if text.startswith(_GUARD) and _FORMULA.match(text) else text


def _defuse(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    # Some Python versions leave a carriage return unquoted, which would start a new row.
    text = cell.replace("\r", "\n")
    if text.startswith(COMMENT_MARKS):
        return _FORCE_QUOTES + text
    return _GUARD + text if _FORMULA.match(text) else text
