"""ZTF light curves, from IRSA's light-curve service."""

from urllib.parse import quote, urlencode

import pandas as pd

from qsosift.io.archives.cache import Query
from qsosift.io.archives.cones import DETECTION_COLUMNS, Cone, ConeSearch
from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.replies import parse_csv

_SOUTHERN_LIMIT = -35.0  # Degrees; the survey ends near -31.
_COLUMNS = {
    "source": ("oid",),
    "ra": ("ra",),
    "dec": ("dec",),
    "time": ("mjd",),
    "mag": ("mag",),
    "mag_err": ("magerr",),
    "filter": ("filtercode",),
    "flags": ("catflags",),
}


class ZtfSearch(ConeSearch):
    archive = "ztf"
    by_hand = "ask IRSA's ZTF light-curve service for them as CSV"

    def may_cover(self, cone: Cone) -> bool:
        return cone.dec > _SOUTHERN_LIMIT

    def ask(self, cone: Cone) -> pd.DataFrame:
        settings = self.client.settings.ztf
        parameters = {
            "POS": f"CIRCLE {cone.ra:.6f} {cone.dec:.6f} {cone.radius / 3600:.6f}",
            "BANDNAME": ",".join(self.bands),
            "FORMAT": "CSV",
            "BAD_CATFLAGS_MASK": settings.bad_flags,
        }
        text = urlencode(parameters, safe=",", quote_via=quote)

        def ask() -> bytes:
            return self.client.session.get(settings.url, params=text).content

        return self.client.fetch(Query(self.archive, settings.url, text), ask, self.parse)

    def parse(self, body: bytes) -> pd.DataFrame:
        """Band and flags are selected here too, since a hand-supplied file may hold them all."""
        table = parse_csv(body, _COLUMNS, text=["source", "filter"])
        if not table["flags"].between(-(2**31), 2**32).all():
            raise ReplyError("column catflags has blank or impossible values")
        flagged = table["flags"].astype(int) & self.client.settings.ztf.bad_flags
        table["band"] = table["filter"].str.removeprefix("z")
        return table.loc[table["band"].isin(self.bands) & (flagged == 0), DETECTION_COLUMNS]
