"""Alerts with their histories, forced photometry beside detections, and lists nested twice."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import qsosift
from qsosift.errors import InputError
from tests.io.surveys.shapes import CURVES, as_lists, matches, prefixed, rows_of, ztf_alert
from tests.io.surveys.writers import (
    WRITERS,
    alerce_columns,
    alerce_forced,
    alerts,
    assert_same,
    forced,
    rubin_dia,
    without,
)

DETECTED = CURVES[CURVES.index % 3 == 0]


@pytest.fixture(params=["json", "json lines", "parquet", "struct of lists", "pandas", "arrow"])
def contain(request, tmp_path):
    def contain(rows):
        path, kind = tmp_path / "alerts", request.param
        if kind.startswith("json"):
            lines = "\n".join(map(json.dumps, rows))
            path.write_text(json.dumps(rows) if kind == "json" else lines)
            return path
        table = pa.Table.from_pylist(list(map(as_lists, rows)) if "lists" in kind else rows)
        if kind in ("pandas", "arrow"):
            return pd.DataFrame(rows) if kind == "pandas" else table
        pq.write_table(table, path)
        return path

    return contain


def rubin_alert(id_, curves):
    *earlier, newest = rows_of(lambda c: rubin_dia(c) | {"diaObjectId": int(id_)}, curves)
    return {"diaSourceId": 7, "diaSource": newest, "prvDiaSources": earlier or None}


def ztf_forced_history(id_, curves):
    return {"fp_hists": rows_of(forced, curves)}


def rubin_forced_history(id_, curves):
    def columns(c):
        own = without(rubin_dia, "diaSourceId", "templateFlux")(c)
        return own | {"diaForcedSourceId": c.index, "diaObjectId": int(id_)}

    return {"prvDiaForcedSources": rows_of(columns, curves)}


def alerce_object(id_, curves):
    limits = [{"mjd": 58000.5 + day, "fid": 2, "diffmaglim": 20.0} for day in range(3)]
    return {"oid": id_, "detections": rows_of(alerce_columns, curves), "non_detections": limits}


def alerce_forced_history(id_, curves):
    return {"forced_photometry": rows_of(alerce_forced, curves)}


@pytest.mark.parametrize("alert", [ztf_alert, rubin_alert])
def test_successive_alerts_give_each_exposure_once(contain, alert):
    packets = [
        alert(id_, rows.iloc[:count])
        for id_, rows in CURVES.groupby("id")
        for count in (1, 20, len(rows))
    ]
    assert_same(qsosift.read(contain(packets)), CURVES, has_ids=True)


def test_a_flattened_alert_keeps_its_own_point():
    packets = [ztf_alert(*group) for group in CURVES.groupby("id")]
    assert_same(qsosift.read(pd.json_normalize(packets)), CURVES, has_ids=True)


@pytest.mark.parametrize("name", ["ztf forced", "ztf alerts", "alerce forced", "rubin dia"])
def test_measuring_an_exposure_again_does_not_shrink_its_error(name):
    writer = WRITERS[name]
    curves = writer.curves()
    copies = [writer.table(curves.assign(mag=curves.mag + shift)) for shift in (2e-3, 0, -2e-3)]
    assert_same(qsosift.read(pd.concat(copies)), curves, has_ids=bool(writer.id))


BOTH = {
    "prv_candidates": (ztf_alert, ztf_forced_history),
    "diaSource": (rubin_alert, rubin_forced_history),
    "detections": (alerce_object, alerce_forced_history),
}


@pytest.mark.parametrize("detections", BOTH)
def test_forced_photometry_is_used_unless_the_detections_are_chosen(contain, caplog, detections):
    alert, history = BOTH[detections]
    source = contain(
        [
            alert(id_, DETECTED[DETECTED.id == id_]) | history(id_, c)
            for id_, c in CURVES.groupby("id")
        ]
    )
    assert_same(qsosift.read(source), CURVES, has_ids=True)
    assert "used forced photometry for 4 curves;" in caplog.text
    assert_same(qsosift.read(source, nested_column=detections), DETECTED, has_ids=True)
    account = qsosift.inspect(source)
    assert "photometry: forced photometry" in str(account)
    assert (+account.dropped).total() == len(DETECTED)


@pytest.mark.parametrize("detections", BOTH)
def test_an_object_without_forced_photometry_keeps_its_detections(contain, caplog, detections):
    alert, history = BOTH[detections]
    first, second = CURVES[CURVES.id == "101"], DETECTED[DETECTED.id == "102"]
    extra = history("101", first)
    rows = [alert("101", first.iloc[:5]) | extra, alert("102", second) | dict.fromkeys(extra)]
    assert_same(qsosift.read(contain(rows)), pd.concat([first, second]), has_ids=True)
    assert "detections for 2 curves without it" in caplog.text
    assert "names no object" not in caplog.text


def test_forced_photometry_without_a_reference_gives_way(contain, caplog):
    history = rows_of(without(forced, "nearestrefmag"), CURVES)
    rows = [ztf_alert(*group) | {"forcedphot": history} for group in DETECTED.groupby("id")]
    assert_same(qsosift.read(contain(rows)), DETECTED, has_ids=True)
    assert "'forcedphot' was passed over" in caplog.text


def test_forced_photometry_in_a_file_of_its_own_is_used(write):
    offset = DETECTED.assign(mag=DETECTED.mag + 0.05)
    write(pd.DataFrame(alerce_columns(offset)).assign(oid=offset.id).to_csv(), "web/detections.csv")
    path = write(WRITERS["alerce web"].table(CURVES).to_csv(), "web/forced_photometry.csv")
    assert_same(qsosift.read(path.parent), CURVES, has_ids=True)


def test_lists_under_several_prefixes(contain):
    others = {"nondet_mjd": [58000.5, 58001.5], "nondet_fid": [1, 2], "nondet_diffmaglim": [20, 20]}
    others |= {"ref_rfid": [5], "ref_fid": [1]}
    rows = [
        {"oid": x} | prefixed("lc_", alerce_columns, c) | others for x, c in CURVES.groupby("id")
    ]
    assert_same(qsosift.read(contain(rows)), CURVES, has_ids=True)


def test_curves_side_by_side_under_prefixes_need_a_choice():
    plain = CURVES.drop(columns="id")
    table = plain.add_prefix("north_").join(plain.assign(mag=12.0).add_prefix("south_"))
    table["id"] = CURVES.id
    with pytest.raises(InputError, match=r"'north', 'south'.*--nested-column"):
        qsosift.read(table)
    assert_same(qsosift.read(table, nested_column="north"), CURVES, has_ids=True)


def test_the_newest_alerts_sign_is_not_applied_to_its_history():
    history = prefixed("c", without(alerts, "isdiffpos", "magnr"), CURVES)
    table = pa.Table.from_pylist([{"objectId": "a", "isdiffpos": "t", "magnr": 18.0} | history])
    with pytest.raises(InputError, match="total brightness needs"):
        qsosift.read(table)


@pytest.mark.parametrize("id_", ["Name", "objectid"])
@pytest.mark.parametrize("outer", [dict, as_lists])
@pytest.mark.parametrize("inner", [dict, as_lists])
def test_lists_nested_twice(tmp_path, id_, outer, inner):
    rows = [outer({id_: name, "ztf": matches(c, inner)}) for name, c in CURVES.groupby("id")]
    table = pa.Table.from_pylist([*rows, {id_: "unmatched", "ztf": None}])
    pq.write_table(table, tmp_path / "lc")
    for source in (tmp_path / "lc", table.to_pandas(types_mapper=pd.ArrowDtype)):
        assert_same(qsosift.read(source), CURVES, has_ids=True)
        assert qsosift.inspect(source).objects == 3


@pytest.mark.parametrize("outer", [dict, as_lists])
@pytest.mark.parametrize("inner", [dict, as_lists])
def test_lists_nested_twice_in_json_keep_their_bands(write, outer, inner):
    curves = CURVES[CURVES.id == "101"]
    found = qsosift.read(write(json.dumps(outer({"Name": "a", "ztf": matches(curves, inner)}))))
    assert found.groupby("id")["band"].first().to_dict() == {"9000": "r", "9014": "i"}
    assert len(found) == len(curves)


def test_several_matches_in_one_band_are_not_joined_unasked():
    found = [match for _, c in CURVES.groupby("id") for match in matches(c, dict)]
    table = pa.Table.from_pylist([{"Name": "a", "ztf": found}])
    with pytest.raises(InputError, match=r"'a' has several matches in one band.*'objectid'"):
        qsosift.read(table)
    assert qsosift.read(table, id_column="objectid")["id"].nunique() == 4
    assert len(qsosift.read(table, id_column="Name")) == len(CURVES)


def test_the_suffixes_of_a_crossmatch_are_seen_through():
    rows = [
        {"name_mine": "x", "w1mpro_mine": 14.0} | {f"{k}_ztf_dr22": v for k, v in match.items()}
        for match in matches(CURVES[CURVES.id == "101"], as_lists)
    ]
    found = qsosift.read(pa.Table.from_pylist(rows))
    assert found.groupby("id")["band"].first().to_dict() == {"9000": "r", "9014": "i"}
    np.testing.assert_allclose(sorted(found.mag), sorted(CURVES.mag[CURVES.id == "101"]))
