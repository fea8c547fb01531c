"""NEOWISE's single exposures, and AllWISE's multi-epoch table.

Sources: wise2.ipac.caltech.edu/docs/release/allwise/expsup/sec3_1a.html; for the cuts a third
party's client, karpov-sv/lcserver, lcserver/processing/wise.py.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from qsosift.io.formats.numbers import is_missing
from qsosift.io.formats.table import Table
from qsosift.io.surveys.common.brightness import Magnitude
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import LIMITS, Rule, where, where_text
from qsosift.settings.reading import ReadOptions

_MAG, _ERROR = "{}mpro|{}mpro_ep|{}_mag", "{}sigmpro|{}sigmpro_ep|{}_mag_error"
_BANDS = ("W1", "W2", "W3", "W4")
_FOUR_BANDS = re.compile(r"w[34]m|w[12]mproep|cntrmf|sourceidmf")


def _marked(column: str, reason: str, width: int) -> list[Rule]:
    """These flags have a character for each of `width` bands; as numbers they lose their zeros."""

    def test(place: int) -> Callable[[str], bool]:
        def is_marked(flags: str) -> bool:
            flags = re.sub(r"[.,]0+$", "", flags)
            padded = flags.zfill(width if len(flags) <= width else 4) if flags.isdigit() else flags
            return not is_missing(flags) and padded.ljust(4, "0")[place] != "0"

        return is_marked

    return [replace(where_text(column, test(k), reason), band=b) for k, b in enumerate(_BANDS)]


def _moon_rules(table: Table, keys: list[str], options: ReadOptions) -> list[Rule]:
    """NEOWISE has two bands, and the earlier tables four."""
    return _marked("moon_masked", "in moonlight", 4 if any(map(_FOUR_BANDS.match, keys)) else 2)


PRODUCT = Product(
    "NEOWISE photometry",
    signature="mjd w1mpro|w2mpro|w1mpro_ep|w2mpro_ep|allwise_cntr or mjd w1_mag qual_frame",
    instrument="wise",
    id="allwise_cntr|cntr_mf|source_id_mf",
    id_is_a_match=True,
    serials="source_id",
    time="mjd",
    time_system="MJD",
    side_by_side={band: band for band in _BANDS},
    brightness=[Magnitude(_MAG, _ERROR)],
    rules=[
        where(f"{_MAG} {_ERROR}", lambda mag, error: (mag > 0) & ~(error > 0), LIMITS),
        where("qual_frame", lambda score: score == 0, "from bad frames"),
        where("qi_fact", lambda score: score == 0, "from bad frames"),
        where("saa_sep", lambda degrees: degrees <= 0, "in the South Atlantic Anomaly"),
        *_marked("cc_flags", "on artefacts", 4),
    ],
    further_rules=_moon_rules,
)
