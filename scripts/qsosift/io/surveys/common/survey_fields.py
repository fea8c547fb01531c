"""The columns that say which instrument took a row, and in which of its fields."""

import zlib

import numpy as np
import pyarrow as pa

from qsosift.arrays import Ints
from qsosift.curves.fields import FIELD_BITS
from qsosift.io.formats.numbers import is_missing
from qsosift.io.formats.table import Batch
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names

_INSTRUMENT = (*names.INSTRUMENT, *names.TELESCOPE, *names.CAMERA)


class SurveyFields:
    """`columns` is empty for a table that tells neither."""

    def __init__(self, layout: Layout) -> None:
        keys, survey = layout.columns.keys, layout.product.instrument
        # Rubin calibrates all its detectors and pointings together.
        of_field = {"lsst": (), "ztf": (*names.FIELD, *names.ZTF_QUADRANT)}.get(survey, names.FIELD)
        # Beside the object's name, a survey's own id is one for each field.
        taken = {*layout.id, layout.band} - {layout.catalina.source if layout.catalina else None}
        self._instrument, self._field = (
            [column for column, key in enumerate(keys) if key in usual and column not in taken]
            for usual in (_INSTRUMENT, of_field)
        )
        self.columns = {*self._instrument, *self._field}

    def codes(self, batch: Batch) -> Ints | None:
        """Each row's, as `RawCurve.fields` has them. They depend on the labels alone."""
        if not self.columns:
            return None
        return _code(batch, self._instrument) << FIELD_BITS | _code(batch, self._field)


def _code(batch: Batch, columns: list[int]) -> Ints:
    total = np.zeros(len(batch.places), np.int64)
    for column in columns:
        try:
            distinct, positions = batch.encoded(column)
        except pa.ArrowException:
            continue  # A column of an odd type is no reason to refuse the table.
        labels = np.array(list(map(_checksum, distinct.to_pylist())), np.int64)
        total = (total * 31 + labels[positions]) & (2**FIELD_BITS - 1)
    return total


def _checksum(cell: object) -> int:
    """621, 621.0 and 000621 are one field."""
    text = str(cell).strip()
    return (
        0
        if cell is None or is_missing(text)
        else zlib.crc32(text.removesuffix(".0").lstrip("0").encode(errors="replace"), 1)
    )
