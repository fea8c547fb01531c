"""Forms that only one survey or one library writes, and declared units."""

import json

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time
from astropy.timeseries import TimeSeries
from astropy.utils.masked import Masked

import qsosift
from qsosift.errors import InputError
from tests.io.surveys.containers import astropy_table, records
from tests.io.surveys.writers import REFERENCE, WRITERS, fluxes, make_curves

CURVE = make_curves(ids=("101",), bands=("r",))
VALUES = ["time", "mag", "mag_err"]


def assert_reads(source, expected=CURVE, **options):
    found = qsosift.read(source, **options)
    np.testing.assert_allclose(found[VALUES[1:]], expected[VALUES[1:]], rtol=1e-5)
    np.testing.assert_allclose(found["time"] % 2400000.5, expected["time"], rtol=1e-9)
    return found


def test_an_alert_keeps_its_newest_point(write):
    *earlier, newest = records(pd.DataFrame(WRITERS["ztf alerts"].columns(CURVE)))
    limit = {"jd": 2458001.5, "fid": 2, "diffmaglim": 20.1, "magpsf": None}
    alert = {"objectId": "ZTF18a", "candidate": newest, "prv_candidates": [limit, *earlier]}
    assert set(assert_reads(write(json.dumps(alert)))["id"]) == {"ZTF18a"}


def test_limits_stay_limits_under_a_constant_error(write):
    rows = records(pd.DataFrame(WRITERS["ztf alerts"].columns(CURVE)))
    rows.append(rows[0] | {"jd": 2458001.5, "sigmapsf": None})
    reply = {"objectId": "a", "objectData": {"ncand": 3}, "candidates": rows}
    assert_reads(write(json.dumps(reply)), constant_error=0.1)
    wise = write("mjd,w1mpro,w1sigmpro\n57000,14,0.1\n57001,16,null\n")
    assert len(qsosift.read(wise, constant_error=0.1)) == 1


def test_alerce_sends_non_detections_apart(write):
    detections = WRITERS["alerce"].table(CURVE)
    limits = pd.DataFrame({"mjd": [58001.0, 58002.0], "fid": 2, "diffmaglim": 20.0})
    reply = {"non_detections": records(limits), "detections": records(detections)}
    assert_reads(write(json.dumps(reply)))
    assert_reads(write(json.dumps(reply).encode("utf-16")))
    write(limits.to_csv(index=False), "web/non_detections.csv")
    assert_reads(write(detections.to_csv(index=False), "web/detections.csv").parent)


def test_json_keyed_by_object_needs_a_choice(write):
    path = write(json.dumps(dict.fromkeys("ab", records(CURVE[VALUES]))))
    with pytest.raises(InputError, match="--nested-column"):
        qsosift.read(path)
    assert_reads(path, nested_column="b")


def test_snana_text_with_its_own_zero_point(write):
    table = pd.DataFrame(
        {"MJD": CURVE.time, "FLT": "r"} | fluxes(CURVE, 31.4, "FLUXCAL", "FLUXCALERR")
    )
    rows = table.set_axis(["OBS:"] * len(table)).to_csv(sep=" ", index_label="VARLIST:")
    found = assert_reads(write(f"SURVEY: DES\nSNID: 0042\nZP_FLUXCAL: 31.4\n{rows}END:\n"))
    assert set(found["id"]) == {"0042"}


def test_snana_takes_ids_and_templates_from_the_head(tmp_path):
    brightness = fluxes(CURVE, 27.5, "FLUXCAL", "FLUXCALERR", less_reference=True)
    one = pd.DataFrame({"MJD": CURVE.time, "BAND": "LSST-r"} | brightness)
    end = one.iloc[:1].assign(MJD=-777.0, BAND="-")
    astropy_table(pd.concat([one, end, one, end])).write(tmp_path / "a_PHOT.FITS", format="fits")
    head = {"SNID": ["7 ", "8 "], "PTROBS_MIN": [1, 16], "PTROBS_MAX": [14, 29]}
    head |= {"SIM_TEMPLATEMAG_g": [99.0] * 2, "SIM_TEMPLATEMAG_r": [REFERENCE] * 2}
    Table(head).write(tmp_path / "a_HEAD.FITS", format="fits")
    assert set(assert_reads(tmp_path, pd.concat([CURVE] * 2))["id"]) == {"7", "8"}


