"""`find_layout` of release 1ba7326 gives the columns that it gave then."""

from dataclasses import astuple
from importlib import import_module

import pytest

from qsosift.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

WIDE = "name,mjd,gmag,gerr,rmag,rerr\na,1.5,19,.1,18,.1\n"
MACHO = "field,tile,seq,mjd,rmag,rerr,rtype,bmag,berr,btype\n1,2,3,49000.5,-5,.1,1,-6,.1,1\n"
# The fields of Layout in their order, as that release gave them.
CASES = [
    (
        "oid,mjd,mag,magerr,catflags,filtercode\n7,58000.5,19,.1,0,zg\n",
        None,
        ((0,), 1, None, 2, 3, False, 5, False, None, 4, None),
    ),
    (
        "date,ut,flux,flux_err\n2020-01-02,03:04:05,10,1\n",
        None,
        ((), 0, 1, 2, 3, True, None, False, None, None, None),
    ),
    (
        "InputID,ID,Mag,Magerr,RA,Decl,MJD\nq,11,19,.1,10,20,55000.5\n",
        None,
        ((0, 1), 6, None, 2, 3, False, None, False, (0, 1, (4, 5)), None, None),
    ),
    (WIDE, "r", ((0,), 1, None, 4, 5, False, None, False, None, None, None)),
    (WIDE, "i", ((0,), 1, None, 2, 3, False, None, True, None, None, None)),
    (MACHO, "b", ((0, 1, 2), 3, None, 7, 8, False, None, False, None, None, 9)),
]


def layout_of(text, band, tmp_path):
    def old(name):
        return import_module(f"qsosift.readers.{name}")

    (path := tmp_path / "curve.csv").write_text(text)
    options = import_module("qsosift.settings.reading").ReadOptions(band=band)
    notices, (source,) = old("notices").Notices(), old("tables.sources").sources([path])
    table = old("tables.formats").open_table(source, old("curves.names").is_known, options, notices)
    bands = old("curves.bands").BandChoice(band)
    return old("curves.layout").find_layout(table, options, bands, notices)


@pytest.mark.parametrize(("text", "band", "expected"), CASES)
def test_the_columns_are_those_of_the_release(text, band, expected, tmp_path):
    assert astuple(layout_of(text, band, tmp_path)) == expected


def test_a_layout_lists_its_columns(tmp_path):
    layout = layout_of(MACHO, "r", tmp_path)
    assert layout.number_columns == [4, 5, 6]
    assert layout.columns == [0, 1, 2, 3, 4, 5, 6]


def test_several_bands_need_a_choice(tmp_path):
    with pytest.raises(InputError, match="found the bands 'g', 'r'"):
        layout_of(WIDE, None, tmp_path)
