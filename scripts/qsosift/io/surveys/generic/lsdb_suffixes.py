"""Undoing the suffixes that LSDB's crossmatch gives to columns, such as `filterid_ztf`.

The position columns show the suffixes of both sides, whether a catalogue names them or a file
has them. A table without them, or without the separations, shows only its nested column's suffix.
"""

from collections.abc import Collection, Sequence

from qsosift.io.formats.table import Table, column_key
from qsosift.io.surveys.generic.names import DEC, ID, RA

_SEPARATION = "_dist_arcsec"
_OF_HATS = ("healpix29", "norder", "dir", "npix", "index")  # in the files, but of neither side


def original_names(
    columns: Sequence[str], curves: str, name: str, position: Sequence[str], kept: Collection[str]
) -> dict[str, str]:
    """The earlier name of each column that the readers should know by it.

    Those are the columns that came with `curves`, the one that holds the light curves, and the
    ids of both sides, of which the left one's comes first. The other side's magnitudes and bands
    describe no measurement here, and keep their suffix, as do the `kept` columns. `name` and
    `position` are those of the catalogue.
    """
    if not any(column.startswith(_SEPARATION) for column in columns):
        return {}
    left = _shared_suffix(position)
    right = _shared_suffix([c for c in columns if not c.endswith((left or "\0", _SEPARATION))])
    named = [f"_{part}" for part in name.split("_x_")] if "_x_" in name else []
    suffixes = sorted({left, right, *named} - {""}, key=len, reverse=True)

    def suffix_of(column: str) -> str:
        return next((suffix for suffix in suffixes if column.endswith(suffix)), "")

    names: dict[str, str] = {}
    for column in columns:
        original = column.removesuffix(suffix_of(column))
        is_wanted = suffix_of(column) == suffix_of(curves) or column_key(original) in ID
        if is_wanted and column not in kept and original not in (*columns, *names.values()):
            names[column] = original
    return names


def unsuffixed_keys(table: Table) -> list[str]:
    """The table's keys, as `original_names` gives them for a catalogue; failing that, less the
    suffix that its nested column shares: objectid_ztf, lc_ztf."""
    keys, nest = table.keys, table.nested.name.partition(".")[0]
    if renamed := _renamed_columns(table, nest):
        return [column_key(renamed[c]) if c in renamed else key for c, key in enumerate(keys)]
    for suffix in _endings(nest):
        plain = {
            column: column_key(table.columns[column].removesuffix(suffix))
            for column in table.outer
            if table.columns[column].endswith(suffix)
        }
        if len(plain) > 1:
            return [key if plain.get(c, key) in keys else plain[c] for c, key in enumerate(keys)]
    return keys


def _renamed_columns(table: Table, nest: str) -> dict[int, str]:
    """By position, the objects' own columns that `original_names` changes."""
    if _SEPARATION not in table.columns:
        return {}
    outer = {table.columns[c]: c for c in sorted(table.outer) if table.keys[c] not in _OF_HATS}
    inner = (name for c, name in enumerate(table.columns) if c not in table.outer)
    curves, position = nest or next(inner, ""), _left_position(list(outer))
    names = original_names([*outer, curves], curves, "", position, position)
    return {outer[old]: new for old, new in names.items() if old != new and old in outer}


def _left_position(columns: Sequence[str]) -> tuple[str, ...]:
    """The first RA and Dec with one suffix, since the left catalogue's columns come first."""
    for ra in columns:
        for suffix in _endings(ra):
            plain = {column_key(c.removesuffix(suffix)): c for c in columns if c.endswith(suffix)}
            dec = next((plain[key] for key in DEC if key in plain), None)
            if dec and column_key(ra.removesuffix(suffix)) in RA:
                return ra, dec
    return ()


def _shared_suffix(columns: Sequence[str]) -> str:
    """The longest ending of two or more columns."""
    endings = _endings(columns[0]) if columns[1:] else []
    return next((end for end in endings if all(c.endswith(end) for c in columns)), "")


def _endings(name: str) -> list[str]:
    """From each underscore within the name, longest first."""
    return [name[start:] for start, letter in enumerate(name) if letter == "_" and start]
