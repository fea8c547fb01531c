import gzip
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.stripe82 import parse_tarball
from qsosift.io.files import sha256
from tests.io.archives.checks import assert_curve, problems
from tests.io.archives.mock_services import stripe82_files
from tests.io.surveys.containers import tarball

ROW = b"1 2 3 " * 5 + b"4 5\n"


@pytest.mark.parametrize(("band", "expected"), [(None, "r"), ("u", "u"), ("z", "z")])
def test_both_tarballs_give_the_chosen_band(archives, retrieve, band, expected):
    bodies = archives.sky.stripe82_quasars + archives.sky.stripe82_stars
    result = retrieve("stripe82", band=band)
    assert list(result.catalog["id"]) == [body.name for body in bodies]
    for curve, body in zip(result.curves, bodies, strict=True):
        assert_curve(curve, body.curve("stripe82", expected))


def test_files_are_downloaded_once_and_recorded(archives, retrieve):
    origins = retrieve("stripe82").origins
    assert retrieve("stripe82").origins == origins
    assert len(archives.requests) == len(origins) == 5
    assert all(sha256(origin["path"]) == origin["sha256"] for origin in origins)
    assert origins[1]["url"] == f"http://{archives.host}/stripe82/QSO_S82.tar.gz"


def test_sizes_draw_a_subset(retrieve):
    catalog = retrieve("stripe82", quasars=5, rr_lyrae=2).catalog
    assert Counter(catalog["class"]) == {"qso": 5, "star": 2}


def test_targets_are_matched_by_position(archives, retrieve):
    star = archives.sky.stripe82_stars[3]
    result = retrieve("stripe82", [replace(star, name="mine"), archives.sky.quasars[0]])
    assert problems(result) == ["", "no_match"]
    assert result.curves[0].id == "mine"
    assert_curve(result.curves[0], star.curve("stripe82", "r"))


def test_a_star_with_a_quasars_number_stays_distinct(archives, retrieve, tmp_path):
    listing = gzip.decompress(stripe82_files(archives.sky)["DB_QSO_S82.dat.gz"])
    listing += b"5000 -10.0 0.5 -1 0.000 0 1.5 0 0 0 0 0 0 0 0\n"
    (tmp_path / "DB_QSO_S82.dat.gz").write_bytes(gzip.compress(listing))
    result = retrieve("stripe82", downloads=str(tmp_path))
    catalog, curves = result.catalog.set_index("id"), {curve.id: curve for curve in result.curves}

    assert catalog.loc["5000", "ra"] == 350
    assert catalog.loc[["5000"], "abs_mag"].isna().all()
    assert curves["5000"].problem == "no_match"
    assert_curve(curves["5000-rrlyrae"], archives.sky.stripe82_stars[0].curve("stripe82", "r"))


def test_members_are_known_by_their_base_name_alone():
    members = {"../../7": b"# comment\n" + ROW, "/tmp/8.dat": ROW[:9], "._7": b"\0", "9": ROW * 2}
    curves = parse_tarball(tarball(members), time_column=6)
    assert {id_: (len(c.time), c.problem) for id_, c in curves.items()} == {
        "7": (1, ""),
        "8": (0, "unreadable"),
        "9": (2, ""),
    }


def test_an_oversized_member_is_refused():
    with pytest.raises(ReplyError, match="larger than 10,000,000 bytes"):
        parse_tarball(tarball({"1": bytes(10_000_001)}), time_column=6)


def test_a_tarball_cut_anywhere_is_refused():
    whole = tarball({str(number): ROW * number for number in range(1, 6)})
    for length in range(len(whole)):
        with pytest.raises(ReplyError):
            parse_tarball(whole[:length], time_column=6)


def test_light_modules_import_nothing_heavy():
    script = (
        "import sys, qsosift.io.archives.local\n"
        "assert not {'numpy', 'pandas', 'requests'} & set(sys.modules)\n"
        "import qsosift.io.archives.retrieval\n"
        "assert not {'astroquery', 'astropy'} & set(sys.modules)\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_published_files(real_data, retrieve, archives):
    result = retrieve("stripe82", downloads=str(real_data / "stripe82"))
    catalog, curves = result.catalog.set_index("id"), {curve.id: curve for curve in result.curves}

    assert not archives.requests
    assert Counter(catalog["class"]) == {"qso": 7392, "star": 388}
    assert len(curves) == 7780
    assert all(id_.isdigit() for id_ in curves)
    assert set(problems(result)) == {""}
    assert tuple(catalog.loc["70", ["ra", "redshift", "abs_mag"]]) == (2.169302, 1.073, -23.901)
    assert tuple(catalog.loc["13350", ["subclass", "dec"]]) == ("RRab", 1.178522)
    for id_, first_row in (
        ("70", (51075.304202, 20.248, 0.032)),
        ("1013184", (51081.346189, 17.236, 0.005)),
    ):
        assert (curves[id_].time[0], curves[id_].mag[0], curves[id_].mag_err[0]) == first_row