def test_aavso_headers_that_start_with_a_hash(write):
    new = "#,target,auid,jd,mag,uncertainty,fainterthan,band\n"
    new += "1,ETA CAR,000-B,2460684.1,4.1,0.05,False,Johnson V\n"
    new += "2,ETA CAR,000-B,2460685.1,9,0.1,True,Johnson V\n"
    extended = "#TYPE=Extended\n#DATE=JD\n#NAME,DATE,MAG,MERR,FILT,TRANS,MTYPE\n"
    extended += "ETA CAR,2460684.1,4.1,0.05,V,NO,STD\n"
    for text in (new, extended):
        rows = qsosift.read(write(text)).to_numpy().tolist()
        assert rows == [["ETA CAR", 2460684.1, 4.1, 0.05, "V"]]


def test_the_fuller_of_two_time_columns_is_read(write):
    table = CURVE.assign(hjd=np.where(CURVE.index < 3, 2458000.5, np.nan))
    assert_reads(table)
    assert_reads(write(table.to_csv()))


def test_a_named_flux_has_its_surveys_unit():
    table = WRITERS["pan-starrs"].table(CURVE).iloc[:-1]
    assert_reads(table.assign(**fluxes(CURVE, 8.9, "apFlux", "apFluxErr")), flux_column="apFlux")


JANSKY = fluxes(CURVE, 8.9, "flux", "flux_err")
FLUX, FLUX_ERROR = (cells.to_numpy() * u.Jy for cells in JANSKY.values())
TIME, MAG, ERROR = (CURVE[name].to_numpy() for name in VALUES)
WITH_UNITS = {
    "hours and mmag": {"time": TIME * 24 * u.h, "mag": MAG * u.mag, "err": ERROR * 1e3 * u.mmag},
    "two units of flux": {"time": TIME, "flux": FLUX.to("mJy"), "flux_err": FLUX_ERROR.to("uJy")},
    "cgs": {"time": TIME, "flux": FLUX.to("erg/(s cm2 Hz)"), "flux_err": FLUX_ERROR},
    "a Time": {"time": Time(TIME, format="mjd"), "mag": MAG, "mag_err": ERROR},
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["memory", "fits", "ascii.ecsv", "parquet", "votable"])
@pytest.mark.parametrize("name", WITH_UNITS)
def test_declared_units_hold_in_every_container(tmp_path, name, kind):
    source = QTable(WITH_UNITS[name])
    if (name, kind) == ("a Time", "votable"):
        source["time"] = source["time"].isot
    if kind != "memory":
        source.write(tmp_path / "lc", format=kind)
        source = tmp_path / "lc"
    assert_reads(source)


def test_astropy_masks_and_mixins():
    hidden = np.arange(len(CURVE)) == 3
    for mag in (Masked(MAG * u.mag, hidden), MaskedColumn(MAG, mask=hidden)):
        columns = {
            "mag": mag,
            "mag_err": ERROR,
            "position": SkyCoord([10] * 14, [5] * 14, unit="deg"),
        }
        assert_reads(TimeSeries(columns, time=Time(TIME, format="mjd")), CURVE[~hidden])
    assert_reads(QTable({"time": TIME, "mag": MAG * u.ABmag, "mag_err": ERROR * u.mag}))


@pytest.mark.parametrize(
    ("name", "unit", "option"), [("mag", "Jy", "flux"), ("flux", "mag", "mag")]
)
def test_a_unit_that_contradicts_the_name_is_refused(write, name, unit, option):
    with pytest.raises(InputError, match=f"--{option}-column"):
        qsosift.read(write(f"time,{name} ({unit}),err\n1,19,0.1\n"))


def snana_text(header, zero_point=27.5, flags=0):
    curves = make_curves(ids=("7",), bands=("r", "Y"))
    brightness = fluxes(curves, zero_point, "FLUXCAL", "FLUXCALERR", less_reference=True)
    table = pd.DataFrame({"MJD": curves.time, "BAND": "LSST-" + curves.band} | brightness)
    table = table.assign(PHOTFLAG=flags).set_axis(["OBS:"] * len(table))
    rows = table.to_csv(sep=" ", index_label="VARLIST:")
    templates = (
        f"FILTERS: ugrizY\nSIM_TEMPLATEMAG: 21 20 {REFERENCE}\n  17 16 {REFERENCE}  # ugrizY\n"
    )
    return f"SNID: 7\n{header}\n{templates}NOBS: 28\n{rows}END:\n", curves


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_snana_text_has_a_template_for_each_filter(write, encoding):
    text, curves = snana_text("ZP_FLUXCAL: 31.4  # mag = ZP - 2.5 log10(FLUXCAL)", 31.4)
    assert_reads(write(text.replace("\n", "\r\n").encode(encoding)), curves)
    assert_reads(write(text.replace(" ", ";").encode(encoding)), curves)
    with pytest.raises(InputError, match="6 values for 5 FILTERS"):
        qsosift.read(write(text.replace("FILTERS: u", "FILTERS: ")))


