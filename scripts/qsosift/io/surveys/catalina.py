"""Catalina's replies to searches, and its bulk file of variables.

Source: AAVSO/VStar,
plugin/src/org/aavso/tools/vstar/external/plugin/CatalinaSkySurveyObservationSource.java.
"""

from qsosift.io.surveys.common.product import Product, Sample
from qsosift.io.surveys.generic.headerless import guess_keys

_BULK_ORDER = ["id", "time", "mag", "magerr", "ra", "dec"]


def _bulk_order(sample: Sample) -> list[str] | None:
    has_source_ids = all(len(row[0]) == 13 and row[0].isdigit() for row in sample)
    return _BULK_ORDER if has_source_ids and guess_keys(sample) == _BULK_ORDER else None


PRODUCT = Product(
    "Catalina photometry", signature="MasterID|MasterFrame|InputID Mag MJD", unnamed=_bulk_order
)
