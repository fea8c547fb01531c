"""Objects of a crossmatch that have several matches in one band."""

import numpy as np
import pandas as pd

from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices, quoted
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names
from qsosift.settings.reading import option_hint


class SeveralMatches(Check):
    """They may be neighbours, or one source in two fields with an offset between them."""

    def __init__(self, layout: Layout, notices: Notices) -> None:
        super().__init__(layout, notices)
        if layout.id and layout.id[0] in self.table.outer and "id_column" not in self.chosen:
            middle = sorted(self.table.nested.middle - layout.labels)
            self.columns = [column for column in middle if _is_id(self.keys[column])][:1]

    def observe(self, batch: Batch, rows: Rows) -> None:
        for column in self.columns:
            match = batch.columns[column].dictionary_encode().indices.fill_null(-1).to_numpy()
            curve = rows.owner * len(rows.bands) + rows.band
            counts = pd.Series(match[match >= 0]).groupby(curve[match >= 0]).nunique()
            if len(several := np.asarray(counts.index[counts > 1])):
                name = rows.ids[several[0] // len(rows.bands)].as_py()
                raise ChoiceNeededError(
                    f"{self.table.name}: {quoted(name)} has several matches in one band; give "
                    f"{quoted(self.table.columns[column])} to {option_hint('id_column')} to keep "
                    f"them apart, or {quoted(self.table.columns[self.layout.id[0]])} to join them"
                )


def _is_id(key: str) -> bool:
    return key in names.ID or bool(names.SURELY_ID.search(key))
