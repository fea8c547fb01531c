"""MACHO light curves, in instrumental magnitudes, from the project's TAP service.

Replies are asked for as CSV: astropy, and so pyvo, rejects a data type in its VOTables.
"""

import math
from collections.abc import Callable

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.io.archives.cache import Query
from qsosift.io.archives.cones import DETECTION_COLUMNS, Cone, ConeSearch, Sources, no_detections
from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.replies import Columns, check_row_limit, parse_csv
from qsosift.io.archives.sky import SkyIndex
from qsosift.io.surveys.macho_photometry import MACHO_BRIGHTEST, MACHO_USABLE_TYPES

_KEY = ["field", "tile", "seqn"]
# Generous circles around the LMC, the SMC and the Galactic bulge: RA, Dec and radius, in degrees.
_REGIONS = ((80.9, -69.8, 10.0), (13.2, -72.8, 10.0), (270.0, -25.0, 30.0))


class MachoSearch(ConeSearch):
    archive = "macho"
    by_hand = "run the query in docs/archives.md at MACHO's TAP service for them, asking for CSV"
    same_object = 0.2  # Overlapping fields each give a star an id.

    def may_cover(self, cone: Cone) -> bool:
        place = SkyIndex(pd.DataFrame([cone]))
        return any(place.within(ra, dec, radius * 3600) for ra, dec, radius in _REGIONS)

    def ask(self, cone: Cone) -> pd.DataFrame:
        tables = [self._photometry(star) for star in self._stars(cone).to_dict("records")]
        return self._to_detections(pd.concat(tables)) if tables else no_detections()

    def parse(self, body: bytes) -> pd.DataFrame:
        columns = {**self._star_columns(), **self._photometry_columns()}
        return self._to_detections(_check_keys(parse_csv(body, columns)))

    def curve_at(self, sources: Sources, cone: Cone) -> RawCurve | None:
        """The nearest source: in these crowded fields, a longer curve may be a neighbour's."""
        if (nearest := sources.nearest(cone)) is None:
            return None
        return super().curve_at(sources, nearest._replace(radius=self.same_object))

    def _stars(self, cone: Cone) -> pd.DataFrame:
        """The stars in a box around the cone; the service may not know ADQL's geometry."""
        settings = self.client.settings.macho
        *_, ra_column, dec_column = settings.star_columns
        ra, dec, height = map(math.radians, (cone.ra, cone.dec, cone.radius / 3600))
        width = min(height / math.cos(dec), math.tau)
        adql = (
            f"SELECT {', '.join(settings.star_columns)} FROM {settings.star_table} "
            f"WHERE {ra_column} BETWEEN {ra - width:.9f} AND {ra + width:.9f} "
            f"AND {dec_column} BETWEEN {dec - height:.9f} AND {dec + height:.9f}"
        )
        stars = self._run(adql, lambda body: _check_keys(parse_csv(body, self._star_columns())))
        return stars.drop_duplicates(_KEY)

    def _photometry(self, star: dict[str, float]) -> pd.DataFrame:
        columns = self._photometry_columns()
        field, tile, seqn = (int(star[name]) for name in _KEY)
        adql = (
            f"SELECT {', '.join(name for (name,) in columns.values())} "
            f"FROM {self.client.settings.macho.photometry_table} "
            f"WHERE fieldid = {field} AND tileid = {tile} AND seqn = {seqn}"
        )
        return self._run(adql, lambda body: parse_csv(body, columns)).assign(**star)

    def _run(self, adql: str, parse: Callable[[bytes], pd.DataFrame]) -> pd.DataFrame:
        settings = self.client.settings.macho
        url = f"{settings.url.rstrip('/')}/sync"
        form = {"REQUEST": "doQuery", "LANG": "ADQL", "FORMAT": "csv", "QUERY": adql}
        form["MAXREC"] = str(settings.max_rows)

        def parse_whole(body: bytes) -> pd.DataFrame:
            table = parse(body)
            check_row_limit(table, settings.max_rows, "macho.max_rows")
            return table

        def ask() -> bytes:
            return self.client.session.post(url, data=form).content

        return self.client.fetch(Query(self.archive, url, adql), ask, parse_whole)

    def _star_columns(self) -> Columns:
        names = zip([*_KEY, "ra", "dec"], self.client.settings.macho.star_columns, strict=True)
        return {ours: (theirs,) for ours, theirs in names}

    def _photometry_columns(self) -> Columns:
        names = (band + end for band in self.bands for end in ("mag", "err", "type"))
        return {"time": ("dateobs",)} | {name: (name,) for name in names}

    def _to_detections(self, table: pd.DataFrame) -> pd.DataFrame:
        field, tile, seqn = (table[name].astype(int).astype(str) for name in _KEY)
        placed = table.assign(
            source=field + "." + tile + "." + seqn,
            ra=table["ra"].map(math.degrees),
            dec=table["dec"].map(math.degrees),
        )
        return pd.concat([_in_band(placed, band) for band in self.bands])


def _in_band(table: pd.DataFrame, band: str) -> pd.DataFrame:
    """Unusable rows stay, without a magnitude, so that the input gate counts them."""
    mag = table[f"{band}mag"]
    usable = table[f"{band}type"].isin(MACHO_USABLE_TYPES) & mag.between(MACHO_BRIGHTEST, 99)
    measured = {"mag": mag.where(usable), "mag_err": table[f"{band}err"], "band": band}
    return table.assign(**measured)[DETECTION_COLUMNS]


def _check_keys(table: pd.DataFrame) -> pd.DataFrame:
    if not (table[_KEY] % 1 == 0).all(axis=None):
        raise ReplyError("a star's field, tile or sequence number is not an integer")
    return table
