"""Where a table of light curves gives its objects' positions: in columns, or in its header."""

import re

import numpy as np
import pyarrow as pa

from qsosift.arrays import Floats, Ints
from qsosift.io.formats.table import Batch, Table, column_key, find_column
from qsosift.io.grouping import Positions
from qsosift.io.positions import DEGREES_PER_UNIT, cell_degrees, is_position
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names

_RADIANS = ("rarad", "decrad")
_SUFFIXED_RA = re.compile(
    r"(?:obj|coord_)?ra(_(?!.*(err|sig|unc|off|std|rms|cov)).+)", re.IGNORECASE
)
_REQUESTED = re.compile(r"Requested input (R\.A|Dec)\. *= *(\S+)")  # of ZTF's forced photometry
_MOST_POSITIONS, _THINNING = 10_000, 100  # of one object in one batch


class PositionColumns:
    """`columns` are those of RA and Dec, or empty.

    With `own_first`, a nested object's own position comes before those of its detections.
    """

    def __init__(self, layout: Layout, *, own_first: bool) -> None:
        table = layout.columns.table
        self.columns = _find_columns(table, layout.columns.keys, own_first)
        units = ("rad" if table.keys[c] in _RADIANS else table.unit(c) for c in self.columns)
        self._scales = [DEGREES_PER_UNIT.get(unit.casefold(), 1) for unit in units]

    def degrees(self, batch: Batch) -> tuple[Floats, Floats]:
        ra, dec = (
            cell_degrees(batch.columns[column], is_ra=is_ra, scale=scale)
            for column, scale, is_ra in zip(self.columns, self._scales, (True, False), strict=True)
        )
        return ra, dec


class PositionReader(PositionColumns):
    """`columns` is empty if the position is in the header, or nowhere."""

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout, own_first=True)
        self._stated = None if self.columns else _stated_position(layout)

    def positions(self, batch: Batch, owner: Ints) -> Positions | None:
        """Those of the rows whose `owner` is not negative, without placeholders."""
        if self.columns:
            ra, dec = self.degrees(batch)
        elif self._stated:
            ra, dec = (np.full(len(owner), angle) for angle in self._stated)
        else:
            return None
        return _runs(owner, ra, dec)


def runs_of_one_position(owner: Ints, ra: Floats, dec: Floats) -> tuple[Ints, Ints]:
    """The first row of each run, and its length. One run is all of most objects' rows."""
    is_new = (owner[1:] != owner[:-1]) | (ra[1:] != ra[:-1]) | (dec[1:] != dec[:-1])
    first = np.flatnonzero(np.append(True, is_new))
    return first, np.diff(first, append=len(owner))


def _runs(owner: Ints, ra: Floats, dec: Floats) -> Positions:
    first, rows = runs_of_one_position(owner, ra, dec)
    keep = np.flatnonzero(is_position(ra[first], dec[first]) & (owner[first] >= 0))
    if len(keep) > _MOST_POSITIONS and not np.ptp(owner):
        keep = keep[::_THINNING]  # They would fill as much memory as its rows.
    first = first[keep]
    return Positions(owner[first], np.column_stack([ra[first] % 360, dec[first], rows[keep]]))


def _find_columns(table: Table, keys: list[str], own_first: bool) -> tuple[int, ...]:
    outer = [key if column in table.outer else "" for column, key in enumerate(keys)]
    for among in (outer, keys) if own_first else (keys,):
        ra = find_column(among, (*names.RA, _RADIANS[0]))
        dec = find_column(among, (*names.DEC, _RADIANS[1]))
        if ra is not None and dec is not None:
            return ra, dec
    # A cross-match gives each column its catalogue's name as a suffix.
    for ra in sorted(table.outer):
        if named := _SUFFIXED_RA.fullmatch(table.columns[ra]):
            dec = find_column(outer, (name + column_key(named[1]) for name in names.DEC))
            if dec is not None:
                return ra, dec
    return ()


def _stated_position(layout: Layout) -> tuple[float, float] | None:
    """In a file of one object. Beside SNANA's, the keywords RA and DEC are the telescope's."""
    table = layout.columns.table
    if not (table.header or table.remarks) or (layout.id and "SNID" not in table.header):
        return None
    stated = dict(_REQUESTED.findall(table.remarks)) | table.header
    pairs = [("RA_OBJ", "DEC_OBJ"), ("R.A", "Dec")]
    pairs += [("RA", "DEC"), ("RA", "DECL")] * ("SNID" in stated)
    for pair in pairs:
        if stated.keys() >= set(pair):
            ra, dec = (pa.array([str(stated[key]).partition("deg")[0].strip()]) for key in pair)
            return cell_degrees(ra, is_ra=True)[0], cell_degrees(dec, is_ra=False)[0]
    return None
