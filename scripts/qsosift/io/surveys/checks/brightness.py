"""Brightnesses that may lack their zero point or their unit, or may be fluxes."""

import re

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import ERROR_RANGE
from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.common import units
from qsosift.io.surveys.common.brightness import Flux
from qsosift.io.surveys.generic import names
from qsosift.settings.reading import option_hint

_INSTRUMENTAL = 5.0  # mag; calibrated magnitudes are rarely smaller
_FAINTEST = 30.0  # mag
_RELATIVE_FLUX = 2.0  # fluxes divided by their mean, or in physical units, lie below this
_WIDEST_RANGE = 10.0  # mag, between the 5th and the 95th percentile
_PLACEHOLDERS = (9.99, 9.999, 99, 99.9, 99.99, 99.999, 100, 999, 999.9, 999.99, 999.999, 9999)
_SAMPLED_ROWS = 20_000
_FEWEST_ERRORS = 4  # distinct ones, to be measurements and not placeholders
_FLUX_WORDS = re.compile(r"(?<![a-z])(flux(es)?|[munµ]?jy|erg|counts)(?![a-z])", re.IGNORECASE)


class BrightnessCheck(Check):
    _is_calibrated = False
    _is_first = True

    def observe(self, batch: Batch, rows: Rows) -> None:
        self._is_calibrated = (
            self._is_calibrated or units.typical(rows.values[:, 1]) > _INSTRUMENTAL
        )
        if self._is_first and not isinstance(self.layout.channels[0].brightness, Flux):
            _, mag, error = rows.values[:: 1 + len(rows.values) // _SAMPLED_ROWS].T
            is_measured = np.isfinite(mag) & ~np.isin(np.abs(mag), _PLACEHOLDERS)
            if is_measured.any():
                self._is_first = False
                self._refuse_fluxes(mag[is_measured], error[is_measured])
                self._refuse_unscaled_errors(error[is_measured])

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

    def _refuse_fluxes(self, values: Floats, errors: Floats) -> None:
        """Without a header, only the values and any title can show what a column holds."""
        if self.layout.columns.has_header or not self.is_generic or "mag_column" in self.chosen:
            return
        low, typical, high = np.percentile(values, [5, 50, 95])
        error = units.typical(errors[~np.isin(np.abs(errors), _PLACEHOLDERS)])
        remarks = self.table.remarks
        if _FLUX_WORDS.search(remarks) and "mag" not in remarks.casefold():
            finding = "the lines above it speak of fluxes"
        elif abs(typical) > _FAINTEST or 0 < low <= typical < _RELATIVE_FLUX or error > 1:
            finding = f"values such as {typical:.3g} +/- {error:.2g} look like fluxes"
        elif high - low > _WIDEST_RANGE and not self.layout.id:
            finding = f"values from {low:.3g} to {high:.3g} look like fluxes"
        else:
            return
        column = int(self.layout.channels[0].brightness.value)
        raise ChoiceNeededError(
            f"{self.where(column)} has no name, and {finding}; give its number to "
            f"{option_hint('flux_column')} or {option_hint('mag_column')}"
        )

    def _refuse_unscaled_errors(self, errors: Floats) -> None:
        column = self.layout.channels[0].brightness.error
        errors = errors[errors > 0]
        if column is None or not len(errors) or np.mean(errors < ERROR_RANGE[1]) > 0.1:
            return
        if len(np.unique(errors)) >= _FEWEST_ERRORS:
            raise ChoiceNeededError(
                f"{self.where(int(column))}: errors such as {units.typical(errors):g} cannot be "
                "magnitudes; put their unit in the column's name, as in 'magerr (mmag)', or name "
                f"another column with {option_hint('err_column')}"
            )

    def _refuse_zero_points(self, advice: str) -> None:
        for column in () if "zero_point_column" in self.chosen else self.layout.unused:
            if names.LIKE_ZERO_POINT.search(self.keys[column]):
                raise ChoiceNeededError(f"{self.where(column)} looks like a zero point; {advice}")
