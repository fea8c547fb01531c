"""The WISE magnitudes and the astrometry of a user's catalogue, under our names and units."""

import re

import numpy as np
import pandas as pd

from qsosift.errors import InputError, warn
from qsosift.io.catalog import catalog_header, read_catalog
from qsosift.io.catalog_names import find_columns
from qsosift.io.files import PathLike
from qsosift.io.formats.table import Table, find_column
from qsosift.io.notices import quoted
from qsosift.settings.reading import DEFAULT_READ_OPTIONS, ReadOptions

BANDS = ["w1", "w2", "w3"]
AB_MINUS_VEGA = {"w1": 2.699, "w2": 3.339, "w3": 5.174}
_ERRORS = ("{}err", "{}error", "e{}", "e{}mag", "{}magerr", "{}sigmpro", "{}sigmpropm", "e{}mpropm")
# As column keys: ours, then those of the Gaia archive, VizieR and IRSA.
_ASTROMETRY = {
    "parallax": ("parallax", "plx"),
    "parallax_err": ("parallaxerr", "parallaxerror", "eplx", "plxerr"),
    "pmra": ("pmra",),
    "pmra_err": ("pmraerr", "pmraerror", "epmra", "sigpmra"),
    "pmdec": ("pmdec", "pmde"),
    "pmdec_err": ("pmdecerr", "pmdecerror", "epmde", "epmdec", "sigpmdec"),
    "pm": ("pm",),
    "pm_err": ("pmerr", "pmerror", "epm"),
}
_NAMES = {f"{band}_err": [form.format(band) for form in _ERRORS] for band in BANDS} | _ASTROMETRY
_LARGEST_ERROR = 9  # mag; a larger one means "unknown"
# By a pattern in the unit. The first that matches counts.
_MILLIARCSEC_PER_UNIT = {
    r"(u|μ|micro)(as|arcs)": 1e-3,
    r"mas|m(illi)?arcs|10\W*-3\W*arcs": 1.0,
    r'arcs|asec|"': 1e3,
    r"deg": 3.6e6,
}
_FLUX_UNIT = re.compile("jy|magg|mgy|erg")
# In either catalogue's own unit. CatWISE's errors lie far below it, and AllWISE's far above.
_WISE_MOTION_ERROR = 5.0


def read_evidence(
    path: PathLike | pd.DataFrame, options: ReadOptions = DEFAULT_READ_OPTIONS
) -> pd.DataFrame:
    """A row for each id, with the columns of `crossmatch_catalogs`, `ra`, `dec` and the limits."""
    header = catalog_header(path, options)
    own = find_columns(header)
    found = {
        name: column
        for name, keys in _NAMES.items()
        if (column := find_column(header.keys, keys)) is not None
    }
    if not {*own, *found} & {*BANDS, "parallax", "pmra", "pmdec", "pm", "ra", "known_as"}:
        raise InputError(
            f"{header.name}: no WISE magnitudes, astrometry or positions: "
            f"{header.describe_columns()}; call them w1, w2, w3, parallax, pmra, pmdec, ra and dec"
        )
    given = read_catalog(path, options, numbers=[header.columns[at] for at in found.values()])
    catalog = given.reindex(columns=["id", "ra", "dec", *BANDS, "w3_limit", *_NAMES])
    catalog["known_as"] = given.get("known_as", "")
    for name, column in found.items():
        catalog[name] = given[header.columns[column]]
    is_catwise = _has_catwise_motions(header, catalog["pmra_err"])
    for name in found.keys() & _ASTROMETRY.keys():
        default = 1000 if is_catwise and name.startswith("pm") else 1
        catalog[name] *= _milliarcsec_per_unit(header, found[name], default)
    for band in own.keys() & set(BANDS):
        catalog[band] -= _excess_over_vega(header, own[band], band)
    return _with_components(with_limits(catalog, [b for b in BANDS if f"{b}_err" in found]))


def with_limits(catalog: pd.DataFrame, with_errors: list[str] = BANDS) -> pd.DataFrame:
    """A magnitude without an error is a limit, where the row has an error in another band."""
    errors = catalog[[f"{band}_err" for band in BANDS]]
    errors = errors.where((errors > 0) & (errors < _LARGEST_ERROR))
    has_any = errors.notna().any(axis=1)
    limits = {
        f"{band}_limit": catalog.get(f"{band}_limit", False)
        | (has_any & errors[f"{band}_err"].isna() & (band in with_errors))
        for band in BANDS
    }
    return catalog.assign(**errors, **limits)


def _has_catwise_motions(header: Table, errors: pd.Series) -> bool:
    """They are in arcsec a year. AllWISE's have the same names, but are in mas, as Gaia's are."""
    keys = set(header.keys)
    has_gaia = keys & {"pmraerror", "pmraerr", "parallax", "plx"}
    is_wise = "sigpmra" in keys or ("w1mpropm" in keys and not has_gaia)
    return is_wise and not errors.dropna().median() > _WISE_MOTION_ERROR


def _milliarcsec_per_unit(header: Table, column: int, default: float) -> float:
    """`default` is for a column without a unit."""
    unit = header.unit(column)
    for pattern, scale in _MILLIARCSEC_PER_UNIT.items():
        if re.search(pattern, unit.casefold()):
            return scale
    if unit:
        warn(f"{header.name}, {header.describe(column)}: unknown unit {quoted(unit)}, taken as mas")
    return 1 if unit else default


def _excess_over_vega(header: Table, column: int, band: str) -> float:
    unit = header.unit(column)
    if _FLUX_UNIT.search(unit.casefold()):
        raise InputError(
            f"{header.name}, {header.describe(column)}: {quoted(unit)} is a unit of flux; "
            "give Vega magnitudes"
        )
    return AB_MINUS_VEGA[band] if "ab" in unit.casefold() else 0.0


def _with_components(catalog: pd.DataFrame) -> pd.DataFrame:
    """A total motion and its error stand in for components, since direction plays no part."""
    total, error = catalog.pop("pm"), catalog.pop("pm_err")
    only_total = catalog["pmra"].isna() & catalog["pmdec"].isna()
    for name in ("pmra", "pmdec"):
        catalog[name] = catalog[name].mask(only_total, total / np.sqrt(2))
        catalog[f"{name}_err"] = catalog[f"{name}_err"].fillna(error)
    return catalog
