"""Text files as people and spreadsheets save them."""

import re

import pytest

from qsosift.errors import InputError

pytestmark = pytest.mark.usefixtures("both_parsers")

HEADER = "id,time,mag,mag_err\n"
BODY = "007,53001.25,19.125,0.05\nZoë 2,53010.5,-6.5,0.125\n007,53000.75,19.25,0.06\n"
CLEAN = HEADER + BODY
CURVES = {
    "007": [(53001.25, 19.125, 0.05), (53000.75, 19.25, 0.06)],
    "Zoë 2": [(53010.5, -6.5, 0.125)],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
QUOTED = re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN)
SPACED = CLEAN.replace("Zoë 2", '"Zoë 2"').replace(",", " ")
FULL_WIDTH = {ord(character): ord(character) + 0xFEE0 for character in "0123456789.-"}
WIDE_BODY = re.sub(r",[-\d.]+", lambda number: number[0].translate(FULL_WIDTH), BODY)

SPELLINGS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ë", "e\u0308"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final line end": CLEAN.rstrip(),
    "blank rows": CLEAN.replace("\n", "\n\n  \n"),
    "rows of separators": CLEAN.replace("\n", "\n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": HEADER + BODY.replace("\n", ",\n"),
    "padded cells": CLEAN.replace(",", " ,  "),
    "quoted": QUOTED,
    "quoted and padded": QUOTED.replace(",", ", "),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": SPACED,
    "aligned": "  " + SPACED.replace(" ", " \t ").replace("Zoë \t 2", "Zoë 2"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("530", "53.0"),
    "thousands spaces": EUROPEAN.replace("530", "53\u00a00"),
    "thousands commas": QUOTED.replace("530", "53,0"),
    "exponents": CLEAN.replace("53001.25", "5.300125E+04").replace("0.05", "5D-2"),
    "typographic minus": CLEAN.replace("-6.5", "−6.5"),
    "full-width numbers": HEADER + WIDE_BODY,
    "full-width numbers below a commented header": "# " + HEADER + WIDE_BODY,
    "full-width numbers without a header": WIDE_BODY,
    "Excel's delimiter line": "sep=;\n" + EUROPEAN,
    "Excel's text formula": CLEAN.replace("007", '="007"'),
    "title": "Survey of 2020, night 3\nName,Smith\n,,,\n" + CLEAN,
    "comments": "# time, mag and error\n" + CLEAN.replace("0.05\n", "0.05\n# cloudy\n"),
    "commented header": "# Exported\n# " + CLEAN,
    "units": HEADER + ",d,mag,mag\n---,---,---,---\n" + BODY,
    "names in words": "Object ID,MJD (days),Magnitude,Mag Error [mag]\n" + BODY,
    "no header": BODY,
    "repeated header": CLEAN.replace("0.05\n", "0.05\n" + HEADER),
    "totals": CLEAN + "Total,159012.5,31.875,0.235\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "cell of two lines": CLEAN.replace("err\n", "err,note\n").replace("5\n", '5,"a\nb"\n'),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_clean_result(write, read, spelling):
    assert read(write(SPELLINGS[spelling])) == CURVES


def test_identifiers_stay_exact(write, read):
    ids = ["007", "7", "9223372036854775809", "NA", "nan", "1e5", "1.10", "1.1", "#12", "Total"]
    assert list(read(write(HEADER + "".join(f"{id_},1,19,0.1\n" for id_ in ids * 2)))) == ids


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "NULL", "--", "#N/A", "#DIV/0!", ">20.5"])
def test_missing_values_become_nan_quietly(write, read, caplog, cell):
    path = write(f"mag,time,err\n{cell},1,0.1\n19,2,0.1\n")
    assert read(path) == {"lc": [(1, None, 0.1), (2, 19, 0.1)]}
    assert not caplog.records


def test_a_stray_word_is_reported_with_its_place(write, read, caplog):
    curves = read(write("Title\n" + CLEAN.replace("19.25", "about 19")))
    assert curves["007"][1] == (53000.75, None, 0.06)
    assert "lc.csv, line 5, column 'mag': 'about 19' is not a number" in caplog.text


def test_a_row_cut_short_is_reported(write, read, caplog):
    assert read(write(CLEAN + "x,53002"))["x"] == [(53002, None, None)]
    assert "line 5: 2 cells where the table has 4" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (HEADER, "found no rows"),
        (CLEAN + "x,1,19,5,0,1\n", "line 5: 6 cells where the table has 4"),
        (CLEAN + 'x,1,19,"0.1\nx,2,19,0.1\n', "line 5: a quotation mark is never closed"),
        (HEADER + "a,1,bright,0.1\n", "line 2, column 'mag': 'bright' is not a number"),
        (HEADER + ",1,19,0.1\n", "line 2, column 'id': the empty cell names no object"),
        ("time mag err\n1 19 0.1\n2 19 0.1\n3 19\n", "line 4: 2 cells"),
        ("<!DOCTYPE html><html>Error 500</html>", "a web page"),
        (bytes(range(256)), "not text"),
    ],
)
def test_refusals_name_the_cause(write, read, content, message):
    with pytest.raises(InputError, match=f"lc.csv.*{message}"):
        read(write(content))


