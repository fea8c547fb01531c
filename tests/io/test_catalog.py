import numpy as np
import pandas as pd
import pytest
from astropy.table import MaskedColumn, Table

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.catalog import match_catalog, read_catalog
from qsosift.io.catalog_columns import CATALOG_COLUMNS, complete_catalog


def test_names_spellings_and_sentinels(write):
    catalog = read_catalog(
        write(
            "My sample\nName;Type;RAJ2000;DEJ2000;z;Abs Mag;W1mag\n"
            "007;Quasar;12:30:00;-00:30:00;1,5;-24,5;14,25\n"
            "NA;RR Lyrae;-1,5;2,5;-1;0;-99\n"
            "1.10;CONTROL;-999;-999;;;\n"
        )
    )
    expected = {
        "id": ["007", "NA", "1.10"],
        "class": ["qso", "star", "control"],
        "subclass": ["", "RR Lyrae", ""],
        "ra": [187.5, 358.5, np.nan],
        "dec": [-0.5, 2.5, np.nan],
        "redshift": [1.5, np.nan, np.nan],
        "abs_mag": [-24.5, np.nan, np.nan],
        "w1": [14.25, np.nan, np.nan],
    }
    assert tuple(catalog.columns) == CATALOG_COLUMNS
    pd.testing.assert_frame_equal(catalog, complete_catalog(pd.DataFrame(expected)))


@pytest.mark.parametrize(
    "content",
    ["id\n3C 273\nd\n", "id,class\n3C 273,star\nd,star\n", 'id class\n"3C 273" star\nd star\n'],
)
def test_catalogues_without_numbers(write, content):
    assert read_catalog(write(content))["id"].tolist() == ["3C 273", "d"]


def test_a_first_row_that_is_only_an_id_is_no_row_of_units(write):
    assert read_catalog(write("id,ra,dec\nA,,\nB,1,2"))["id"].tolist() == ["A", "B"]


def test_z_beside_other_bands_is_no_redshift(write):
    assert read_catalog(write("id,r,i,z\na,19.5,19.3,19.2"))["redshift"].isna().all()


def test_z_that_holds_magnitudes_is_no_redshift(write, caplog):
    assert read_catalog(write("id,g,z\na,19.5,19.2\nb,18,17.7"))["redshift"].isna().all()
    assert "column 'z': not used, since it holds magnitudes" in caplog.text


@pytest.mark.parametrize("place", ["0,0", "-1,-1", "-9.99,-9.99"])
def test_a_placeholder_that_several_objects_share_is_no_position(write, place):
    catalog = read_catalog(write(f"id,ra,dec\na,{place}\nb,{place}\nc,-1,0\nd,5,"))
    expected = [[np.nan, np.nan], [np.nan, np.nan], [359, 0], [5, np.nan]]
    np.testing.assert_array_equal(catalog[["ra", "dec"]], expected)
    assert read_catalog(write(f"id,ra,dec\na,{place}\nb,5,5"))["ra"].notna().all()


def test_an_unknown_class_is_reported_and_kept_as_subclass(write, caplog):
    catalog = read_catalog(write("id,class\na,Galaxy\nb,n/a\nc,QSO"))
    assert catalog["class"].tolist() == ["", "", "qso"]
    assert catalog["subclass"].tolist() == ["Galaxy", "", ""]
    assert "1 object left without a class" in caplog.text


def test_w3_limits(tmp_path, write):
    by_flag = read_catalog(write("id,w3,w3_limit\na,12,True\nb,11,0\nc,,"))
    error = MaskedColumn([0, 0.1, 0], mask=[True, False, True])
    Table({"id": [1, 2, 3], "W3mag": [12, 11, np.nan], "e_W3mag": error}).write(tmp_path / "a.fits")
    for catalog in (by_flag, read_catalog(tmp_path / "a.fits")):
        assert catalog["w3_limit"].tolist() == [True, False, False]


def test_a_repeated_row_is_skipped(write, caplog):
    assert read_catalog(write("id,class\na,qso\na,Quasar"))["id"].tolist() == ["a"]
    assert "skipped 1 repeated row: 'a'" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,class\na,qso\nb,qso\na,star", "lines 2 and 4: the id 'a' appears twice"),
        ("class,ra\nqso,10", "no id column: its columns are 'class', 'ra'"),
        ("id,ra,dec\na,10,95", "line 2, column 'dec': 95 degrees is not a possible dec"),
        ("id,ra\na,12:61:00", "line 2, column 'ra': '12:61:00' is not a number"),
        ("id,class\n", "no rows"),
    ],
)
def test_refusals_name_the_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        read_catalog(write(content))


def matched(curve_ids, catalog_ids):
    catalog = complete_catalog(pd.DataFrame({"id": catalog_ids}))
    return [(c.id, c.problem) for c in match_catalog(map(RawCurve, curve_ids), catalog)]


def test_ids_on_one_side_are_kept_and_reported(caplog):
    assert matched(["7", "b"], ["007", "b"]) == [("7", ""), ("b", ""), ("007", "no_light_curve")]
    assert "1 light curve not in the catalogue: '7'" in caplog.text
    assert "'7' and the catalogue's '007' differ only in leading zeros" in caplog.text
    assert "1 catalogue object without a light curve: '007'" in caplog.text


def test_no_shared_id_is_an_error_unless_one_side_is_empty():
    with pytest.raises(InputError, match=r"share no id.*trailing \.0"):
        matched(["12"], ["12.0"])
    assert matched(["a"], []) == [("a", "")]
    assert matched([], ["a"]) == [("a", "no_light_curve")]


def test_a_catalogue_gives_counterparts_as_flags_fluxes_or_names(tmp_path):
    path = tmp_path / "catalog.csv"
    path.write_text("id,Rmag,XName,radio\na,19.5,2RXS J1,0\nb,-99,,2.5\nc,18,no,true\n")
    catalog = read_catalog(path)
    np.testing.assert_array_equal(
        catalog[["r_mag", "xray", "radio"]], [[19.5, 1, 0], [np.nan, 0, 1], [18, 0, 1]]
    )
