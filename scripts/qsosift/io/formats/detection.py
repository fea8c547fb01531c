"""Telling a file's format from its first bytes, since endings are often wrong or absent."""

import re
from types import ModuleType

from qsosift.errors import InputError
from qsosift.io.formats.astropy_headers import needs_astropy
from qsosift.io.formats.json_records import open_json
from qsosift.io.formats.nesting import Nesting
from qsosift.io.formats.parquet import ParquetTable
from qsosift.io.formats.sources import Source
from qsosift.io.formats.table import KnownName, Table
from qsosift.io.formats.tagged import open_tagged
from qsosift.io.formats.text import TextTable
from qsosift.io.formats.views import WithArrays, WithConstants, bracketed_columns
from qsosift.io.notices import Notices
from qsosift.settings.reading import ReadOptions

FITS_START = b"SIMPLE  ="

_MARKUP = re.compile(rb"[\s\xef\xbb\xbf\xfe\xff]*<(\?xml|!|(\w+:)?VOTABLE|html)", re.IGNORECASE)
# Keywords, or lines of names between bars above rows that have none.
_IPAC = re.compile(rb"\s*(\\[ \w]|(\|.*\|[ \r]*\n)+ )")
_JSON = re.compile(rb'[\s\xef\xbb\xbf\xfe\xff]*(\{\s*["}]|\[\s*[\[{\]])')
_MACHINE_READABLE = re.compile(rb"^Byte-by-byte Description", re.MULTILINE | re.IGNORECASE)
_TAGGED = re.compile(rb"(^|[\r\n])[ \t\xef\xbb\xbf\xfe\xff]*VARLIST:")
_UNSUPPORTED = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a spreadsheet or an archive",
    (b"\x89HDF",): "an HDF5 file",
}


def open_table(
    source: Source, is_known: KnownName, options: ReadOptions, notices: Notices
) -> Table:
    """`is_known` says which column keys the caller looks for; it helps to find a text header."""
    table = _open(source, Nesting(is_known, options.nested_column, notices), options)
    return WithConstants(table, source.partition) if source.partition else table


def _open(source: Source, nesting: Nesting, options: ReadOptions) -> Table:
    head, notices = source.head, nesting.notices
    if head.startswith(b"PAR1"):
        parquet = ParquetTable(source, nesting)
        is_plain = not needs_astropy(parquet.astropy_header)
        return parquet if is_plain else _astropy().open_described(source, "parquet")
    for starts, kind in _UNSUPPORTED.items():
        if head.startswith(starts):
            raise InputError(f"{source.name}: this is {kind}; save the table as CSV")
    if _JSON.match(head.replace(b"\0", b"")):
        return open_json(source, nesting)
    if _MARKUP.match(head.replace(b"\0", b"")):
        if b"<html" in head.lower():
            raise InputError(f"{source.name}: this is a web page; download the table as CSV")
        return _astropy().open_votable(source, notices)
    if head.startswith(FITS_START):
        return _astropy().open_fits(source, notices)
    if _IPAC.match(head):
        return _astropy().open_ipac(source)
    if _MACHINE_READABLE.search(head):
        return _astropy().open_described(source, "ascii.mrt")
    if head.startswith(b"# %ECSV") and needs_astropy(head):
        return _astropy().open_described(source, "ascii.ecsv")
    if _TAGGED.search(head.replace(b"\0", b"")):
        return open_tagged(source, options.encoding, notices)
    notices.options_used.update(("encoding", "delimiter", "decimal"))
    text = TextTable(source, nesting.is_known, options, notices)
    return WithArrays(text) if len(bracketed_columns(text)) > 1 else text


def _astropy() -> ModuleType:
    """The formats that astropy parses. It is slow to import."""
    from qsosift.io.formats import astronomical

    return astronomical
