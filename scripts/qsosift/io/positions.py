"""Sky positions written as hours or degrees, minutes and seconds."""

import re

import numpy as np

from qsosift.io.formats.numbers import plain_text

_SEXAGESIMAL = re.compile(
    r"(?P<sign>[-+]?)\s?(?P<whole>\d{1,3})(?P<mark>[:hd° ])\s*(?P<minutes>\d{1,2}(?:[.,]\d+)?)"
    r"(?:[:m'\u2032\u2019 ]\s*(?:(?P<seconds>\d{1,2}(?:[.,]\d*)?)[s\"\u2032'”]*)?)?"
)


def sexagesimal_degrees(cell: str, *, is_ra: bool) -> float:
    """Degrees, or NaN if this is no such angle. RA is in hours unless marked as degrees."""
    text = plain_text(cell).replace("–", "-")
    angle = _SEXAGESIMAL.fullmatch(text)
    if not angle:
        return np.nan
    minutes, seconds = (float((angle[p] or "0").replace(",", ".")) for p in ("minutes", "seconds"))
    # Rounding leaves 60.0 seconds in published tables.
    if minutes >= 60 or seconds > 60:
        return np.nan
    size = int(angle["whole"]) + minutes / 60 + seconds / 3600
    if is_ra and angle["mark"] not in "d°":
        size *= 15
    # The sign is taken from the text, because -00 is 0.
    return -size if angle["sign"] == "-" else size
