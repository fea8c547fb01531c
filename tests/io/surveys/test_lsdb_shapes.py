"""A catalogue is cut down to the columns that its layout uses, and still reads the same."""

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import qsosift
from qsosift.io.hats import Partitions
from qsosift.io.picking import long_table
from qsosift.settings.reading import ReadOptions
from tests.io.surveys import shapes
from tests.io.surveys.writers import (
    REFERENCE,
    WRITERS,
    alerce_uncorrected,
    assert_same,
    rubin_dia,
    without,
)

lsdb = pytest.importorskip("lsdb")
nested_pandas = pytest.importorskip("nested_pandas")
CURVES = shapes.CURVES


def alerce(id_, curves):
    limits = {"nondet_mjd": [58000.5], "nondet_fid": [1], "nondet_diffmaglim": [20.0]}
    return {"oid": id_, "lc": shapes.prefixed("lc_", alerce_uncorrected, curves), "nondet": limits}


def alerce_lists(id_, curves):
    row = alerce(id_, curves)
    return row.pop("lc") | row.pop("nondet") | row


def alert(id_, curves):
    return shapes.as_lists(shapes.ztf_alert(id_, curves))


def dia_object(id_, curves):
    forced = shapes.prefixed("", WRITERS["rubin forced"].columns, curves)
    detections = shapes.prefixed("", rubin_dia, curves.iloc[:3])
    return {"diaObjectId": int(id_), "diaSource": detections, "diaObjectForcedSource": forced}


def zubercal(id_, curves):
    return {"objectid": int(id_), "lc": shapes.prefixed("", WRITERS["zubercal"].columns, curves)}


def snana(id_, curves):
    columns = without(WRITERS["snana, templates"].columns, "SIM_TEMPLATEMAG_g", "SIM_TEMPLATEMAG_r")
    templates = {"SIM_TEMPLATEMAG_r": REFERENCE, "SIM_TEMPLATEMAG_i": REFERENCE}
    return {"SNID": id_, "lc": shapes.prefixed("", columns, curves)} | templates


def crossmatch(id_, curves):
    return shapes.as_lists({"Name": id_, "ztf": shapes.matches(curves, dict)})


@pytest.mark.parametrize(
    "shape", [alerce, alerce_lists, alert, dia_object, zubercal, snana, crossmatch]
)
def test_a_partition_keeps_what_its_layout_needs(tmp_path, shape):
    rows = [shape(*group) | {"ra": 10.0, "dec": 5.0, "unused": 1} for group in CURVES.groupby("id")]
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "lc.parquet")
    frame = nested_pandas.read_parquet(tmp_path / "lc.parquet")
    assert_same(qsosift.read(frame), CURVES, has_ids=True)
    catalog = lsdb.from_dataframe(frame, margin_threshold=None)
    partitions, needed = Partitions.of(catalog, ReadOptions())
    part = needed.compute(progress_bar=False)
    assert "unused" not in part
    assert_same(long_table(partitions.curves(part)), CURVES, has_ids=True)
