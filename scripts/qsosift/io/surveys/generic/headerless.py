"""Naming the columns of a text file that has no header, from the look of its first rows."""

from collections.abc import Sequence
from statistics import median

from qsosift.io.formats.dates import looks_like_date
from qsosift.io.formats.numbers import is_missing, looks_numeric, plain_text
from qsosift.io.surveys.generic import names

Column = Sequence[str]

_TRIPLE = ["time", "mag", "magerr"]


def guess_keys(sample: Sequence[Sequence[str]]) -> list[str]:
    """A column key for each column; "" where its meaning is not evident."""
    return _simple_keys(list(zip(*sample, strict=True)))


def holds_bands(column: Column) -> bool:
    return all(map(names.is_band, column))


def _simple_keys(columns: Sequence[Column]) -> list[str]:
    """Time, magnitude and error in a row, perhaps after an identifier, with a band anywhere."""
    keys = [""] * len(columns)
    rest = [position for position, column in enumerate(columns) if any(column)]
    band = next((position for position in reversed(rest) if holds_bands(columns[position])), None)
    if band is not None:
        keys[band] = "band"
        rest.remove(band)
    if len(rest) > 3 and _holds_ids([columns[position] for position in rest]):
        keys[rest.pop(0)] = "id"
    measured = [columns[position] for position in rest]
    wanted = [*_TRIPLE, "ra", "dec"] if "id" in keys and len(rest) == 5 else _TRIPLE
    pairs = list(map(_holds_photometry, measured[1:], measured[2:]))
    # Among further columns, a second magnitude and error would be another band.
    if len(rest) in (2, 3) or (pairs and pairs[0] and not any(pairs[len(wanted) - 1 :])):
        for position, key in zip(rest, wanted, strict=False):
            keys[position] = key
    return keys


def _holds_ids(columns: list[Column]) -> bool:
    first = [cell for cell in columns[0] if not is_missing(cell)]
    if sum(looks_numeric(cell) or looks_like_date(cell) for cell in first) <= len(first) / 2:
        return True
    return (
        not _holds_photometry(*columns[1:3])
        and _holds_photometry(*columns[2:4])
        and (len(first) == 1 or len(set(first)) < len(first) or all(map(str.isdigit, first)))
    )


def _holds_photometry(mag: Column, error: Column) -> bool:
    typical_error = typical_size(error)
    return 0 < typical_error < 1 and 3 * typical_error < typical_size(mag) < 35


def typical_size(column: Column) -> float:
    sizes = []
    for cell in column:
        try:
            size = abs(float(plain_text(cell).replace(",", ".")))
        except ValueError:
            continue
        if size < 99 or 100 < size < float("inf"):  # -99.99 and the like mean "missing".
            sizes.append(size)
    return median(sizes) if sizes else 0.0
