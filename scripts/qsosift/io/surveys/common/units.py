"""Declared units, and the way from fluxes to magnitudes."""

import re
import unicodedata
import warnings

import numpy as np

from qsosift.arrays import Floats

DEFAULT_ZERO_POINT = 25.0
MAG_PER_FRACTION = 2.5 / np.log(10)

_SPELLINGS = {
    1.0: ("day", "days", "d"),
    1 / 24: ("hour", "hours", "hr", "hrs", "h"),
    1 / 1440: ("minute", "minutes", "min", "mins"),
    1 / 86400: ("second", "seconds", "sec", "secs", "s"),
    365.25: ("year", "years", "yr", "yrs", "a", "jyear", "decimalyear"),
    7.0: ("week", "weeks", "wk"),
    1e3 / 86400: ("ks",),
    1e-3 / 86400: ("ms",),
    1e-6 / 86400: ("us", "μs"),
    1e-9 / 86400: ("ns",),
}
DAYS_PER_UNIT = {name: days for days, spellings in _SPELLINGS.items() for name in spellings}
# The AB magnitude of one unit of flux, by case-folded name.
AB_ZERO_POINTS = {
    **{"jy": 8.9, "mjy": 16.4, "ujy": 23.9, "μjy": 23.9, "njy": 31.4, "mgy": 0.0},
    **{"jansky": 8.9, "millijansky": 16.4, "microjansky": 23.9, "nanojansky": 31.4},
    **{"nanomaggy": 22.5, "nanomaggies": 22.5, "nmgy": 22.5},
}
_MAG_PREFIXES = {"m": 1e-3, "milli": 1e-3, "c": 1e-2, "d": 1e-1, "u": 1e-6, "μ": 1e-6}
_MAGNITUDE = re.compile(
    rf"(?:ab|vega|st)? ?({'|'.join(_MAG_PREFIXES)})?-?mag(?:nitude)?s? ?(?:\(.*|ab|vega)?|ab|vega"
)
FRACTIONS = {"%": 1e-2, "percent": 1e-2, "ppt": 1e-3, "ppm": 1e-6}


def plain_unit(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold().strip()


def ab_zero_point(unit: str) -> float | None:
    """None unless this is a unit of flux density."""
    plain = plain_unit(unit)
    if plain in AB_ZERO_POINTS or not re.search("jy|hz", plain):
        return AB_ZERO_POINTS.get(plain)
    from astropy.units import Unit

    try:
        with warnings.catch_warnings(action="ignore"):
            return float(AB_ZERO_POINTS["jy"] - 2.5 * np.log10(Unit(unit).to("Jy")))
    except (ValueError, TypeError):
        return None


def mag_per_unit(unit: str) -> float | None:
    """None unless this is a unit of magnitudes."""
    spelt = _MAGNITUDE.fullmatch(plain_unit(unit))
    return _MAG_PREFIXES.get(spelt[1], 1.0) if spelt else None


def magnitudes(flux: Floats, flux_err: Floats, zero_point: Floats | float) -> tuple[Floats, Floats]:
    """Magnitudes and their first-order errors; NaN where the flux is not positive."""
    positive = np.where(flux > 0, flux, np.nan)
    with np.errstate(all="ignore"):
        return zero_point - 2.5 * np.log10(positive), MAG_PER_FRACTION * flux_err / positive


def flux_of(mag: Floats, zero_point: Floats | float = 0.0) -> Floats:
    with np.errstate(over="ignore"):
        return 10 ** (0.4 * (zero_point - mag))


def typical(values: Floats) -> float:
    """A middling finite value from all over a column, or 0."""
    is_finite = np.isfinite(values)
    finite = values if is_finite.all() else values[is_finite]
    sample = np.sort(finite[:: max(1, len(finite) // 1000)])
    return float(sample[len(sample) // 2]) if len(sample) else 0.0
