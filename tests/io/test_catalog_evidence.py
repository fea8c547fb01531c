import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table

from qsosift.errors import InputError, InputWarning
from qsosift.io.catalog_evidence import read_evidence

OURS = "id,w1,w2,w3,w1_err,w2_err,w3_err,parallax,parallax_err,pmra,pmra_err,pmdec,pmdec_err"
ROW = "a,15,14,11,0.03,0.04,0.2,0.1,0.2,1,0.3,-2,0.4"


@pytest.fixture
def read(tmp_path):
    def read(*lines):
        (tmp_path / "catalog.csv").write_text("\n".join(lines) + "\n")
        return read_evidence(tmp_path / "catalog.csv")

    return read


@pytest.mark.parametrize(
    "header",
    [
        "id,W1mag,W2mag,W3mag,e_W1mag,e_W2mag,e_W3mag,Plx,e_Plx,pmRA,e_pmRA,pmDE,e_pmDE",
        "source_id,w1mpro,w2mpro,w3mpro,w1sigmpro,w2sigmpro,w3sigmpro,"
        "parallax,parallax_error,pmra,pmra_error,pmdec,pmdec_error",
    ],
)
def test_the_archives_names_are_read(read, header):
    ours = read(OURS, ROW)
    assert ours.loc[0, ["w2_err", "pmdec", "pmdec_err"]].tolist() == [0.04, -2, 0.4]
    pd.testing.assert_frame_equal(read(header, ROW), ours)


@pytest.mark.parametrize(
    "header",
    ["source_name,w1mpro_pm,w1sigmpro_pm,pmra,sigpmra", "Name,W1mproPM,e_W1mproPM,pmRA,e_pmRA"],
)
def test_catwise_motions_are_in_arcsec(read, header):
    row = read(header, "a,15,0.02,0.01,0.03").loc[0, ["w1", "w1_err", "pmra", "pmra_err"]]
    assert row.tolist() == pytest.approx([15, 0.02, 10, 30])


def test_allwise_motions_have_the_same_names_but_are_in_mas(read):
    rows = read("designation,w1mpro,pmra,sigpmra", "a,15,-440,630", "b,9,900,35")
    assert rows[["pmra", "pmra_err"]].to_numpy().tolist() == [[-440, 630], [900, 35]]


@pytest.mark.parametrize(
    ("unit", "mas"),
    [
        ("mas.yr**-1", 2),
        ("marcsec/yr", 2),
        ("uas/yr", 0.002),
        ("µas/yr", 0.002),
        ("asecpyr", 2000),
        ("deg/yr", 7.2e6),
    ],
)
def test_a_motion_follows_its_unit(read, unit, mas):
    assert read(f"id,pmra ({unit})", "a,2").loc[0, "pmra"] == pytest.approx(mas)


def test_units_that_cannot_be_converted_are_not_passed_over(read):
    with pytest.warns(InputWarning, match="unknown unit 'km/s', taken as mas"):
        read("id,pmra (km/s)", "a,2")
    with pytest.raises(InputError, match="'mJy' is a unit of flux"):
        read("id,W1 (mJy),W2 (mJy)", "a,2,3")


def test_units_are_converted():
    table = Table({"id": ["a"], "w1": [17.699] * u.ABmag, "pmra": [0.01] * u.arcsec / u.yr})
    assert read_evidence(table).loc[0, ["w1", "pmra"]].tolist() == pytest.approx([15, 10])


def test_a_magnitude_without_its_error_is_a_limit(read):
    rows = read(
        "id,w1,w2,w3,w1_err,w2_err,w3_err", "a,17,16,12,0.1,,", "b,15,14,11,,,", "c,15,-99,,.1,-99,"
    )
    assert rows["w2_limit"][:2].tolist() == [True, False] and not rows["w1_limit"].any()
    assert rows.loc[0, "w3_limit"] and np.isnan(rows.loc[2, "w2"])
    assert not read("id,w1,w2,w1_err", "a,15,14,0.1")["w2_limit"].any()


def test_a_catalogue_without_evidence_is_refused(read):
    with pytest.raises(InputError, match=r"catalog\.csv: no WISE magnitudes"):
        read("id,w1_ab,redshift", "a,17,1")
