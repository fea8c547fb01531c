"""Sky positions, as numbers or as hours or degrees, minutes and seconds."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats
from qsosift.io.formats.numbers import parse_numbers, plain_numbers, plain_text

DEGREES_PER_UNIT = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "hourangle"), 15),
    **dict.fromkeys(("rad", "radian", "radians"), 180 / np.pi),
}
_PLACEHOLDERS = (0, -1, -9, -9.9, -9.99, -9.999)  # degrees, if both RA and Dec have the value
_SEXAGESIMAL = re.compile(
    r"(?P<sign>[-+]?)\s?(?P<whole>\d{1,3})(?P<mark>[:hd° ])\s*(?P<minutes>\d{1,2}(?:[.,]\d+)?)"
    r"(?:[:m'\u2032\u2019 ]\s*(?:(?P<seconds>\d{1,2}(?:[.,]\d*)?)[s\"\u2032'”]*)?)?"
)


def is_position(ra: Floats, dec: Floats) -> Flags:
    """Which pairs of degrees are neither missing, impossible nor placeholders."""
    is_possible = (ra >= -180) & (ra <= 360) & (np.abs(dec) <= 90)
    return is_possible & ~((ra == dec) & np.isin(ra, _PLACEHOLDERS))


def cell_degrees(cells: pa.Array, *, is_ra: bool, scale: float = 1) -> Floats:
    """NaN, and no warning, for any cell that is not an angle. `scale` applies to plain numbers."""
    kind = cells.type
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        return _scaled(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False), scale)
    if not pa.types.is_string(kind):
        return np.full(len(cells), np.nan)
    if (plain := plain_numbers(cells)) is not None:
        return _scaled(plain, scale)
    encoded = cells.fill_null("").dictionary_encode()
    texts = encoded.dictionary
    # No angle has thousands, so a comma marks decimals.
    values, unreadable = parse_numbers(pc.replace_substring(texts, ",", "."), ".")
    values = _scaled(values, scale)
    others = texts.filter(unreadable).to_pylist()
    values[unreadable] = [sexagesimal_degrees(cell, is_ra=is_ra) for cell in others]
    return values[encoded.indices.to_numpy()]


def _scaled(values: Floats, scale: float) -> Floats:
    return values if scale == 1 else values.clip(-1e30, 1e30) * scale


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
