"""What a band's name says."""

import math

import pytest

from qsosift.curves.bands import band_order, parse_band, wavelength


@pytest.mark.parametrize("name", ["zg", "ztfg", "ZTF_g", "ZTF-G", "ztf::g", "g_ZTF", "g (ZTF)"])
def test_spellings_of_one_band(name):
    assert parse_band(name) == ("ztf", "g")


@pytest.mark.parametrize("name", ["g", "z", "desert", "F606W", "1", ""])
def test_names_without_an_instrument(name):
    assert parse_band(name) == ("", name)


@pytest.mark.parametrize(
    ("names", "angstrom"),
    [
        ("g zg sdssg ps1_g LSST-g sedm_g g' SG", 4750),
        ("r zr ztf_r R bessellr G gaia_G", 6300),
        ("V v Vis. asassn_V", 5500),
        ("W1 w1 wise_W1", 34000),
    ],
)
def test_wavelengths(names, angstrom):
    for name in names.split():
        assert wavelength(name) == pytest.approx(angstrom, rel=0.03), name


@pytest.mark.parametrize("name", ["", "?", "1", "clear", "ztf_5"])
def test_an_unknown_band_has_no_wavelength(name):
    assert math.isnan(wavelength(name))


@pytest.mark.parametrize("bands", ["u g r i z y", "BP G RP", "zg zr zi", "b r", "c o K W1 W2 1 2"])
def test_bands_sort_from_blue_to_red(bands):
    assert sorted(set(bands.split()), key=band_order) == bands.split()
