"""Brightnesses that may lack their zero point, or that nothing shows to be magnitudes."""

from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.common import units
from qsosift.io.surveys.common.brightness import Flux
from qsosift.io.surveys.generic import names
from qsosift.settings.reading import option_hint

_INSTRUMENTAL = 5.0  # mag; calibrated magnitudes are rarely smaller


class BrightnessCheck(Check):
    _is_calibrated = False

    def observe(self, batch: Batch, rows: Rows) -> None:
        self._is_calibrated |= units.typical(rows.values[:, 1]) > _INSTRUMENTAL

    def settle(self) -> None:
        channel = self.layout.channels[0]
        column = int(channel.brightness.value)
        is_guessed = self.is_generic and not self.chosen.keys() & {"mag_column", "flux_column"}
        if isinstance(channel.brightness, Flux):
            is_declared = units.ab_zero_point(self.table.unit(column)) is not None
            if channel.brightness.zero_point is None and not is_declared:
                hint = option_hint("zero_point_column")
                self._refuse_zero_points(f"name it with {hint}, or give that 'none'")
        elif is_guessed and not self._is_calibrated:
            hint = option_hint("mag_column")
            self._refuse_zero_points(f"add it to the magnitudes, or name them with {hint}")
        if is_guessed and not self.layout.columns.has_header:
            self.notices.warn(
                "files without a header",
                f"{self.table.name}: no header, so column {channel.time + 1} was taken for the "
                f"time and column {column + 1} for a magnitude; if that is a flux, say so with "
                f"{option_hint('flux_column')}",
            )

    def _refuse_zero_points(self, advice: str) -> None:
        for column in () if "zero_point_column" in self.chosen else self.layout.unused:
            if names.LIKE_ZERO_POINT.search(self.keys[column]):
                raise ChoiceNeededError(f"{self.where(column)} looks like a zero point; {advice}")
