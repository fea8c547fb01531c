"""What the name of a photometric band says: its instrument, its filter and its wavelength."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

# Central wavelengths in Angstrom, rounded. Case matters: r is Sloan's filter and R is Cousins's.
_FILTERS = {
    **{"u": 3600, "g": 4750, "r": 6200, "i": 7550, "z": 8800, "y": 9700},
    **{"U": 3600, "B": 4400, "V": 5500, "R": 6450, "I": 8000, "Rc": 6450, "Ic": 8000},
    **{"Y": 10000, "J": 12400, "H": 16500, "Ks": 21600, "K": 22000},
    **{"G": 6250, "BP": 5100, "RP": 7750, "c": 5350, "o": 6800},  # Gaia and ATLAS
    **{"W1": 33700, "W2": 46200, "W3": 120800, "W4": 221900},
    "b": 5200,  # MACHO
}
# Other names that observers, and the AAVSO, give to the same filters.
_SYNONYMS = {
    **{spelt: name for name in "ugriz" for spelt in (f"{name}'", f"s{name}")},
    **{"vis.": "V", "visual": "V", "cv": "V", "tg": "V", "tb": "B", "tr": "R", "cr": "R"},
    **{"cyan": "c", "orange": "o", "gbp": "BP", "grp": "RP", "gp": "g", "ip": "i", "zs": "z"},
}
_BY_FOLDED_NAME = _SYNONYMS | {name.casefold(): name for name in reversed(_FILTERS)}
# Where an instrument's filter lies over 3% from the usual one of its name, or has its own name.
_OWN_FILTERS = {
    ("ztf", "r"): 6400,
    ("ztf", "i"): 7850,
    ("des", "r"): 6400,
    ("des", "i"): 7800,
    ("des", "z"): 9200,
    ("macho", "r"): 6900,
    ("bessell", "b"): 4400,
    ("bessell", "r"): 6450,
    ("bessell", "i"): 8000,
    ("gaia", "g"): 6250,
}
_WIDE_BANDS = {"tess": 7850, "kepler": 6400, "kp": 6400}

_SLOAN_LIKE = ("ztf", "sdss", "lsst", "ps1", "des", "hsc")  # which have no capital G or R
_ALIASES = {"panstarrs": "ps1", "panstarrs1": "ps1", "rubin": "lsst", "decam": "des"}
_ALIASES |= {"sloan": "sdss", "neowise": "wise", "allwise": "wise"}
_INSTRUMENTS = (
    *(*_SLOAN_LIKE, *_ALIASES, "atlas", "asassn", "gaia", "wise", "macho", "ptf", "2mass"),
    *("skymapper", "megacam", "goto", "uvot", "bessell", "johnson", "cousins"),
)
_INSTRUMENT = "|".join("-?".join(name) for name in sorted(_INSTRUMENTS, key=len, reverse=True))
_PREFIXED = re.compile(rf"(?P<instrument>{_INSTRUMENT})[-_ :./]*(?P<filter>.+)", re.IGNORECASE)
_SUFFIXED = re.compile(rf"(?P<filter>.+?)[-_ (]+(?P<instrument>{_INSTRUMENT})\)?", re.IGNORECASE)
_MENTIONED = re.compile(rf"(?<![a-z])({_INSTRUMENT})(?![a-z])", re.IGNORECASE)


class Band(NamedTuple):
    instrument: str  # empty where the name does not say
    filter: str

    def __str__(self) -> str:
        return f"{self.instrument}_{self.filter}" if self.instrument else self.filter


@lru_cache(maxsize=1024)
def parse_band(name: str) -> Band:
    """The parts of a band's name: "zg", "ztfg", "ZTF_g" and "g_ZTF" all give ("ztf", "g")."""
    if re.fullmatch("z[gri]", name):
        return Band("ztf", name[1])
    parts = _PREFIXED.fullmatch(name) or _SUFFIXED.fullmatch(name)
    if not parts or parts["filter"].casefold() not in _BY_FOLDED_NAME:
        return Band("", name)
    instrument, own = known_instrument(parts["instrument"]), parts["filter"]
    return Band(instrument, own.lower() if instrument in _SLOAN_LIKE else own)


def known_instrument(text: str) -> str:
    """The short name of the survey that a text such as "P48+ZTF" mentions, or ""."""
    found = _MENTIONED.search(text)
    name = found[1].casefold().replace("-", "") if found else ""
    return _ALIASES.get(name, name)


@lru_cache(maxsize=1024)
def wavelength(band: str) -> float:
    """The approximate central wavelength of a band.

    Parameters
    ----------
    band : str
        A name as the readers give it, such as "g", "zr", "ps1_i", "BP" or "W1". Case tells
        filters apart: "g" is Sloan's and "G" is Gaia's.

    Returns
    -------
    float
        Angstrom, good to about 5%; about 10% for a name that several instruments use, such as
        "r". NaN for an unknown name, a number, or no name.
    """
    instrument, name = parse_band(band)
    if (instrument, name.casefold()) in _OWN_FILTERS:
        return float(_OWN_FILTERS[instrument, name.casefold()])
    # The readers put any instrument's name before the filter's, as in "sedm_g".
    for spelt in (name, name.rpartition("_")[2]):
        if usual := spelt if spelt in _FILTERS else _BY_FOLDED_NAME.get(spelt.casefold()):
            return float(_FILTERS[usual])
    return float(_WIDE_BANDS.get(name.casefold(), math.nan))


def band_order(band: str) -> tuple[float, str]:
    """A sort key that puts bands from blue to red, and unknown ones after them by name."""
    centre = wavelength(band)
    return math.inf if math.isnan(centre) else centre, band
