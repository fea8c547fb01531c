"""Tables that hold more than their layout accounts for are refused, and ordinary ones are not."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import qsosift
from qsosift.errors import InputError

ROWS = 150  # more than the sample of a text file


def curve(mag=19.0, seed=0, **columns):
    rng = np.random.default_rng(seed)
    time = 58000 + np.sort(rng.uniform(0, 2000, ROWS))
    walk = np.cumsum(rng.normal(0, 0.02, ROWS))
    table = {"time": time, "mag": mag + walk - walk.mean(), "mag_err": 0.03}
    return pd.DataFrame(table).assign(**columns)


def pair(column, first, second, offset=0.0, **columns):
    parts = [curve(**{column: first}), curve(19 + offset, 1, **{column: second})]
    return pd.concat(parts, ignore_index=True).assign(**columns)


@pytest.fixture(params=["one batch", "text in batches", "frame in batches"])
def source(request, tmp_path, monkeypatch):
    """In batches, each half of a pair is nearly alone."""
    if request.param != "one batch":
        monkeypatch.setattr("qsosift.io.formats.typed.BATCH_VALUES", ROWS)
        monkeypatch.setattr("qsosift.io.formats.sources.CHUNK_BYTES", 7000)

    def source(table):
        table.to_csv(tmp_path / "lc.csv", index=False)
        return table if request.param == "frame in batches" else tmp_path / "lc.csv"

    return source


FLUXES = {"flux": 900.0, "flux_err": 9.0}
AMBIGUOUS = {
    "id by name": (pair("ps1_objid", 7, 8), {"id_column": "ps1_objid"}),
    "id as a float": (pair("quasar", 7.0, 8.0), {"id_column": "quasar"}),
    "id by brightness": (pair("k", 7, 8, 1.5).sort_values("time"), {"id_column": "k"}),
    "id by variation": (pair("thing", "x1", "x2"), {"id_column": "thing"}),
    "id beside a named band": (pair("k", 7, 8, 1.5, band="r"), {"id_column": "k"}),
    "no id at all": (pair("k", 0, 0, 1.5), {"id_column": "none"}),
    "band by name": (pair("phot_band", 1, 2, id="a"), {"band_column": "phot_band"}),
    "band by values": (pair("colour", "g", "r", id="a"), {"band_column": "none"}),
    "band in a survey": (
        pair("pb", "g", "r", oid=1, catflags=0).rename(columns={"time": "mjd"}),
        {"band_column": "pb"},
    ),
    "positions": (pair("ra", 10.0, 10.01, dec=5.0), {"id_column": "none"}),
    "positions of one id": (pair("ra", 10.0, 10.01, dec=5.0, id="a"), {"id_column": "id"}),
    "sexagesimal": (pair("ra", "1:00:00", "1:00:09", dec="+5:00:00"), {"id_column": "none"}),
    "zero point": (
        curve(zp=26.0, **FLUXES).drop(columns=["mag", "mag_err"]),
        {"zero_point_column": "zp"},
    ),
    "instrumental": (curve(-7, zeropoint=26.0), {"mag_column": "mag"}),
    "years": (curve(time=np.r_[-99, np.linspace(2010, 2020, ROWS - 1)]), {"time_unit": "year"}),
    "two systems": (
        pair("time", curve().time, curve().time - 50000, t=np.arange(2.0 * ROWS)),
        {"time_column": "t"},
    ),
    "times left blank": (pair("hjd", curve().time + 2400000.5, np.nan), {"time_column": "time"}),
    "rounded ids": (pair("id", "12", "3.13761E+17"), {"id_column": "id"}),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_a_refusal_names_the_option_that_settles_it(source, name):
    table, options = AMBIGUOUS[name]
    with pytest.raises(InputError, match="--" + next(iter(options)).replace("_", "-")):
        qsosift.read(source(table))
    assert len(qsosift.read(source(table), **options)) == len(table)


def harmless(table):
    rng, rows = np.random.default_rng(2), len(table)
    words = {
        "telescope": ["LT", "NOT"], "observer": ["Ann", "Bo"], "observer_id": [3, 4],
        "moon": ["up", "down"], "flag": [0, 0, 4], "quality": ["A", "B", "C"], "ccd_id": [1, 2, 3],
        "proposal_id": ["P1", "P2"], "exptime": [30, 60], "humid": [40, 50], "nstars": [4, 5, 6],
    }  # fmt: skip
    return table.assign(
        **{name: rng.choice(cells, rows) for name, cells in words.items()},
        night=table["time"].astype(int),
        exposure_id=np.arange(rows),
        airmass=rng.uniform(1, 2, rows),
        snr=(10 ** (0.4 * (22 - table["mag"]))).astype(int),
        ra=rng.normal(0, 2e-4, rows) % 360,
        dec=rng.normal(20, 2e-4, rows),
        zp=26.0,
    )


@pytest.mark.parametrize("table", [curve(), pair("id", "a", "b", 2.0), pair("band", "g", "r", 1.0)])
def test_harmless_columns_change_nothing(source, table):
    expected = qsosift.read(source(table))
    pd.testing.assert_frame_equal(qsosift.read(source(harmless(table))), expected)


def test_offsets_between_telescopes_are_mentioned(caplog):
    table = curve(telescope=["LT", "NOT"] * (ROWS // 2), mag_err=0.01)
    qsosift.read(table.assign(mag=19 + 0.3 * (table["telescope"] == "LT")))
    assert "'telescope' cuts the curve into groups" in caplog.text


def test_a_survey_without_its_column_of_bands_is_mentioned(caplog):
    qsosift.read(curve(catflags=0).rename(columns={"time": "mjd"}))
    assert "no column names them" in caplog.text


def test_unknown_flags_are_mentioned(caplog):
    qsosift.read(curve(is_bad=np.arange(ROWS) >= ROWS - 2))
    assert "marks 2 rows" in caplog.text


@pytest.mark.parametrize(
    ("ra", "dec", "apart"),
    [
        ("ra", "dec", 1.0),
        ("RA_ICRS", "DE_ICRS", 1.0),
        ("raMean", "decMean", 1.0),
        ("ra (rad)", "dec (rad)", 1e-3),
        ("rarad", "decrad", 1e-3),
    ],
)
def test_one_scattered_object_among_several_gets_a_status(source, ra, dec, apart):
    sound = [curve(id=name, ra=1.0, dec=0.2) for name in "bc"]
    table = pd.concat([pair("ra", 3.0, 3 + apart, dec=0.5, id="a"), *sound])
    table = table.rename(columns={"ra": ra, "dec": dec})
    assert qsosift.inspect(source(table)).problems == {"several_positions": 1}


def test_an_index_may_name_objects_or_count_rows():
    with pytest.raises(InputError, match=r"'index'.*--id-column"):
        qsosift.read(pair("k", "a", "b").set_index("k").rename_axis(None))
    seasons = [
        curve().iloc[start : start + 30].reset_index(drop=True) for start in range(0, ROWS, 30)
    ]
    assert len(qsosift.read(pd.concat(seasons))) == ROWS


def test_rows_of_arrays_need_ids_unless_they_are_bands():
    rows = [curve(seed=seed).to_dict("list") for seed in (0, 1)]
    table = pa.Table.from_pylist(rows)
    for unnamed in (table, table.append_column("band", [["r", "r"]])):
        with pytest.raises(InputError, match="2 rows each hold a light curve"):
            qsosift.read(unnamed)
    assert set(qsosift.read(table.append_column("band", [["g", "r"]]))["band"]) == {"g", "r"}
    assert set(qsosift.read(pd.DataFrame(rows, index=[5, 9]))["id"]) == {"5", "9"}


@pytest.mark.parametrize(
    ("key", "values", "option"), [("tag", "xw", "id_column"), ("pb", "gr", "band_column")]
)
def test_unused_partitions_are_judged_across_files(tmp_path, key, values, option):
    pair(key, *values).to_parquet(tmp_path / "lc", partition_cols=[key])
    with pytest.raises(InputError, match=option):
        qsosift.read(tmp_path / "lc")
    assert set(qsosift.read(tmp_path / "lc", **{option: key})[option.split("_")[0]]) == set(values)


@pytest.mark.parametrize(
    "columns",
    [
        {"magpsf": 19.0, "sigmapsf": 0.1, "fid": 1},
        {"mag": 19.0, "e_mag": 0.1, "isdiffpos": 1},
        {"mag": 19.0, "e_mag": 0.1, "fid": 1, "clrcoeff": 0.1},
        {"magpsf": 19.0, "sigmapsf": 0.1, "isdiffpos": "t", "magnr": 18.0, "distnr": 7.0},
        {"forcediffimflux": 90.0, "forcediffimfluxunc": 9.0, "zpdiff": 26.0},
        {"psfFlux": 90.0, "psfFluxErr": 9.0, "diaSourceId": range(ROWS)},
        {"flux": np.r_[np.full(ROWS - 20, 90.0), np.full(20, -90.0)], "flux_err": 9.0},
    ],
)
def test_differences_without_a_reference_are_refused(source, columns):
    with pytest.raises(InputError, match="total brightness needs"):
        qsosift.read(source(pd.DataFrame({"mjd": curve().time} | columns)))


def test_a_difference_lends_no_error_to_the_total():
    table = pd.DataFrame({"mjd": curve().time, "magpsf_corr": 18.0, "sigmapsf": 0.2})
    with pytest.raises(InputError, match="no error column"):
        qsosift.read(table)


def test_ids_that_differ_only_by_blanks_are_checked_as_the_one_object_that_they_become():
    table = pair("thing", "xx", "yy", offset=1.0).assign(id=["a"] * ROWS + ["a "] * ROWS)
    with pytest.raises(InputError, match="'thing' looks like the names of objects"):
        qsosift.read(table)
