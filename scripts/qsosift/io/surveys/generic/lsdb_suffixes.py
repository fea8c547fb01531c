"""Undoing the suffixes that LSDB's crossmatch gives to columns, such as `filterid_ztf`.

A catalogue says its name and its position columns, which show the suffixes of both sides. A plain
table shows only the suffix of its nested column.
"""

from collections.abc import Collection, Sequence

from qsosift.io.formats.table import Table, column_key
from qsosift.io.surveys.generic.names import ID

_SEPARATION = "_dist_arcsec"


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
    """The table's keys, less the suffix that its nested column shares: objectid_ztf, lc_ztf."""
    keys = table.keys
    for suffix in _endings(table.nested.name.partition(".")[0]):
        plain = {
            column: column_key(table.columns[column].removesuffix(suffix))
            for column in table.outer
            if table.columns[column].endswith(suffix)
        }
        if len(plain) > 1:
            return [key if plain.get(c, key) in keys else plain[c] for c, key in enumerate(keys)]
    return keys


def _shared_suffix(columns: Sequence[str]) -> str:
    """The longest ending of two or more columns."""
    endings = _endings(columns[0]) if columns[1:] else []
    return next((end for end in endings if all(c.endswith(end) for c in columns)), "")


def _endings(name: str) -> list[str]:
    """From each underscore within the name, longest first."""
    return [name[start:] for start, letter in enumerate(name) if letter == "_" and start]
