"""Users' spectra, from FITS images or from any table."""

from dataclasses import dataclass

import numpy as np

from qsosift.arrays import Floats
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.io.formats.cells import CellReader
from qsosift.io.formats.detection import FITS_START, open_table
from qsosift.io.formats.sources import Source, file_source
from qsosift.io.formats.table import Table, find_column
from qsosift.io.notices import Notices, collected_notices, quoted
from qsosift.settings.reading import DEFAULT_READ_OPTIONS

_LOG_WAVELENGTH = ("loglam", "logwave", "loglambda", "logwavelength")
_WAVELENGTH = ("wavelength", "wave", "lambda", "lam", "wl", "wav", "λ", *_LOG_WAVELENGTH)
_FLUX = ("flux", "flam", "flambda", "fluxdensity", "spec", "spectrum", "intensity", "counts")
_ANGSTROMS_PER_UNIT = {
    **dict.fromkeys(
        ("", "a", "aa", "å", "ang", "angstrom", "angstroms", "ångström", "0.1 nm"), 1.0
    ),
    **dict.fromkeys(("nm", "nanometer", "nanometers", "nanometre", "nanometres"), 10.0),
    **dict.fromkeys(("um", "μm", "micron", "microns"), 1e4),
    "m": 1e10,
}
# No wavelength in Angstrom is this small, and no logarithm of one is larger.
_MAX_LOG_WAVELENGTH = 6
_LYMAN_LIMIT = 912.0  # Angstrom; every emission line that we mark lies beyond it


@dataclass(frozen=True)
class Spectrum:
    """Increasing wavelength in Angstrom, and flux in the file's unit with NaN where missing."""

    wavelength: Floats
    flux: Floats


def read_spectrum(path: PathLike) -> Spectrum:
    source = file_source(path)
    is_fits = source.head.startswith(FITS_START)
    spectrum = _from_fits_image(source) if is_fits else None
    if spectrum is None:
        with collected_notices() as notices:
            # Survey spectra come with further tables, which are not worth a warning.
            on_opening = Notices(silent=True) if is_fits else notices
            table = open_table(source, _is_known, DEFAULT_READ_OPTIONS, on_opening)
            spectrum = _from_table(table, notices)
    placed = np.flatnonzero(np.isfinite(spectrum.wavelength) & (spectrum.wavelength > 0))
    order = placed[np.argsort(spectrum.wavelength[placed], kind="stable")]
    if np.isfinite(spectrum.flux[order]).sum() < 2:
        raise InputError(f"{path}: the spectrum has fewer than two usable points")
    if (longest := spectrum.wavelength[order[-1]]) < _LYMAN_LIMIT:
        warn(f"{path}: the spectrum ends at {longest:g} Angstrom; if in nm or um, name that unit")
    return Spectrum(spectrum.wavelength[order], spectrum.flux[order])


def _is_known(key: str) -> bool:
    return key in _WAVELENGTH or key in _FLUX


def _from_table(table: Table, notices: Notices) -> Spectrum:
    wavelength, flux = find_column(table.keys, _WAVELENGTH), find_column(table.keys, _FLUX)
    if not any(table.columns) and len(table.columns) > 1:
        wavelength, flux = 0, 1
    if wavelength is None or flux is None:
        raise InputError(
            f"{table.name}: a spectrum needs the columns wavelength and flux: "
            f"{table.describe_columns()}"
        )
    cells = CellReader(table, DEFAULT_READ_OPTIONS, notices)
    parts = [
        cells.numbers(batch, [wavelength, flux]) for batch in table.batches([wavelength, flux])
    ]
    x, y = (
        np.concatenate([[], *(part[column] for part in parts)]) for column in (wavelength, flux)
    )
    if table.keys[wavelength] in _LOG_WAVELENGTH:
        with np.errstate(over="ignore"):
            return Spectrum(10**x, y)
    return Spectrum(x * _angstroms_per(table.unit(wavelength), table.name), y)


def _from_fits_image(source: Source) -> Spectrum | None:
    """The first row of the first image that has a wavelength scale, if there is one."""
    from astropy.io import fits

    from qsosift.io.formats.astronomical import parsing

    with parsing(source.name, "FITS file"), fits.open(source.whole()) as hdus:
        images = [hdu for hdu in hdus if hdu.is_image and hdu.data is not None and hdu.data.size]
        for image in images:
            header = image.header
            start = header.get("CRVAL1", header.get("COEFF0"))
            step = header.get("CD1_1") or header.get("CDELT1") or header.get("COEFF1")
            axis = str(header.get("CTYPE1", "")).upper()
            if start is None or not step or axis.startswith(("RA", "MULTISPE", "FREQ", "VELO")):
                continue
            flux = np.array(image.data.reshape(-1, header["NAXIS1"])[0], dtype=float)
            offset = (
                step * header.get("PC1_1", 1) * (np.arange(len(flux)) + 1 - header.get("CRPIX1", 1))
            )
            # IRAF keeps the unit in WAT1_001, as "units=angstroms".
            unit = header.get("CUNIT1") or str(header.get("WAT1_001", "")).partition("units=")[2]
            scale = _angstroms_per("" if "log" in unit.lower() else unit, source.name)
            if header.get("DC-FLAG") == 1 or 0 < start * scale < _MAX_LOG_WAVELENGTH:
                return Spectrum(scale * 10 ** (start + offset), flux)
            if axis.endswith("-LOG"):
                return Spectrum(scale * start * np.exp(offset / start), flux)
            return Spectrum(scale * (start + offset), flux)
        if images and all(hdu.is_image for hdu in hdus):
            raise InputError(
                f"{source.name}: the image has no linear or logarithmic wavelength scale "
                "(CRVAL1 with CDELT1 or CD1_1)"
            )
    return None


def _angstroms_per(unit: str, file: str) -> float:
    try:
        return _ANGSTROMS_PER_UNIT[unit.strip().casefold()]
    except KeyError:
        raise InputError(
            f"{file}: unknown wavelength unit {quoted(unit)}; use Angstrom, nm, um or m"
        ) from None
