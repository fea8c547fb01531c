"""Binary formats, compression, folders and archives."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from astropy.table import MaskedColumn, Table

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.chunks import write_chunk
from qsosift.io.lightcurves import check_inputs, input_files
from tests.io.surveys.containers import tarball

ONE = b"53000.5 19.5 0.1\n"
ROW = [(53000.5, 19.5, 0.1)]
LONG = b"id,time,mag,err\na,53000.5,19.5,0.1\nb,53000.5,19.5,0.1\n"
MEMBERS = {
    "set/1.4418.1930": ONE,
    "set/b.dat.gz": gzip.compress(ONE),
    "set/broken.dat": b"no table here\n",
    "set/empty.dat": b"",
    "set/README": b"Notes",
    "set/._b.dat": b"\0\1",
}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as bundle:
        for name, content in members.items():
            bundle.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("kind", ["fits", "votable", "ascii.ecsv", "ascii.ipac"])
def test_astronomical_tables(tmp_path, write, read, kind, packed):
    mag = MaskedColumn([19.5, 0], mask=[False, True])
    table = Table({"ID": ["007", "3C 298.0"], "TIME": [12, 36], "MAG": mag, "ERR": [0.1, 0.2]})
    table["TIME"].unit = "s" if kind == "ascii.ipac" else "h"
    table["TIME"] *= 3600 if kind == "ascii.ipac" else 1
    table.write(tmp_path / "table", format=kind)
    content = (tmp_path / "table").read_bytes()
    curves = read(write(gzip.compress(content) if packed else content, "no-ending"))
    assert curves == {"007": [(0.5, 19.5, 0.1)], "3C 298.0": [(1.5, None, 0.2)]}


def test_integer_identifiers_keep_every_digit(tmp_path, read):
    columns = {"id": np.array([2**63 + 1], np.uint64), "time": [1], "mag": [19], "err": [1]}
    Table(columns).write(tmp_path / "a.fits")
    pq.write_table(pa.table(columns), tmp_path / "a.parquet")
    for name in ("a.fits", "a.parquet"):
        assert read(tmp_path / name) == {"9223372036854775809": [(1, 19, 1)]}
    pq.write_table(pa.table(columns | {"id": [2.0**63]}), tmp_path / "a.parquet")
    with pytest.raises(InputError, match="cannot be read as exact identifiers"):
        read(tmp_path / "a.parquet")


def test_parquet_timestamps_categories_and_nulls(tmp_path, read):
    columns = {
        "id": pa.array(["a", "a"]).dictionary_encode(),
        "time": np.array(["2020-01-25T12", "NaT"], "datetime64[ns]"),
        "mag": [None, 19],
        "err": ["0.1", "0.2"],
    }
    pq.write_table(pa.table(columns), tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet") == {"a": [(58873.5, None, 0.1), (None, 19, 0.2)]}


def test_rows_that_hold_whole_curves(tmp_path, read):
    lists = {"hmjd": [[1, 2], [], [3]], "mag": [[19, 18], [], [17]], "magerr": [[1, 2], [], [3]]}
    pq.write_table(pa.table({"objectid": [1, 2, 3], **lists}), tmp_path / "ztf.parquet")
    assert read(tmp_path / "ztf.parquet") == {
        "1": [(1, 19, 1), (2, 18, 2)],
        "2": [(None, None, None)],
        "3": [(3, 17, 3)],
    }


def test_chunk_files_keep_their_problems(tmp_path, read):
    curves = [RawCurve("a", *np.array(ROW).T), RawCurve("b", problem="no_match")]
    write_chunk(tmp_path / "chunk.parquet", curves)
    assert read(tmp_path / "chunk.parquet") == {"a": ROW, "b": "no_match"}


def test_float32_times_are_reported(tmp_path, read, caplog):
    Table({"hjd": np.float32([2450457.8]), "mag": [19], "err": [1]}).write(tmp_path / "a.fits")
    assert read(tmp_path / "a.fits")["a"][0][0] == 2450457.75
    assert "float32 times are rounded to 0.25 d" in caplog.text


def test_a_votable_may_not_point_elsewhere(write, read):
    stream = f'<STREAM href="{write(ONE, "other").as_uri()}"/>'
    with pytest.raises(InputError, match="refers to data outside itself"):
        read(write(f"<VOTABLE><TABLE><DATA><BINARY>{stream}</BINARY></DATA></TABLE></VOTABLE>"))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files_are_read_and_must_be_whole(write, read, compress):
    assert read(write(compress(LONG))) == {"a": ROW, "b": ROW}
    with pytest.raises(InputError, match="cut short"):
        read(write(compress(LONG)[:-9]))


@pytest.mark.parametrize("pack", [None, tarball, zipped])
def test_one_bad_file_among_many_is_one_bad_object(tmp_path, write, read, caplog, pack):
    if pack:
        write(pack(MEMBERS), "bundle")
    else:
        for name, content in MEMBERS.items():
            write(content, name)
    check_inputs([tmp_path])
    assert read(tmp_path) == {
        "1.4418.1930": ROW,
        "b": ROW,
        "broken": "unreadable_file",
        "empty": "empty_file",
    }
    assert "broken.dat: the file has no rows of data" in caplog.text


def test_warnings_about_many_files_are_summed_up(write, read, caplog):
    members = {f"{n}.dat": ONE if n % 2 else b"" for n in range(40)}
    assert len(read(write(tarball(members)))) == 40
    assert sum("the file is empty" in message for message in caplog.messages) == 3
    assert caplog.messages[-1] == "17 more warnings about unreadable files"


def test_a_bad_part_of_a_long_table_stops_the_run(write, read):
    with pytest.raises(InputError, match=r"part2.csv: the file is empty"):
        read(write(LONG, "part1.csv"), write("", "part2.csv"))


def test_files_of_one_name_are_not_merged(tmp_path, write, read):
    write(ONE, "g/star.dat")
    write(ONE, "r/star.dat")
    with pytest.raises(InputError, match="would both be the object 'star'"):
        read(tmp_path)


def test_archive_members_never_become_paths(tmp_path, write, read, monkeypatch):
    monkeypatch.setattr("qsosift.io.formats.sources.CHUNK_BYTES", 20)
    path = write(tarball({"../up.dat": ONE * 3, str(tmp_path / "root.dat"): ONE}), "in/a.tgz")
    assert read(path) == {"up": ROW * 3, "root": ROW}
    assert sorted(tmp_path.rglob("*")) == [path.parent, path]


def test_a_cut_tarball_is_refused(write, read):
    with pytest.raises(InputError, match="cut short"):
        read(write(tarball({f"{n}.dat": ONE * 500 for n in range(20)})[:-5]))


def test_bombs_and_endless_lines_are_refused(write, read, monkeypatch):
    monkeypatch.setattr("qsosift.io.formats.sources.ALWAYS_ALLOWED_BYTES", 1000)
    for content in (gzip.compress(ONE * 100_000), tarball({"a.dat": ONE * 100_000}, level=9)):
        with pytest.raises(InputError, match="unpacks to over 200 times its size"):
            read(write(content))
    with pytest.raises(InputError, match="a line is over 1 MB long"):
        read(write(b"1" * 9_000_000))


def test_input_files_are_sorted_unique_and_present(tmp_path, write):
    second, first = write(ONE, "b/2.dat"), write(ONE, "a/1.dat")
    write("", "a/.hidden")
    (tmp_path / "a" / "loop").symlink_to(tmp_path)
    assert input_files([tmp_path, second]) == [first, second]
    with pytest.raises(InputError, match=r"absent.csv: cannot read: No such file"):
        check_inputs([first, tmp_path / "absent.csv"])


def test_reading_text_imports_no_heavy_library(write):
    program = (
        "import sys; from qsosift.io import catalog, lightcurves, output, spectra;"
        f"list(lightcurves.read_curves([{str(write(LONG))!r}]));"
        "print(*{'astropy', 'scipy', 'numba', 'click'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""
