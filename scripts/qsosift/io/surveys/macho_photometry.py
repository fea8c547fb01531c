"""MACHO's TAP replies and semicolon dumps, in instrumental magnitudes.

Source of the names, a third party's client: lsst-epo/light_curve_ml,
lcml/data/acquisition/macho/macho_from_stilts.py.
"""

import numpy as np

from qsosift.io.surveys.common.brightness import Magnitude
from qsosift.io.surveys.common.product import Product, Sample
from qsosift.io.surveys.common.quality import where
from qsosift.io.surveys.generic.names import MACHO_ID

MACHO_USABLE_TYPES = (*range(1, 7), *range(21, 27))
MACHO_BRIGHTEST = -12  # Anything brighter is a sentinel or saturated.
_ID = " ".join(map("|".join, MACHO_ID))
# A dump has a blank, the star, five columns on the exposure, then fifteen for each band.
_DUMP = [
    *("", "fieldid", "tileid", "seqn", "mjd", *[""] * 4),
    *("rmag", "rerr", "", "rtype", *[""] * 11),
    *("bmag", "berr", "", "btype", *[""] * 11),
]


def _dump_order(sample: Sample) -> list[str] | None:
    fits = sample and all(len(row) == len(_DUMP) and not row[0] for row in sample)
    return _DUMP if fits else None


def _is_unusable(kind: np.ndarray, mag: np.ndarray) -> np.ndarray:
    return ~(np.isin(kind, MACHO_USABLE_TYPES) & (mag > MACHO_BRIGHTEST)) & (abs(mag) < 50)


PRODUCT = Product(
    "MACHO photometry",
    signature=_ID,
    instrument="macho",
    unnamed=_dump_order,
    id=_ID,
    side_by_side={"r": "r", "b": "b"},
    brightness=[Magnitude("{}mag", "{}err")],
    rules=[where("{}type {}mag", _is_unusable, "marked unusable by MACHO")],
)
