"""The Stripe 82 files of MacLeod and of Sesar: time, magnitude and error in five bands.

Sources: faculty.washington.edu/ivezic/macleod/qso_dr7/Southern_format_LC.html; astroML/gatspy,
gatspy/datasets/rrlyrae.py.
"""

from qsosift.io.surveys.common.brightness import Magnitude
from qsosift.io.surveys.common.product import Product, Sample
from qsosift.io.surveys.generic.headerless import typical_size

_MEASURED = [band + quantity for band in "ugriz" for quantity in ("mjd", "mag", "err")]
_FIRST_MJD = 51000


def _order(sample: Sample) -> list[str] | None:
    """MacLeod's files have the position last, and Sesar's have it first."""
    columns = list(zip(*sample[:5], strict=True))
    for names in ([*_MEASURED, "ra", "dec"], ["ra", "dec", *_MEASURED]):
        times = (column for column, name in zip(columns, names, strict=False) if "mjd" in name)
        if len(columns) == len(names) and sum(typical_size(t) > _FIRST_MJD for t in times) >= 3:
            return names
    return None


PRODUCT = Product(
    "SDSS Stripe 82 photometry",
    signature="",
    instrument="sdss",
    unnamed=_order,
    side_by_side={band: band for band in "ugriz"},
    time="{}mjd",
    time_system="MJD",
    brightness=[Magnitude("{}mag", "{}err")],
)
