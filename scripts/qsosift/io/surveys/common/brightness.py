"""The ways in which surveys state a brightness, and how each becomes a magnitude and its error.

A name may list alternatives, as in "magpsf|mag". One that ends in "?" may be absent.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import MAX_ABS_MAG
from qsosift.io.formats.numbers import is_missing
from qsosift.io.notices import ChoiceNeededError, quoted
from qsosift.io.surveys.common import units
from qsosift.io.surveys.common.fields import Column, Fields, is_true
from qsosift.settings.reading import option_hint

NEGATIVE = "clearly negative in flux"
NOT_POSITIVE = "without a positive flux"
NO_REFERENCE = "without a reference source"
_MATCH_RADIUS = 1.5  # arcsec; a reference source farther away is a neighbour
_SAME_MAG = 1e-5
_Pair = tuple[Floats, Floats]


@dataclass(frozen=True)
class Brightness(ABC):
    value: Column
    error: Column | None

    @abstractmethod
    def magnitudes(self, fields: Fields) -> _Pair:
        """Total magnitudes and their errors."""

    @property
    def unit(self) -> str:
        """Of `value`, where the table declares none."""
        return "mag"

    def located(self, find: Callable[[str], int | None]) -> Self | None:
        """With positions for names; None if a column is missing. The error may be."""
        found: dict[str, Any] = {
            key: find(name) for key, name in vars(self).items() if isinstance(name, str)
        }
        absent = (key for key, column in found.items() if column is None and key != "error")
        if any(not vars(self)[key].endswith("?") for key in absent):
            return None
        return replace(self, **found)

    @property
    def columns(self) -> dict[str, int]:
        """The position of each part that is a column."""
        return {key: column for key, column in vars(self).items() if isinstance(column, int)}

    @property
    def number_columns(self) -> list[int]:
        return [column for key, column in self.columns.items() if key != "sign"]


@dataclass(frozen=True)
class Magnitude(Brightness):
    def magnitudes(self, fields: Fields) -> _Pair:
        return _in_mag(fields, self.value), _in_mag(fields, self.error)


@dataclass(frozen=True)
class ScaledErrorMagnitude(Brightness):
    error_unit: float  # mag

    def magnitudes(self, fields: Fields) -> _Pair:
        return fields.numbers(self.value), fields.numbers(self.error) * self.error_unit


@dataclass(frozen=True)
class MagnitudeWithFlux(Brightness):
    """The error is that of the flux."""

    flux: Column

    def magnitudes(self, fields: Fields) -> _Pair:
        flux, error = fields.numbers(self.flux), fields.numbers(self.error)
        return fields.numbers(self.value), units.magnitudes(flux, error, 0.0)[1]


@dataclass(frozen=True)
class MagnitudeWithRatio(Brightness):
    """The error's column holds the ratio of signal to noise."""

    def magnitudes(self, fields: Fields) -> _Pair:
        ratio = fields.numbers(self.error)
        return fields.numbers(self.value), units.magnitudes(ratio, np.ones(len(ratio)), 0.0)[1]


@dataclass(frozen=True)
class Flux(Brightness):
    """A declared unit of flux density overrules a constant `zero_point`, unless that is `firm`."""

    zero_point: float | Mapping[str, float] | Column | None = None  # a mapping is by band
    firm: bool | None = None

    def magnitudes(self, fields: Fields) -> _Pair:
        if units.mag_per_unit(fields.unit(self.value)):
            raise ChoiceNeededError(
                f"{fields.where(self.value)}: {quoted(fields.unit(self.value))} is no unit of "
                f"flux; name the magnitudes with {option_hint('mag_column')}"
            )
        zero_point = self._zero_point(fields)
        flux = fields.numbers(self.value) + self._reference(fields, zero_point)
        error = self._flux_error(fields, flux)
        mag, mag_err = units.magnitudes(flux, error, zero_point)
        if abs(units.typical(mag)) >= MAX_ABS_MAG:
            raise ChoiceNeededError(
                f"{fields.where(self.value)}: the fluxes give magnitudes near "
                f"{units.typical(mag):.0f}; set the magnitude of unit flux with "
                f"{option_hint('zero_point')}"
            )
        # Sentinels such as -999 fill the error's column too.
        fields.drop((flux < -3 * error) & (error > 0), NEGATIVE)
        fields.drop(flux <= 0, NOT_POSITIVE)
        return mag, mag_err

    @property
    def columns(self) -> dict[str, int]:
        return {key: column for key, column in super().columns.items() if key != "firm"}

    @property
    def unit(self) -> str:
        constant = units.DEFAULT_ZERO_POINT if self.zero_point is None else self.zero_point
        return f"flux, zero point {constant:g}" if isinstance(constant, float) else "flux"

    def _reference(self, fields: Fields, zero_point: Floats | float) -> Floats | float:
        return 0.0

    def _zero_point(self, fields: Fields) -> Floats | float:
        if isinstance(self.zero_point, int):
            return fields.numbers(self.zero_point)
        declared = units.ab_zero_point(fields.unit(self.value))
        if declared is not None and not self.firm:
            return declared
        if isinstance(self.zero_point, Mapping):
            return fields.by_band(self.zero_point)
        if self.zero_point is not None:
            return float(self.zero_point)
        fields.notices.warn(
            "zero points",
            f"{fields.where(self.value)}: fluxes of unknown unit became magnitudes with zero point "
            f"{units.DEFAULT_ZERO_POINT:g}; set it with {option_hint('zero_point')}",
        )
        return units.DEFAULT_ZERO_POINT

    def _flux_error(self, fields: Fields, flux: Floats) -> Floats:
        """In the unit of the flux."""
        error = fields.numbers(self.error)
        own, of_flux = (units.plain_unit(fields.unit(c)) for c in (self.error, self.value))
        if own in ("", of_flux):
            return error
        if own in units.AB_ZERO_POINTS and of_flux in units.AB_ZERO_POINTS:
            return error * 10 ** (0.4 * (units.AB_ZERO_POINTS[of_flux] - units.AB_ZERO_POINTS[own]))
        if own in units.FRACTIONS or units.mag_per_unit(own):
            return np.abs(flux) * _in_mag(fields, self.error) / units.MAG_PER_FRACTION
        return error * (_conversion(fields, self.error, self.value) if of_flux else 1.0)


