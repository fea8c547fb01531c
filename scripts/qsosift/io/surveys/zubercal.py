"""Zubercal, the recalibration of ZTF's data releases. Its errors are integers, in 0.0001 mag.

Sources: for the columns, the guide to importing Zubercal in the documentation of hipscat-import;
for the unit and the flag, third parties' clients.
"""

from itertools import islice

import numpy as np
import pandas as pd

from qsosift.io.formats.table import Table
from qsosift.io.surveys.common.brightness import ScaledErrorMagnitude
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import where
from qsosift.io.surveys.ztf_alerts import ZTF_BANDS

_MAG_PER_UNIT = 1e-4
_SMALLEST_ERROR = 10  # units, for the median
_PLACEHOLDERS = (99, 100, 999, 9999)


def _has_integer_errors(table: Table, keys: list[str]) -> bool:
    """By the first values, or by the type if there are none."""
    column = keys.index("magerr")
    if table.unit(column) or (table.is_text and not table.outer and not table.sample):
        return False
    if table.sample and column not in table.outer and not table.outer:
        if not table.may_hold_labels(column):
            return False
        cells = pd.Series([row[column].replace(",", ".") for row in table.sample])
    elif batch := next(islice(table.batches([column]), 1), None):
        cells = batch.columns[column][:1000].to_pandas()
    else:
        return table.may_hold_labels(column)
    errors = pd.to_numeric(cells, errors="coerce").dropna().to_numpy(float)
    errors = errors[(errors > 0) & ~np.isin(errors, _PLACEHOLDERS)]
    return bool(len(errors) and (errors % 1 == 0).all() and np.median(errors) >= _SMALLEST_ERROR)


PRODUCT = Product(
    "Zubercal photometry",
    signature="mjd mag magerr objectid|ps1_objid|rcidin|objra",
    confirmed=_has_integer_errors,
    instrument="ztf",
    time="mjd",
    time_system="MJD",
    band="band|filter|filterid|filtercode|fid",
    bands=ZTF_BANDS,
    brightness=[ScaledErrorMagnitude("mag", "magerr", _MAG_PER_UNIT)],
    rules=[where("flag", lambda flags: flags > 0, "flagged by Zubercal")],
)
