"""Times that look like years, that mix systems, or that another column has more of."""

import re

import numpy as np

from qsosift.curves.gate import MAX_ABS_MAG, MAX_GAP, screen
from qsosift.curves.times import as_mjd
from qsosift.io.formats.table import Batch, find_column
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.common import units
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names
from qsosift.settings.reading import option_hint

_YEARS = (1850, 2050)
_MOST_SCREENED = 50  # objects; among more, the input gate gives each a status instead
_MOST_UNDATED = 0.2  # of the measurements


class TimeCheck(Check):
    def __init__(self, layout: Layout, notices: Notices) -> None:
        super().__init__(layout, notices)
        self._column = layout.channels[0].time
        self._dated = self._undated = self._like_years = 0
        self._typical = 0.0

    def observe(self, batch: Batch, rows: Rows) -> None:
        time, is_measured = rows.values[:, 0], np.abs(rows.values[:, 1]) < MAX_ABS_MAG
        is_dated = is_measured & np.isfinite(time)
        time = time if is_dated.all() else time[is_dated]
        self._dated += len(time)
        self._undated += int(np.count_nonzero(is_measured)) - len(time)
        self._like_years += int(np.count_nonzero((time > _YEARS[0]) & (time < _YEARS[1])))
        self._typical = units.typical(time) or self._typical
        if len(time) and time.max() > time.min() + MAX_GAP and len(rows.ids) <= _MOST_SCREENED:
            curves = (rows.values[rows.owner == owner].T for owner in range(len(rows.ids)))
            if all(screen(as_mjd(times), mag, err).mixes_times for times, mag, err in curves):
                raise ChoiceNeededError(
                    f"{self.where(self._column)}: times from {time.min():.0f} to {time.max():.0f} "
                    "mix time systems, such as MJD and JD - 2450000; convert them to one, or name "
                    f"another column with {option_hint('time_column')}"
                )

    def settle(self) -> None:
        if self._like_years > max(1, 0.9 * self._dated) and not self._is_unit_known():
            raise ChoiceNeededError(
                f"{self.where(self._column)}: times such as {self._typical:.1f} look like years; "
                f"give 'year' or 'day' to {option_hint('time_unit')}"
            )
        is_sparse = self._undated > max(2, _MOST_UNDATED * (self._dated + self._undated))
        if is_sparse and "time_column" not in self.chosen:
            unused = [self.keys[column] for column in self.layout.unused]
            if (other := find_column(unused, names.time_names(unused))) is not None:
                raise ChoiceNeededError(
                    f"{self.where(self._column)} is blank for {self._undated:,} measurements; name "
                    f"it or {self.table.describe(self.layout.unused[other])} with "
                    f"{option_hint('time_column')}"
                )

    def _is_unit_known(self) -> bool:
        unit = units.plain_unit(self.table.unit(self._column))
        return bool(
            self.layout.columns.options.time_unit
            or self.layout.columns.named(self.layout.product.time) == self._column
            or unit in units.DAYS_PER_UNIT
            or re.search("jd|day", self.keys[self._column] + unit)
        )
