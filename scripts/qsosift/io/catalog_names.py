"""What catalogues call their columns and classes, as column keys, best name first."""

from collections.abc import Iterable

from qsosift.errors import InputError
from qsosift.io.catalog_columns import TEXT_COLUMNS
from qsosift.io.formats.table import Table, column_key, find_column
from qsosift.io.notices import quoted
from qsosift.io.surveys.generic.names import CATALINA_QUERY, DEC, ID, RA

_COLUMNS = {
    "id": (*ID, CATALINA_QUERY, "masterid", "mainid", "designation"),
    "class": ("class", "classification", "label", "objectclass", "objtype", "otype", "type"),
    "subclass": ("subclass", "subtype", "vartype", "type"),
    "ra": RA,
    "dec": DEC,
    "redshift": ("redshift", "zspec", "specz", "zqso", "z"),
    "abs_mag": ("absmag", "absolutemagnitude", "absolutemag", "mabs"),
    **{band: (band, f"{band}mag", f"{band}mpro", f"{band}mpropm") for band in ("w1", "w2", "w3")},
    "w3_err": ("w3err", "ew3mag", "ew3", "w3sigmpro", "w3magerr", "w3error"),
    "w3_limit": ("w3limit", "w3upperlimit"),
    "r_mag": ("rmag",),
    "known_as": ("knownas",),
    "xray": ("xray", "xname"),
    "radio": ("radio", "rname"),
}
_KNOWN = frozenset(name for names in _COLUMNS.values() for name in names)

KINDS_OF_STAR = ("rrlyrae", "rrlyr", "rrl", "rrab", "rrc", "rrd", "cepheid", "lpv", "mira")
CLASSES = {
    **dict.fromkeys(("qso", "qsos", "quasar", "quasars", "q"), "qso"),
    **dict.fromkeys(("star", "stars", "variablestar", "varstar", *KINDS_OF_STAR), "star"),
    **dict.fromkeys(("control", "controls", "field"), "control"),
}
UNCLASSIFIED = ("", "unknown", "unclassified", "unlabelled", "unlabeled")


def is_known(key: str) -> bool:
    """Whether a text row with this key may be the header. "star" is more often a value."""
    return key in _KNOWN and key != "star"


def find_columns(table: Table) -> dict[str, int]:
    """The position of each column of ours that the table has."""
    keys = list(table.keys)
    if "i" in keys or "r" in keys:  # Beside these, z is a magnitude.
        keys = ["" if key == "z" else key for key in keys]
    columns = {}
    for name, usual in _COLUMNS.items():
        if (column := find_column(keys, usual)) is None:
            continue
        if keys.count(keys[column]) > 1 and name == "r_mag":  # rmag and Rmag: either could be meant
            continue
        # VizieR gives positions twice, as RAJ2000 and _RAJ2000.
        if keys.count(keys[column]) > 1 and name not in ("ra", "dec"):
            called = quoted(table.columns[column])
            raise InputError(f"{table.name}: several columns are called like {called}; keep one")
        columns[name] = column
        keys[column] = ""
    if "id" not in columns:
        raise InputError(
            f"{table.name}: no id column: {table.describe_columns()}; "
            "call the column that names the objects 'id'"
        )
    return columns


def find_further(table: Table, names: Iterable[str], ours: dict[str, int]) -> dict[str, int]:
    """The position of each named numeric column, unless it is in `ours` under that name."""
    further = {}
    for name in names:
        if name in TEXT_COLUMNS:
            raise InputError(f"{table.name}: {quoted(name)} is not a numeric column")
        if name in ours and name != "w3_err":  # which the catalogue does not keep
            continue
        matches = [k for k, column in enumerate(table.columns) if column == name]
        matches = matches or [k for k, key in enumerate(table.keys) if key == column_key(name)]
        if len(matches) != 1:
            count = "several columns are" if matches else "no column is"
            raise InputError(
                f"{table.name}: {count} called {quoted(name)}: {table.describe_columns()}"
            )
        further[name] = matches[0]
    return further
