"""The base class of the checks."""

from collections.abc import Sequence

from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.common.product import GENERIC
from qsosift.settings.reading import option_hint


class Check:
    """Is given each batch of rows, with the unused `columns` that it asks for."""

    columns: Sequence[int] = ()

    def __init__(self, layout: Layout, notices: Notices) -> None:
        self.layout, self.notices = layout, notices
        self.table, self.keys = layout.columns.table, layout.columns.keys
        self.chosen = layout.columns.chosen
        self.is_generic = layout.product is GENERIC

    def observe(self, batch: Batch, rows: Rows) -> None:
        """May refuse the table at once."""

    def settle(self) -> None:
        """Called after the last batch, to refuse or warn on the evidence of all rows."""

    def where(self, column: int) -> str:
        return f"{self.table.name}, {self.table.describe(column)}"

    def several_objects(self, finding: str) -> ChoiceNeededError:
        return ChoiceNeededError(
            f"{self.table.name}: {finding}; name the column that tells them apart with "
            f"{option_hint('id_column')}, or give that 'none' to read the rows as one curve"
        )