@pytest.mark.parametrize(
    ("header", "options", "rows"),
    [
        ("SURVEY: LSST", {}, 27),
        ("SURVEY: DES", {}, 28),
        ("PHOTFLAG_DETECT: 1024", {}, 28),
        ("SURVEY: DES\nPHOTFLAG_SATURATE: 8", {}, 26),
        ("SURVEY: DES", {"photflag_mask": 1032}, 25),
    ],
)
def test_each_snana_dataset_has_its_own_flags(write, header, options, rows):
    path = write(snana_text(header, flags=[1024, 8, 8, *[0] * 25])[0])
    assert len(qsosift.read(path, **options)) == rows
    assert "ZP_FLUXCAL (27.5, assumed)" in str(qsosift.inspect(path))


def test_snana_takes_the_zero_point_from_the_head(tmp_path):
    brightness = fluxes(CURVE, 31.4, "FLUXCAL", "FLUXCALERR")
    photometry = pd.DataFrame({"MJD": CURVE.time, "BAND": "r"} | brightness)
    astropy_table(photometry).write(tmp_path / "a_PHOT.FITS", format="fits")
    head = {"SNID": ["7"], "PTROBS_MIN": [1], "PTROBS_MAX": [14], "ZP_FLUXCAL": [31.4]}
    Table(head).write(tmp_path / "a_HEAD.FITS", format="fits")
    assert_reads(tmp_path)


@pytest.mark.parametrize("spelt", [str, int, float])
@pytest.mark.parametrize(
    ("end", "flags", "kept"),
    [
        ("_ep", ["0000", "0011", "0100", "1000", "0001", "0010"], {"W1": 5, "W2": 5}),
        ("", ["00", "01", "01", "10", "11", "00"], {"W1": 4, "W2": 3}),
    ],
)
def test_wise_moon_flags_without_their_zeros(write, spelt, end, flags, kept):
    table = pd.DataFrame({"mjd": TIME[:6], "moon_masked": list(map(spelt, flags))})
    for band in ("w1", "w2"):
        table[[f"{band}mpro{end}", f"{band}sigmpro{end}"]] = 14.0, 0.03
    for source in (table, write(table.to_csv(index=False))):
        assert qsosift.read(source)["band"].value_counts().to_dict() == kept


def test_whole_numbers_are_errors_only_in_zubercal_or_with_a_unit():
    table = CURVE.assign(mag_err=(CURVE.mag_err * 1e3).round())
    with pytest.raises(InputError, match=r"'mag_err': errors such as \d+ cannot be magnitudes"):
        qsosift.read(table)
    names = {"id": "objectid", "time": "mjd", "mag_err": "magerr (mmag)"}
    assert_reads(table.rename(columns=names), table.assign(mag_err=table.mag_err / 1e3))


def test_uncorrected_rows_without_a_reference_are_refused():
    table = WRITERS["alerce"].table(CURVE)
    with pytest.raises(InputError, match="without a reference source"):
        qsosift.read(table.assign(magpsf_corr=table["magpsf"]))


def test_the_most_specific_layout_wins_and_the_others_are_named():
    table = WRITERS["alerce forced"].table(CURVE).assign(catflags=0, filtercode="zr", magerr=0.1)
    assert_reads(table)
    first, *rest = str(qsosift.inspect(table)).splitlines()
    assert "ALeRCE forced photometry" in first
    assert any("less specific" in line and "ZTF data release" in line for line in rest)


@pytest.mark.parametrize("column", ["clrcoeff", "average_mag", "flux_status", "dc_mag", "hmjd"])
def test_one_shared_column_does_not_choose_a_layout(column):
    table = CURVE.rename(columns={"time": "mjd"}).assign(**{column: 0.5})
    assert [layout.name for layout in qsosift.inspect(table).layouts] == ["generic table"]
