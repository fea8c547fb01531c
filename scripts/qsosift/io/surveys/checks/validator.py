"""Running every check on the rows of one table."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import Notices
from qsosift.io.surveys.checks.brightness import BrightnessCheck
from qsosift.io.surveys.checks.matches import SeveralMatches
from qsosift.io.surveys.checks.merged_objects import RoundedIds, UnnamedCurves
from qsosift.io.surveys.checks.positions import PositionCheck
from qsosift.io.surveys.checks.times import TimeCheck
from qsosift.io.surveys.checks.unused_labels import UnusedLabels
from qsosift.io.surveys.common.layout import Layout

_MOST_HELD = 1_000_000  # rows


class Validator:
    """A table without ids is buffered and checked whole, as each batch may be another curve."""

    def __init__(self, layout: Layout, notices: Notices) -> None:
        positions = PositionCheck(layout, notices)
        self.unusable = positions.unusable  # objects that are unusable, with their status
        labels = UnusedLabels(layout, notices)
        self.lone_bands = labels.lone_bands
        kinds = (SeveralMatches, UnnamedCurves, TimeCheck, BrightnessCheck)
        others = (kind(layout, notices) for kind in kinds)
        self._checks = [RoundedIds(layout, notices), labels, *others, positions]
        self.columns = {column for check in self._checks for column in check.columns}
        self._most_held = 0 if layout.id else _MOST_HELD
        self._held: list[tuple[Batch, Rows]] = []

    def observe(self, batch: Batch, rows: Rows) -> None:
        needed = {column: batch.columns[column] for column in self.columns}
        self._held.append((replace(batch, columns=needed), rows))
        if sum(len(rows.owner) for _, rows in self._held) > self._most_held:
            self._check_held()

    def settle(self) -> None:
        self._check_held()
        for check in self._checks:
            check.settle()

    def _check_held(self) -> None:
        held, self._held = self._held, []
        for batch, rows in [_joined(held)] if len(held) > 1 else held:
            for check in self._checks:
                check.observe(batch, rows)


def _joined(held: list[tuple[Batch, Rows]]) -> tuple[Batch, Rows]:
    """Batches of one object, as one."""
    batches, parts = zip(*held, strict=True)
    columns = {c: pa.concat_arrays([b.columns[c] for b in batches]) for c in batches[0].columns}
    bands = sorted({band for rows in parts for band in rows.bands})
    band = np.concatenate([np.searchsorted(bands, rows.bands)[rows.band] for rows in parts])
    values = np.concatenate([rows.values for rows in parts])
    return (
        Batch(columns, [place for batch in batches for place in batch.places]),
        Rows(parts[0].ids, np.zeros_like(band), values, bands, band),
    )
