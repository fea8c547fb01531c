"""Positions too far apart for one object."""

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints
from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import Notices, counted, examples
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.common.positions import PositionColumns, runs_of_one_position

_APART = 5.0 / 3600  # degrees; beyond any survey's astrometric scatter
_FEWEST_ROWS, _LEAST_SHARE = 3, 0.05  # that lie far from an object's centre


class PositionCheck(Check):
    """An object's centre is set by the first batch that has a few rows of it."""

    def __init__(self, layout: Layout, notices: Notices) -> None:
        super().__init__(layout, notices)
        self.unusable: dict[str, str] = {}
        self._positions = PositionColumns(layout, own_first=False)
        if not layout.catalina and "id_column" not in self.chosen:
            self.columns = self._positions.columns
        self._numbers: dict[str, int] = {}  # of the objects that have a centre
        self._centres = np.empty((0, 2))
        self._rows, self._far = np.empty(0), np.empty(0)

    def observe(self, batch: Batch, rows: Rows) -> None:
        if not self.columns:
            return
        ra, dec = self._positions.degrees(batch)
        first, count = runs_of_one_position(rows.owner, ra, dec)
        ra, dec, owner = ra[first], dec[first], rows.owner[first]
        is_placed = (np.abs(dec) <= 90) & (np.abs(ra) <= 360) & ((ra != 0) | (dec != 0))
        ra, dec, owner, count = (values[is_placed] for values in (ra, dec, owner, count))
        if not self.layout.id and (not len(ra) or np.hypot(np.ptp(ra), np.ptp(dec)) < _APART):
            return  # the usual case, which in a folder of small files has to be quick
        number = self._numbered(rows.ids.to_pylist(), owner, ra, dec, count)[owner]
        ra, dec, count, number = (values[number >= 0] for values in (ra, dec, count, number))
        east = ((ra - self._centres[number, 0] + 180) % 360 - 180) * np.cos(np.radians(dec))
        is_far = np.hypot(east, dec - self._centres[number, 1]) > _APART
        np.add.at(self._rows, number, count.astype(float))
        np.add.at(self._far, number[is_far], count[is_far].astype(float))

    def settle(self) -> None:
        is_scattered = self._far >= np.maximum(_FEWEST_ROWS, _LEAST_SHARE * self._rows)
        if 2 * is_scattered.sum() > len(is_scattered):
            raise self.several_objects("the positions show several objects under one name")
        if is_scattered.any():
            self.unusable |= {
                x: "several_positions" for x, n in self._numbers.items() if is_scattered[n]
            }
            count = counted(len(self.unusable), "object")
            message = f"{count} with positions too far apart for one: {examples(self.unusable)}"
            self.notices.warn("positions", f"{self.table.name}: {message}")

    def _numbered(self, ids: list[str], owner: Ints, ra: Floats, dec: Floats, count: Ints) -> Ints:
        """Each id's place among the centres, or -1 if it has none yet. Each position stands for
        `count` rows."""
        number = np.array([self._numbers.get(id_, -1) for id_ in ids])
        is_new = (number < 0) & (np.bincount(owner, count, len(ids)) >= _FEWEST_ROWS)
        if is_new.any():
            new, centres = np.flatnonzero(is_new), np.zeros((len(ids), 2))
            centres[owner] = np.column_stack([ra, dec])
            has_several = (is_new & (np.bincount(owner, minlength=len(ids)) > 1))[owner]
            if len(rows := np.flatnonzero(has_several).repeat(count[has_several])):
                # Counted from one of its own rows, an object's median cannot fall across RA 0.
                start = centres[owner[rows], 0]
                turned = (ra[rows] - start + 180) % 360 - 180 + start
                medians = (
                    pd.DataFrame({"ra": turned, "dec": dec[rows]}).groupby(owner[rows]).median()
                )
                centres[medians.index] = medians
            number[new] = len(self._centres) + np.arange(len(new))
            self._numbers |= {ids[k]: int(number[k]) for k in new}
            self._centres = np.vstack([self._centres, centres[new]])
            self._rows, self._far = (np.pad(x, (0, len(new))) for x in (self._rows, self._far))
        return number
