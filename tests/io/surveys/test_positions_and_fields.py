"""What the readers tell the classifier beside the photometry."""

import numpy as np
import pandas as pd
import pytest

from qsosift.io import grouping
from qsosift.io.lightcurves import read_curves
from qsosift.settings.reading import ReadOptions

ROWS = np.arange(60)


def table(**columns):
    mag = np.random.default_rng(0).normal(19, 0.1, 60).round(3)
    plain = {"id": "a", "mjd": 58000.3 + 7 * ROWS, "mag": mag, "magerr": 0.1, "band": "r"}
    return pd.DataFrame(plain | columns)


def read(*sources, **options):
    options = ReadOptions(**options)
    return list(read_curves(sources, options, all_bands=True, positions=True, by_field=True))


def lengths(*sources, **options):
    return sorted(len(raw.time) for raw in read(*sources, **options))


@pytest.mark.parametrize(
    "columns",
    [
        {"ra": 150.0, "dec": -0.5},
        {"RAJ2000": "10:00:00.0", "DEJ2000": "-00:30:00"},
        {"ra": "10h00m00s", "dec": "-0d30m00s"},
        {"ra": "150,0", "dec": "-0,5"},
        {"ra (hourangle)": 10.0, "dec": -0.5},
        {"rarad": np.radians(150), "decrad": np.radians(-0.5)},
        {"raMean": 150.0, "decMean": -0.5},
        {"ra": np.where(ROWS < 40, 0, 150.0), "dec": np.where(ROWS < 40, 0, -0.5)},
        {"ra": np.where(ROWS, 150.0, 151.0), "dec": -0.5},
    ],
)
def test_positions_in_every_form(columns, tmp_path):
    table(**columns).to_csv(tmp_path / "a.csv", index=False)
    for source in (table(**columns), tmp_path / "a.csv"):
        assert read(source)[0].position == pytest.approx((150, -0.5))


@pytest.mark.parametrize("pair", [(0, 0), (np.nan, 3), (-999, -999), (-1, -1), (10, 99), ("?", "")])
def test_placeholders_are_no_position(pair):
    assert read(table(ra=pair[0], dec=pair[1]))[0].position is None


def test_the_median_position_holds_across_ra_zero():
    ra, _ = read(table(ra=np.linspace(-1e-4, 1e-4, 60) % 360, dec=5.0))[0].position
    assert min(ra, 360 - ra) < 1e-5


def test_positions_of_nested_objects_and_of_headers(tmp_path):
    from astropy.table import Table

    arrays = {name: [cells.to_numpy()] for name, cells in table()[["mjd", "mag", "magerr"]].items()}
    for suffix in ("", "_ztf_dr22"):
        nested = pd.DataFrame({"id": "a", f"ra{suffix}": 150.0, f"dec{suffix}": -0.5, **arrays})
        assert read(nested)[0].position == (150, -0.5)
    alone = table().drop(columns="id")
    stated = Table.from_pandas(alone)
    stated.meta.update(RA_OBJ=150.0, DEC_OBJ=-0.5, RA=151.0, DEC=0.0)
    stated.write(tmp_path / "a.fits")
    remarks = "# Requested input R.A. = 150.0 degrees\n# Requested input Dec. = -0.5 degrees\n"
    (tmp_path / "b.txt").write_text(remarks + alone.to_csv(index=False))
    assert [raw.position for raw in read(tmp_path)] == [(150, -0.5)] * 2


@pytest.mark.parametrize("column", ["field", "fieldid", "telescope", "camera", "oid"])
def test_each_field_is_a_curve(column):
    rows = table(**{column: np.where(ROWS % 3, "ba", "bb")})
    assert lengths(rows) == [20, 40]
    assert [len(raw.time) for raw in read_curves([rows], positions=True)] == [60]


@pytest.mark.parametrize("labels", [ROWS, ROWS // 2, ROWS // 6])
def test_labels_of_exposures_and_seasons_are_no_fields(labels):
    assert lengths(table(field=labels)) == [60]
    assert lengths(table(field=labels, camera=np.where(ROWS % 3, "ba", "bb"))) == [20, 40]


def test_quadrants_are_fields_in_ztf_but_detectors_are_none_in_rubin():
    assert lengths(table(catflags=0, field=600, ccdid=3, qid=ROWS % 2)) == [30, 30]
    rubin = table(detector=ROWS % 2, field=ROWS % 2, psfFlux=1e4 + ROWS, psfFluxErr=10.0)
    rubin = rubin.rename(columns={"id": "objectId", "mjd": "midpointMjdTai"})
    assert lengths(rubin.drop(columns=["mag", "magerr"])) == [60]


def test_rows_copied_to_another_field_count_once():
    assert lengths(pd.concat([table(field=1), table(field=2)[:30]])) == [60]


def test_catalina_s_ids_of_one_star_are_its_fields(recwarn):
    ids = np.where(ROWS % 3, "1121045008618", "2121045000001")
    reply = table(MasterID=ids, RA=133.7, Dec=20.1).drop(columns=["id", "band"])
    assert lengths(reply) == [20, 40]
    assert not recwarn
    assert lengths(reply, catalina_sources="longest") == [40]


def test_positions_and_fields_survive_the_temporary_file(monkeypatch):
    monkeypatch.setattr(grouping, "ROW_BUDGET", 64)
    parts = [
        table(id=name, ra=ra + ROWS * 1e-7, dec=1.0, field=ROWS % 2)
        for name, ra in (("a", 1), ("b", 2))
    ]
    found = read(*(part[start::3] for start in range(3) for part in parts))
    assert [(raw.id, len(raw.time), round(raw.position[0])) for raw in found] == [
        *[("a", 30, 1)] * 2,
        *[("b", 30, 2)] * 2,
    ]
