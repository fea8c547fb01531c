import io
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table

from qsosift.errors import InputError
from qsosift.io.catalog import read_catalog
from qsosift.io.csv_text import to_csv_text
from qsosift.io.output import check_output, write_table

ORDINARY = ["007", "163107.34+560905.3", "3C 298.0", "-12", "+1.5", "'t Hooft"]
FORMULAS = ["=1+1", "@SUM(A1)", "+cmd|' /C calc'!A0", "-2+3", "'=1"]


def as_pandas_reads(ids):
    text = to_csv_text(pd.DataFrame({"id": ids, "value": -1.5}))
    return pd.read_csv(io.StringIO(text), dtype=str)["id"].tolist()


def test_only_formulas_are_defused():
    assert as_pandas_reads(ORDINARY) == ORDINARY
    assert as_pandas_reads(FORMULAS) == [f"'{text}" for text in FORMULAS]


@pytest.mark.parametrize(
    "ending", ["csv", "TSV", "csv.gz", "parquet", "ecsv", "fits", "vot", "xml"]
)
def test_every_format_reads_back_exactly(tmp_path, ending):
    ids = ORDINARY + FORMULAS[:-1]
    frame = pd.DataFrame({"id": ids, "subclass": "", "ra": np.arange(len(ids)) / 7})
    frame.loc[1, "ra"] = np.nan
    frame["w3_limit"] = frame["ra"] > 1
    write_table([frame[:4], frame[4:]], tmp_path / f"out.{ending}")
    again = read_catalog(tmp_path / f"out.{ending}")[frame.columns]
    pd.testing.assert_frame_equal(again, frame, check_exact=True)


def test_standard_output_has_one_header(capsys):
    write_table([pd.DataFrame({"id": [id_], "n": [1]}) for id_ in "ab"], None)
    assert capsys.readouterr().out == "id,n\na,1\nb,1\n"


def test_a_failure_leaves_the_old_file(write):
    def parts():
        yield pd.DataFrame({"id": ["a"]})
        raise InputError("bad input")

    path = write("old")
    with pytest.raises(InputError):
        write_table(parts(), path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_bad_destinations_are_refused_early(tmp_path, write):
    with pytest.raises(InputError, match=r"out.xlsx: unknown kind of table.*\.parquet"):
        check_output(tmp_path / "out.xlsx")
    with pytest.raises(InputError, match="cannot write"):
        check_output(write("", "file") / "out.csv")
    check_output(tmp_path / "new" / "out.csv")


AWKWARD = ["#12", "# a b", "%x", "```", '#"q"', "a,b", 'a"b', "a\\b", "<a&b>", "Жé", "a😀", "nan"]
AWKWARD += [f"a{chr(code)}b" for code in (0, 1, 9, 10, 11, 13, 26, 28, 127, 0x85, 0x2028, 0xFFFF)]


@pytest.mark.parametrize("ending", ["csv", "tsv", "parquet", "ecsv", "fits", "vot"])
def test_an_id_comes_back_or_is_refused_by_name(tmp_path, ending):
    path, refused = tmp_path / f"out.{ending}", []
    for name in AWKWARD:
        try:
            write_table([pd.DataFrame({"id": [name, "z"], "ra": [1.5, 2.5]})], path)
        except InputError as error:
            refused.append(name)
            assert repr(name) in str(error)
            continue
        assert read_catalog(path)["id"].tolist() == [name, "z"]
        if ending in ("ecsv", "fits", "vot"):
            assert list(Table.read(path)["id"]) == [name, "z"]
    assert not [name for name in refused if name.isascii() and name.isprintable()]
    assert ending != "parquet" or not refused


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_of_two_threads_that_write_one_file_one_wins_whole(tmp_path, ending):
    both_have_started, path = threading.Barrier(2, timeout=30), tmp_path / f"out.{ending}"

    def parts(name):
        for part in range(2):
            yield pd.DataFrame({"id": [f"{name}{part}"], "ra": 1.5})
            both_have_started.wait()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: write_table(parts(name), path), ["a", "bbb"]))
    assert read_catalog(path)["id"].tolist() in (["a0", "a1"], ["bbb0", "bbb1"])
    assert list(tmp_path.iterdir()) == [path]
