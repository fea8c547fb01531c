"""Objects that would be read as one, because their ids are damaged or absent."""

import numpy as np
import pyarrow.compute as pc

from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, quoted
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.checks.groups import Groups
from qsosift.settings.reading import option_hint

# Spreadsheets keep six digits from 1E+11 on, and a double keeps sixteen.
_ROUNDED = r"^(\d(\.\d+)?[eE]\+|\d\.\d+[eE])0?(1[1-9]|2\d)$|^\d{17,}\.0+$"


class RoundedIds(Check):
    def observe(self, batch: Batch, rows: Rows) -> None:
        if not self.layout.id or "id_column" in self.chosen:
            return
        if rounded := rows.ids.filter(pc.match_substring_regex(rows.ids, _ROUNDED)).to_pylist():
            raise ChoiceNeededError(
                f"{self.where(self.layout.id[0])}: ids such as {quoted(rounded[0])} were rounded "
                "to doubles, so objects may share one; export them as text or integers, or accept "
                f"them by naming the column with {option_hint('id_column')}"
            )


class UnnamedCurves(Check):
    """Curves that follow each other, in rows of arrays or of single epochs."""

    def observe(self, batch: Batch, rows: Rows) -> None:
        if self.layout.id or "id_column" in self.chosen:
            return
        count = len(set(batch.places))
        if count < len(batch.places):
            is_by_band = self.layout.band in self.table.outer
            if count > (len(rows.bands) if is_by_band else 1):
                finding = f"{count:,} rows each hold a light curve, and none has an id"
                raise self.several_objects(f"{finding}: {self.table.describe_columns()}")
        elif self.chosen.get("band_column", 0) is not None:
            time = rows.values[:, 0]
            run = np.cumsum(np.append(False, time[1:] < time[:-1]), dtype=np.int64)
            if run[-1] and Groups(rows, run).offset:
                raise self.several_objects(
                    "the times start again at another brightness, as for several objects"
                )
