"""Catalina (CRTS) light curves, from the single-position cone search.

The search answers with a page, which links a temporary CSV file if it found anything. The
multi-object search is behind a CAPTCHA and is left to people.
"""

import re
from functools import partial
from urllib.parse import urlencode, urljoin

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.io.archives.cache import Query
from qsosift.io.archives.cones import Cone, ConeSearch, count_epochs, no_detections
from qsosift.io.archives.failures import BadQueryError, ReplyError
from qsosift.io.archives.replies import check_row_limit, excerpt, parse_csv
from qsosift.io.surveys.common.catalina_sources import MATCH_RADIUS_ARCSEC, best_source

_COLUMNS = {
    "source": ("MasterID", "MasterFrame", "ID"),
    "ra": ("RA",),
    "dec": ("Dec", "Decl"),
    "time": ("MJD",),
    "mag": ("Mag",),
    "mag_err": ("Magerr",),
}
# Only the link's path is followed, so a page cannot send us to another host. It may be unquoted.
_LINK = re.compile(rb"(?:https?://[\w.:-]+)?((?:/[\w-]+)*/result_web_file\w+\.csv)")
_LINE_COUNT = re.compile(rb"there were\s+(\d{1,9})\s+lines", re.IGNORECASE)
_NO_MATCH = re.compile(rb"no objects were found|there were\s+0\s+lines", re.IGNORECASE)
_NOT_COVERED = b"not covered by CSS data"
_BAD_REQUEST = b"You must input coordinates"


class CrtsSearch(ConeSearch):
    archive = "crts"
    by_hand = (
        "give the positions to Catalina's multi-object search, up to 100 at once, asking for CSV"
    )
    radius, same_object = MATCH_RADIUS_ARCSEC, 1.5  # Its pixels are 2.5 arcsec wide.

    def ask(self, cone: Cone) -> pd.DataFrame | None:
        settings = self.client.settings.crts
        ra, dec = f"{cone.ra:.6f}", f"{cone.dec:.6f}"
        form = {
            "RADec": f"{ra} {dec}",
            "RA": ra,  # Earlier versions of the form had two fields.
            "Dec": dec,
            "Rad": f"{cone.radius / 60:.5f}",
            "DB": settings.database,
            "OUT": "csv",
            "SHORT": "short",
            "IMG": "nun",
            "PLOT": "hide",
            ".submit": "Submit",
        }
        with_plot = urlencode(form | {"PLOT": "plot"})
        query = Query(self.archive, settings.url, urlencode(form), former_text=with_plot)
        return self.client.fetch(query, partial(self._submit, form), self.parse_reply)

    def parse(self, body: bytes) -> pd.DataFrame:
        detections = parse_csv(body, _COLUMNS, text=["source"])
        check_row_limit(detections, self.client.settings.crts.max_rows, "crts.max_rows")
        return detections.assign(band=self.bands[0])

    def choose(self, curves: list[RawCurve]) -> RawCurve:
        best = best_source({curve.id: count_epochs(curve) for curve in curves})
        return next(curve for curve in curves if curve.id == best)

    def parse_reply(self, body: bytes) -> pd.DataFrame | None:
        """The detections in a linked file, or what a page without a link says."""
        if body.lstrip().startswith(b"MasterID"):
            return self.parse(body)
        if _NOT_COVERED in body:
            return None
        if _NO_MATCH.search(body):
            return no_detections()
        if _BAD_REQUEST in body:
            raise BadQueryError("the cone search did not accept the position")
        raise ReplyError(f"unrecognised page: {excerpt(body)}")

    def _submit(self, form: dict[str, str]) -> bytes:
        """The linked file if there is one, else the page."""
        url, session = self.client.settings.crts.url, self.client.session
        # Multipart, as a browser sends it: some clients report that a URL-encoded form is ignored.
        page = session.post(url, files={key: (None, text) for key, text in form.items()}).content
        link = _LINK.search(page)
        if not link or _NO_MATCH.search(page) or _NOT_COVERED in page:
            return page
        table = session.get(urljoin(url, link[1].decode())).content
        promised = _LINE_COUNT.search(page)
        # Whether the page counts the header line is not documented, so one line is let pass.
        if promised and len(table.splitlines()) < int(promised[1]):
            raise ReplyError(f"the table is shorter than the {int(promised[1])} lines promised")
        return table