@dataclass(frozen=True)
class DifferenceFlux(Flux):
    """Measured on a difference image. The reference is a magnitude or a flux.

    Its error shifts all epochs alike, so it is no part of theirs.
    """

    reference_mag: Column | None = None
    reference_flux: Column | None = None
    distance: Column | None = None  # arcsec to the reference source

    def _reference(self, fields: Fields, zero_point: Floats | float) -> Floats:
        if self.reference_mag is None:
            reference = fields.numbers(self.reference_flux)
            fields.drop(np.isnan(reference), NO_REFERENCE)
            return reference
        return units.flux_of(_reference_mag(fields, self.reference_mag, self.distance), zero_point)


@dataclass(frozen=True)
class DifferenceMagnitude(Brightness):
    """The magnitude of the absolute difference from a reference, with its sign beside it."""

    sign: Column
    reference_mag: Column
    reference_error: Column | None = None
    distance: Column | None = None  # arcsec to the reference source

    def magnitudes(self, fields: Fields) -> _Pair:
        reference = units.flux_of(_reference_mag(fields, self.reference_mag, self.distance))
        change = units.flux_of(fields.numbers(self.value))
        change[fields.matches(self.sign, is_missing)] = np.nan
        total = reference + np.where(fields.matches(self.sign, _is_positive), change, -change)
        of_reference = reference * np.nan_to_num(fields.numbers(self.reference_error)).clip(0)
        error = np.hypot(change * _in_mag(fields, self.error), of_reference)
        fields.drop(total <= 0, NOT_POSITIVE)
        return units.magnitudes(total, error / units.MAG_PER_FRACTION, 0.0)


@dataclass(frozen=True)
class CorrectedMagnitude(Brightness):
    """A total that a broker derived from a difference, or left equal to it where it could not.

    Such rows are corrected here if the table has their reference, and voided otherwise.
    """

    difference: Column | None = None
    difference_error: Column | None = None
    sign: Column | None = None
    reference_mag: Column | None = None
    reference_error: Column | None = None
    distance: Column | None = None

    def magnitudes(self, fields: Fields) -> _Pair:
        mag, error = _in_mag(fields, self.value), _in_mag(fields, self.error)
        is_copied = np.abs(mag - fields.numbers(self.difference)) < _SAME_MAG
        if not is_copied.any():
            return mag, error
        if self.sign is None or self.reference_mag is None or self.difference is None:
            fields.drop(is_copied, NO_REFERENCE)
            return mag, error
        reference = (self.reference_mag, self.reference_error, self.distance)
        way = DifferenceMagnitude(self.difference, self.difference_error, self.sign, *reference)
        with fields.only_dropping(is_copied):
            total, total_error = way.magnitudes(fields)
        return np.where(is_copied, total, mag), np.where(is_copied, total_error, error)


def _is_positive(sign: str) -> bool:
    return is_true(sign) or sign.casefold() in ("+", "positive")


def _reference_mag(fields: Fields, column: Column, distance: Column | None) -> Floats:
    mag = fields.numbers(column)
    is_absent = ~(mag > 0) | (np.abs(fields.numbers(distance)) > _MATCH_RADIUS)
    fields.drop(is_absent, NO_REFERENCE)
    return np.where(is_absent, np.nan, mag)


def _in_mag(fields: Fields, column: Column | None) -> Floats:
    unit = units.plain_unit(fields.unit(column))
    if unit in units.FRACTIONS:
        return fields.numbers(column) * units.FRACTIONS[unit] * units.MAG_PER_FRACTION
    if column is not None and (unit in units.AB_ZERO_POINTS or "/" in unit.replace("/arcsec", "")):
        raise ChoiceNeededError(
            f"{fields.where(column)}: {quoted(fields.unit(column))} is a unit of flux; name the "
            f"fluxes with {option_hint('flux_column')}, or the magnitudes' own errors with "
            f"{option_hint('err_column')}"
        )
    return fields.numbers(column) * (units.mag_per_unit(unit) or 1.0)


def _conversion(fields: Fields, error: Any, flux: Column) -> float:
    from astropy.units import Unit

    try:
        return float(Unit(fields.unit(error)).to(fields.unit(flux)))
    except (ValueError, TypeError):
        raise ChoiceNeededError(
            f"{fields.where(error)}: errors in {quoted(fields.unit(error))} do not fit fluxes in "
            f"{quoted(fields.unit(flux))}; name the right ones with {option_hint('err_column')}"
        ) from None
