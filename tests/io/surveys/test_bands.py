"""Bands are told apart under any name, and joined only where they are one."""

import numpy as np
import pandas as pd
import pytest

import qsosift
from qsosift.curves.bands import wavelength
from qsosift.errors import InputError
from qsosift.io.surveys import known
from tests.io.surveys.writers import WRITERS, make_curves

CURVE = make_curves(ids=("101",), bands=("g",), epochs=48)
PLAIN = CURVE.drop(columns="band")


def cycled(*labels):
    return np.resize(labels, len(CURVE))


def counts(source, **options):
    return qsosift.read(source, **options)["band"].value_counts().to_dict()


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["zg"], {"zg": 48}),
        (["zg", "ztfg"], {"g": 48}),
        (["g", "zg", "ztfg", "ZTF_g"], {"g": 48}),
        (["ztfg", "sdssg"], {"ztfg": 24, "sdssg": 24}),
        (["g", "ps1_g"], {"g": 24, "ps1_g": 24}),
        (["g", "zg", "g_ZTF", "PS1::g"], {"g": 36, "PS1::g": 12}),
        (["g", "G"], {"g": 24, "G": 24}),
    ],
)
def test_spellings_of_one_instrument_are_one_band(labels, expected):
    table = CURVE.assign(band=cycled(*labels))
    assert counts(table) == expected
    for band, count in expected.items():
        assert counts(table, band=band) == {band: count}


def test_two_surveys_files_keep_their_bands_apart():
    tables = [WRITERS[name].table(CURVE) for name in ("ztf release", "pan-starrs")]
    assert counts(tables) == {"ztf_g": 48, "ps1_g": 48}
    for band in ("zg", "ztf_g", "ps1_g"):
        assert counts(tables, band=band) == {"g": 48}
    with pytest.raises(InputError, match="'ps1_g', 'ztf_g', of different instruments"):
        qsosift.read(tables, band="g")
    assert counts([tables[0], tables[1].assign(objID=7)], band="g") == {"g": 96}


@pytest.mark.parametrize(
    ("column", "labels", "expected"),
    [
        ("instrument_name", ["P48+ZTF", "SEDM"], {"ztf_g": 24, "sedm_g": 24}),
        ("survey", ["ZTF", "ztf"], {"g": 48}),
        ("telescope", ["LT", "NOT"], {"g": 48}),
        ("telescope", ["LT", "Pan-STARRS"], {"other_g": 24, "ps1_g": 24}),
    ],
)
def test_a_column_of_instruments_divides_a_band(column, labels, expected):
    table = CURVE.assign(**{column: cycled(*labels)})
    assert counts(table) == expected
    assert all(counts(table, band=band) == {"g": n} for band, n in expected.items())
    assert counts(table, band_column="band") == {"g": 48}


@pytest.mark.parametrize("name", ["lc_fid", "cfid", "fid_ztf", "det.fid", "flt2_band", "obs_pb"])
def test_an_unused_column_called_like_a_band_is_refused(name):
    table = PLAIN.assign(**{name: cycled(1, 2)})
    with pytest.raises(InputError, match="--band-column"):
        qsosift.read(table)
    with pytest.raises(InputError, match="--band-column"):
        qsosift.read([rows for _, rows in table.groupby(name)])
    assert counts(table, band_column=name) == {"1": 24, "2": 24}


def test_a_second_column_of_bands_must_agree_with_the_first():
    with pytest.raises(InputError, match=r"'filter'.*divides the bands"):
        qsosift.read(CURVE.assign(band="optical", filter=cycled("g", "r")))
    assert counts(CURVE.assign(band=cycled("g", "r"), fid=cycled(1, 2))) == {"g": 24, "r": 24}


@pytest.mark.parametrize("labels", [(1, 2), (0, 1, 2), (1.0, 2.0), ("F606W", "F814W")])
@pytest.mark.parametrize("with_id", [False, True])
def test_numbered_bands_without_a_header_are_refused(write, labels, with_id):
    table = PLAIN.assign(k=cycled(*labels)).iloc[:, 1 - with_id :]
    path = write(table.to_csv(sep=" ", header=False, index=False))
    with pytest.raises(InputError, match="--band-column"):
        qsosift.read(path)
    assert len(counts(path, band_column=str(table.shape[1]))) == len(labels)


def test_a_rare_flag_without_a_header_is_no_band(write):
    table = PLAIN.drop(columns="id").assign(flag=cycled(1, *[0] * 7))
    assert counts(write(table.to_csv(header=False, index=False))) == {"": 48}


@pytest.mark.parametrize(
    ("title", "scale"), [("", 80), ("", 2.2), ("", 1 / 18), ("", 1e-16), ("# flux in mJy\n", 1)]
)
def test_fluxes_without_a_header_are_refused(write, title, scale):
    table = PLAIN.drop(columns="id") * [1, scale, scale]
    path = write(title + table.to_csv(sep=" ", header=False, index=False))
    with pytest.raises(InputError, match=r"column 2 has no name.*--flux-column"):
        qsosift.read(path)
    found = qsosift.read(path, flux_column="2", zero_point=0)
    np.testing.assert_allclose(found.mag, -2.5 * np.log10(table.mag))


def test_every_band_of_every_survey_has_a_wavelength():
    for product in known.PRODUCTS:
        bands = {*product.bands.values(), *product.side_by_side, product.only_band} - {""}
        for band in bands | {f"{product.instrument or 'any'}_{band}" for band in bands}:
            assert 3000 < wavelength(band) < 3e5, band
    written = pd.Series([band for writer in WRITERS.values() for band in writer.bands if band])
    assert written.map(wavelength).notna().all()
