import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

from qsosift.errors import InputError
from qsosift.io.spectra import read_spectrum

FLUX = [1.0, -0.5, 3.0]
LINEAR = [4000, 4010, 4020]
LOGARITHMIC = 10 ** np.array([3.6, 3.601, 3.602])


@pytest.mark.parametrize(
    "content",
    [
        "4000 1 0.1\n4010 -0.5 0.1\n4020 3 0.1",
        "# Night 2\nFlux,Wavelength (nm)\n3,402\n-0.5,401\n1,400",
        "lambda;flux\num;counts\n0,4;1\n0,401;-0,5\n0,402;3",
    ],
)
def test_text(write, content):
    spectrum = read_spectrum(write(content))
    assert spectrum.wavelength == pytest.approx(LINEAR)
    assert spectrum.flux.tolist() == FLUX


@pytest.mark.parametrize(
    ("cards", "wavelength"),
    [
        ({"CRVAL1": 4010, "CDELT1": 10, "CRPIX1": 2}, LINEAR),
        ({"CRVAL1": 400, "CD1_1": 1, "CUNIT1": "nm"}, LINEAR),
        ({"CRVAL1": 3.6, "CD1_1": 0.001, "DC-FLAG": 1}, LOGARITHMIC),
        ({"COEFF0": 3.6, "COEFF1": 0.001}, LOGARITHMIC),
        ({"CRVAL1": 4000, "CDELT1": 4, "CTYPE1": "WAVE-LOG"}, 4000 * np.exp([0, 0.001, 0.002])),
    ],
)
def test_fits_images(tmp_path, cards, wavelength):
    fits.writeto(tmp_path / "a.fits", np.array([FLUX, [9, 9, 9]]), fits.Header(cards))
    spectrum = read_spectrum(tmp_path / "a.fits")
    assert spectrum.wavelength == pytest.approx(wavelength)
    assert spectrum.flux.tolist() == FLUX


@pytest.mark.parametrize("shape", [(3,), (1, 3)])
def test_fits_tables_of_rows_or_of_arrays(tmp_path, shape):
    columns = {"FLUX": np.reshape(FLUX, shape), "loglam": np.log10(LOGARITHMIC).reshape(shape)}
    Table(columns).write(tmp_path / "a.fits")
    spectrum = read_spectrum(tmp_path / "a.fits")
    assert spectrum.wavelength == pytest.approx(LOGARITHMIC)
    assert spectrum.flux.tolist() == FLUX


def test_nanometres_without_their_unit_are_noticed(write, caplog):
    read_spectrum(write("wave,flux\n400,1\n900,2"))
    assert "ends at 900 Angstrom; if in nm or um" in caplog.text


def test_refusals_name_the_cause(tmp_path, write):
    fits.writeto(tmp_path / "a.fits", np.array(FLUX))
    for path, message in (
        (tmp_path / "a.fits", "no linear or logarithmic wavelength scale"),
        (write("wave (Hz),flux\n1,1\n2,2", "b.csv"), "unknown wavelength unit 'Hz'"),
        (write("time,flux\n1,1", "c.csv"), "needs the columns wavelength and flux"),
        (write("wave,flux\n1,1", "d.csv"), "fewer than two usable points"),
    ):
        with pytest.raises(InputError, match=message):
            read_spectrum(path)
