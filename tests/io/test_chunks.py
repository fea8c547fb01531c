import numpy as np
import pytest

from qsosift.curves.raw import RawCurve
from qsosift.io.chunks import read_chunks, write_chunks
from tests.samples import walk


@pytest.mark.parametrize("size", [1, 2, 10])
def test_chunks_keep_every_object(tmp_path, size):
    curves = [
        RawCurve("007", *walk().arrays),
        RawCurve("gone", problem="no_match"),
        RawCurve("9223372036854775809", *walk(1, 20).arrays),
    ]
    write_chunks(tmp_path, curves, size)
    again = list(read_chunks(sorted(tmp_path.iterdir())))
    assert [(raw.id, raw.problem) for raw in again] == [(raw.id, raw.problem) for raw in curves]
    assert all(np.array_equal(a.mag, b.mag) for a, b in zip(again, curves, strict=True))


def test_no_curves_still_make_one_chunk(tmp_path):
    write_chunks(tmp_path, [], 5)
    assert [path.name for path in tmp_path.iterdir()] == ["000000.parquet"]
    assert list(read_chunks(tmp_path.iterdir())) == []
