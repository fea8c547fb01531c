"""The list of known layouts, and which of them a table has."""

import re
from collections.abc import Collection

from qsosift.io.formats.table import Table, column_key
from qsosift.io.surveys import (
    aavso,
    alerce,
    asassn,
    atlas,
    catalina,
    fink,
    gaia_alerts,
    gaia_epochs,
    lasair,
    macho_photometry,
    marshal,
    neowise,
    panstarrs,
    plasticc,
    rubin,
    sdss_stripe82,
    skyportal,
    snana,
    tess_kepler,
    ztf_alerts,
    ztf_forced,
    ztf_release,
    zubercal,
)
from qsosift.io.surveys.common.product import GENERIC, Product
from qsosift.io.surveys.generic import names
from qsosift.io.surveys.generic.affixes import plain_keys
from qsosift.settings.reading import ReadOptions

_OWN_RESULTS = Product(
    "a table of qsosift's own results",
    signature="id status p_qso|sf_amplitude|noise_variance !time !mjd",
    has_no_curves=True,
)
# Of products that fit a table equally well, the first is taken.
PRODUCTS = (
    *(ztf_release.PRODUCT, zubercal.PRODUCT, alerce.PRODUCT, alerce.FORCED_PHOTOMETRY),
    *(fink.PRODUCT, lasair.PRODUCT, marshal.PRODUCT),
    *(ztf_alerts.PRODUCT, ztf_forced.PRODUCT, skyportal.PRODUCT, ztf_alerts.UNMARKED),
    *(rubin.DIA_SOURCE, rubin.FORCED_SOURCE, rubin.UNNAMED_TABLE, snana.PRODUCT, plasticc.PRODUCT),
    *(alerce.RUBIN, gaia_epochs.LONG, gaia_epochs.WIDE, gaia_alerts.PRODUCT),
    *(atlas.PRODUCT, asassn.SKY_PATROL_2, asassn.SKY_PATROL_1, panstarrs.PRODUCT, neowise.PRODUCT),
    *(aavso.PRODUCT, tess_kepler.TESS, tess_kepler.KEPLER, tess_kepler.EITHER),
    *(catalina.PRODUCT, macho_photometry.PRODUCT, sdss_stripe82.PRODUCT),
    *(alerce.NON_DETECTIONS, snana.HEAD, _OWN_RESULTS),
)
# Short or everyday words also occur in titles and as values.
_SIGNATURE_KEYS = frozenset(
    key
    for product in PRODUCTS
    for name in re.split("[ |]", product.signature)
    if (len(key := column_key(name)) > 7 and name[0] != "@")
    or key in ("ujy", "dujy", "jdobs", "timeg", "fluxcal")
)


def recognise(table: Table, options: ReadOptions) -> Product:
    """The most specific of the products that fit."""
    return next(iter(candidates(table, options)), GENERIC)


def candidates(table: Table, options: ReadOptions) -> list[Product]:
    """The products that fit, the most specific first."""
    if options.layout == "generic":
        return []
    if not any(table.columns[:2]):
        return [p for p in PRODUCTS if p.unnamed and p.unnamed(table.sample)]
    keys = table.keys
    fitting = _fitting(table, keys)
    # In g_transit_time and g_transit_mag, the common prefix names a band.
    if not any(product.side_by_side for product in fitting):
        keys = plain_keys(table, options).keys
        fitting = fitting if keys == table.keys else _fitting(table, keys)
    varying = {key for column, key in enumerate(keys) if column not in table.outer}
    return sorted(fitting, key=lambda product: _specificity(product, varying), reverse=True)


def is_known(key: str) -> bool:
    """Whether a text row with this key may be the header of a table of light curves."""
    return names.is_known(key) or key in _SIGNATURE_KEYS


def _specificity(product: Product, keys: Collection[str]) -> tuple[bool, bool, bool, int]:
    """Evidence that the values mean something else outranks the number of columns explained."""
    changes_meaning = bool(product.needs or product.confirmed or product.header)
    explained = len(product.keys.intersection(keys))
    return not product.has_no_curves, not product.is_last_resort, changes_meaning, explained


def _fitting(table: Table, keys: list[str]) -> list[Product]:
    marks = {*keys, *(name for name in table.columns if ":" in name)}
    marks.add("@" + column_key(table.nested.name.rpartition(".")[2]))

    def fits(terms: list[tuple[frozenset[str], bool]]) -> bool:
        return all(marks.isdisjoint(names) != is_needed for names, is_needed in terms)

    return [
        product
        for product in PRODUCTS
        if any(map(fits, product.signature_sets))
        and all(str(table.header.get(key)).strip() == x for key, x in product.header.items())
        and (product.confirmed is None or product.confirmed(table, keys))
    ]
