"""Outputs among inputs, rounded copies, ids that look alike, and the limits."""

import gzip
import time

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.errors import InputError
from qsosift.io.csv_text import to_csv_text
from qsosift.io.lightcurves import read_curves
from qsosift.io.picking import pick_object
from tests.io.surveys.writers import make_curves

CURVE = make_curves(ids=("a",), bands=("r",), epochs=40)
CURVE["time"] += np.random.default_rng(0).uniform(0, 1, len(CURVE))
HEADER = "id,time,mag,err\n"


@pytest.mark.parametrize("output", ["in/one.csv", "link.csv", "in/new.csv", "in/below/new.parquet"])
def test_no_output_replaces_or_joins_the_input(write, tmp_path, output):
    path = write(CURVE.to_csv(), "in/one.csv")
    (tmp_path / "link.csv").symlink_to(path)
    result = CliRunner().invoke(main, ["features", str(path.parent), "-o", str(tmp_path / output)])
    assert result.exit_code == 1
    assert list(path.parent.iterdir()) == [path]
    assert path.read_text() == CURVE.to_csv()


def test_a_figure_may_lie_among_the_inputs(write):
    folder = write(CURVE.to_csv(), "in/one.csv").parent
    qsosift.plot(folder, output=folder / "one.png")
    assert (folder / "one.png").read_bytes().startswith(b"\x89PNG")


def test_own_results_among_the_inputs_are_passed_over(write, caplog):
    write("id,status,p_qso\na,ok,0.5\n", "in/scores.csv")
    assert len(qsosift.read(write(CURVE.to_csv(), "in/one.csv").parent)) == len(CURVE)
    assert "own results" in caplog.text


@pytest.mark.parametrize(
    "roundings",
    [
        [{"time": 5}, {"time": 4}],
        [{}, {"time": 3, "mag": 3, "mag_err": 3}],
        [{"time": 5, "mag": 2}, {"time": 4, "mag": 3}, {"time": 3, "mag": 3}],
    ],
)
def test_rounded_copies_count_once(roundings, caplog):
    assert qsosift.inspect([CURVE.round(digits) for digits in roundings]).rows == len(CURVE)
    assert "rounded differently" in caplog.text


@pytest.mark.parametrize("step", [0.001, 0.0014, 0.004])
def test_a_fast_series_has_no_copies(step):
    series = pd.DataFrame({"time": 58000 + step * np.arange(500), "mag": 12.34, "mag_err": 0.01})
    assert qsosift.inspect(series.round(4)).rows == 500


def test_ids_that_look_alike_are_one_object(write, caplog):
    path = write(HEADER + "3C 273,1,19,0.1\n3C\u00a0273,2,19,0.1\n")
    assert set(qsosift.read(path)["id"]) == {"3C 273"}
    assert "looks the same" in caplog.text


@pytest.mark.parametrize("wanted", ["=A1", "'=A1"])
def test_an_id_may_be_spelt_as_in_our_tables(write, wanted):
    path = write(to_csv_text(pd.concat([CURVE, CURVE.assign(id="=A1")])))
    assert pick_object(read_curves([path]), wanted, "lc")[0].id == "=A1"


def test_any_id_reaches_a_narrow_standard_output(write):
    path = write(HEADER + "星,1,19,0.1\n")
    arguments = ["features", str(path), "--jobs", "1"]
    result = CliRunner(charset="ascii").invoke(main, arguments, catch_exceptions=False)
    assert "星".encode() in result.stdout_bytes


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        *(
            ("A title\n" * lines + HEADER + "a,1,19,0.1\n", "100 lines")
            for lines in (100, 101, 500)
        ),
        (
            "".join(f"Night {n} had 3 clouds\n" for n in range(101)) + HEADER + "a,1,19,0.1\n",
            "100 lines",
        ),
        ("# remark\n" * 40_000 + HEADER + "a,1,19,0.1\n", "256 kB"),
        ("1," * 6000 + "\n", "5000 columns"),
        ("x" * 2**23, "1 MB"),
    ],
    ids=lambda value: str(len(value)),
)
def test_a_refusal_at_a_limit_names_it(write, content, limit):
    with pytest.raises(InputError, match=limit):
        qsosift.read(write(content))


@pytest.mark.parametrize("start", ["", HEADER + "a,1,19,0.1\n"])
def test_two_gigabytes_of_blank_lines_are_refused_quickly(write, start):
    path = write(gzip.compress(start.encode()) + gzip.compress(b"\n" * 2**23) * 256)
    began = time.process_time()
    with pytest.raises(InputError, match="200 times its size"):
        qsosift.read(path)
    assert time.process_time() - began < 10