def test_a_doubtful_comma_needs_the_decimal_option(write, read):
    path = write("time;mag;err\n1;19,125;1\n")
    with pytest.raises(InputError, match=r"'19,125'.*--decimal \(read.decimal"):
        read(path)
    assert read(path, decimal=",") == {"lc": [(1, 19.125, 1)]}


def test_one_column_shows_the_decimal_mark_of_the_others(write, read):
    assert read(write("time;mag;err\n53.001;19,125;0,05\n")) == {"lc": [(53001, 19.125, 0.05)]}


def test_an_unknown_code_page_matters_only_in_identifiers(write, read):
    assert read(write(("# Звезда\n" + HEADER + "a,1,19,0.1\n").encode("cp1251")))
    path = write((HEADER + "Звезда,1,19,0.1\n").encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2, column 'id'.*--encoding"):
        read(path)
    assert list(read(path, encoding="cp1251")) == ["Звезда"]


@pytest.mark.parametrize(
    "date",
    [
        "2020-01-25T12:00:00",
        "2020-01-25 13:00:00+01:00",
        "2020/1/25 12:00",
        "25/01/2020 12:00",
        "1/25/20 12:00 PM",
        "25.01.2020 12:00",
        "25 Jan 2020 12:00",
    ],
)
def test_dates_become_mjd(write, read, date):
    assert read(write(f"date,mag,err\n{date},19,0.1\n")) == {"lc": [(58873.5, 19, 0.1)]}


@pytest.mark.parametrize("header", ["date time mag err", "Date UT mag err"])
def test_a_date_is_joined_with_its_time_of_day(write, read, header):
    assert read(write(f"{header}\n2020-01-25 12:00:00 19 0.1\n")) == {"lc": [(58873.5, 19, 0.1)]}


def test_a_doubtful_date_needs_the_order_option(write, read):
    path = write("date,mag,err\n01/02/2020,19,0.1\n")
    with pytest.raises(InputError, match="--date-order"):
        read(path)
    assert read(path, date_order="dmy")["lc"][0][0] == 58880
    assert read(path, date_order="mdy")["lc"][0][0] == 58850


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_keep_their_numbers_from_block_to_block(write, read, caplog, monkeypatch, line_end):
    monkeypatch.setattr("qsosift.io.formats.sources.CHUNK_BYTES", 97)
    lines = [f"é,{time},{'oops' if time == 70 else 19},0.1" for time in range(100)]
    curves = read(write(line_end.join([HEADER.strip(), *lines])))
    assert [row[0] for row in curves["é"]] == list(range(100))
    assert "line 72, column 'mag': 'oops'" in caplog.text


def test_a_quoted_line_break_is_never_cut_between_blocks(write, read, monkeypatch):
    monkeypatch.setattr("qsosift.io.formats.sources.CHUNK_BYTES", 97)
    rows = "".join(f'{time},19,0.1,"one\ntwo"\n' for time in range(50))
    assert read(write("time,mag,err,note\n" + rows))["lc"] == [(t, 19, 0.1) for t in range(50)]


@pytest.mark.parametrize(
    "content",
    ["My star\n# mjd mag err\n", "Light curve\nZeit,Helligkeit,Fehler\n\n", "Title\nMJD Mag\n"],
)
def test_a_title_and_a_header_alone_are_said_to_have_no_rows(write, read, content):
    with pytest.raises(InputError, match="no rows of data, only a title or a header"):
        read(write(content))


@pytest.mark.usefixtures("both_parsers")
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "content",
    [
        'note,time,mag,err\n"thin\ncloud",1.5,19,0.1\n"a\n\nb, c",2.5,18,0.2\n',
        'time,mag,err,note\n1.5,19,0.1,"no time\nmag\nerr\nlost"\n2.5,18,0.2,"a\nb\nc\nd"\n',
        '"time\n(d)","mag\n(AB)","mag\nerr"\n1.5,19,0.1\n2.5,18,0.2\n',
        '"A title\nin two lines",,\ntime,mag,err\n1.5,19,0.1\n2.5,18,0.2\n',
        '1.5,19,0.1,"thin\ncloud"\n2.5,18,0.2,"a\nb"\n',
    ],
)
def test_line_breaks_in_quoted_cells(write, read, content, delimiter):
    path = write(content.replace(",", delimiter).replace("\n", "\r\n"))
    assert read(path) == {"lc": [(1.5, 19, 0.1), (2.5, 18, 0.2)]}
