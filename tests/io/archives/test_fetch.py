import io
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.errors import InputError, InputWarning
from qsosift.io.archives import by_position
from tests.io.archives import mock_services as services
from tests.io.archives.checks import assert_rows, curves_of, positions_of
from tests.io.archives.loopback import closed_host, config_for
from tests.io.archives.mock_sky import ARCSEC

pytestmark = pytest.mark.filterwarnings("ignore::qsosift.errors.InputWarning")
COLUMNS = ["id", "time", "mag", "mag_err", "band", "ra", "dec", "field"]
LISTED = {"ztf": "quasars", "crts": "quasars", "macho": "magellanic", "stripe82": "stripe82_stars"}


def outcomes(table):
    return list(table.attrs["outcomes"].values())


@pytest.mark.parametrize("archive", LISTED)
def test_all_bands_and_fields_come_under_the_users_ids(archives, fetch, archive):
    bodies = getattr(archives.sky, LISTED[archive])[:2]
    positions = positions_of(bodies).assign(id=["007", "my star"])
    table = fetch(positions, archive)
    assert list(table) == COLUMNS
    assert table.attrs == {"outcomes": {"007": "found", "my star": "found"}, "reasons": {}}
    for id_, body in zip(positions["id"], bodies, strict=True):
        assert_rows(table[table["id"] == id_], curves_of(body, archive))
    pd.testing.assert_frame_equal(
        table[["id", "ra", "dec"]].drop_duplicates(ignore_index=True), positions
    )
    asked = len(archives.requests)
    pd.testing.assert_frame_equal(fetch(positions, archive), table)
    assert len(archives.requests) == asked


@pytest.mark.parametrize(("archive", "band"), [("crts", None), ("ztf", "r")])
def test_the_workflows_replies_are_reused(archives, fetch, retrieve, archive, band):
    retrieve(archive, archives.sky.quasars[:2])
    asked = len(archives.requests)
    table = fetch(archives.sky.quasars[:2], archive, band=band)
    assert set(table["band"]) == {band or "V"}
    assert len(archives.requests) == asked


@pytest.mark.filterwarnings("error::qsosift.errors.InputWarning")
@pytest.mark.parametrize("ending", ["csv", "csv.gz", "parquet", "fits", "ecsv", "vot"])
def test_the_readers_read_it_back(archives, fetch, tmp_path, ending):
    bodies, path = archives.sky.quasars[:2], tmp_path / f"curves.v2.{ending}"
    fetch(bodies, "ztf", output=path)
    table = fetch(bodies, "ztf")
    expected = table[COLUMNS[:5]].sort_values(["id", "band", "time"], ignore_index=True)
    for source in (path, table):
        read = qsosift.read(source)[COLUMNS[:5]]
        read = read.sort_values(["id", "band", "time"], ignore_index=True)
        pd.testing.assert_frame_equal(read, expected)
    assert (tmp_path / "curves.v2.outcomes.csv").exists()


@pytest.mark.parametrize("archive", ["ztf", "crts"])
@pytest.mark.parametrize("distance", [0.9, 2.0])
def test_a_neighbour_on_the_same_images_is_left_out(sky, fetch, archive, distance):
    target = sky.add("target", 0.00001, 20.0)
    neighbour = sky.add("neighbour", 360 - distance * ARCSEC, 20.0, epochs=0)
    for (owner, source, band), (time, mag, mag_err) in target.curves.items():
        neighbour.curves[owner, source[:-3] + "999", band] = time, mag - 2, mag_err
    neighbour.observe(archive, "2100000999", "i", 300, 58000, 0.03)  # Where the target has none.
    assert_rows(fetch([target], archive), curves_of(target, archive))


@pytest.mark.parametrize(("archive", "distance"), [("ztf", 1.4), ("crts", 2.0)])
def test_sources_a_little_apart_are_one_object_and_farther_ones_are_not(
    sky, fetch, archive, distance
):
    target = sky.add("target", 10.0, 20.0)
    other_field = sky.add("the same", 10.0, 20.0 + 0.3 * ARCSEC)
    sky.add("neighbour", 10.0, 20.0 - distance * ARCSEC, epochs=300)
    expected = curves_of(target, archive) | curves_of(other_field, archive)
    assert_rows(fetch([target], archive), expected)


def test_a_recorded_catalina_reply_gives_both_telescopes(fetch, configure, real_data, tmp_path):
    (tmp_path / "crts").mkdir()
    shutil.copy(real_data / "formats" / "crts_cone_short.csv", tmp_path / "crts")
    settings = configure(configure().model_dump(), fetch={"downloads": str(tmp_path)})
    table = fetch({"id": ["OJ 287"], "ra": "08:54:48.87", "dec": "+20:06:30.6"}, "crts", settings)
    counts = table["field"].value_counts().to_dict()
    assert counts == {"crts:1121045008618": 469, "crts:2120117017208": 136}


def test_a_neighbour_does_not_stand_in_for_a_missing_target(archives, fetch):
    body = archives.sky.quasars[1]
    beside = [replace(body, dec=body.dec + 2.5 * ARCSEC)]
    with pytest.warns(InputWarning, match="no match.*QSO 001.*beyond --radius"):
        assert fetch(beside, "ztf").empty
    assert_rows(fetch(beside, "ztf", radius=2.6), curves_of(body, "ztf"))
    with pytest.warns(InputWarning, match="'twin'.*the same source as 'QSO 001'"):
        assert outcomes(fetch([body, replace(body, name="twin")], "ztf")) == ["found"] * 2


@pytest.mark.parametrize(
    ("archive", "inside"),
    [("ztf", (1, 1)), ("crts", (1, 1)), ("macho", (81, -69)), ("stripe82", (359, 1))],
)
def test_no_match_is_told_from_not_covered(fetch, archive, inside):
    positions = pd.DataFrame([("in", *inside), ("out", 200, -85)], columns=["id", "ra", "dec"])
    table = fetch(positions, archive)
    assert list(table) == COLUMNS and table.empty
    assert outcomes(table) == ["no_match", "not_covered"]


@pytest.mark.parametrize("fault", ["500", "404", "html", "short", "cut"])
def test_a_failure_is_one_and_a_rerun_asks_for_it_alone(archives, fetch, fault):
    bodies = archives.sky.quasars[:3]
    archives.inject("ztf", fault, target="QSO 001")
    with pytest.warns(InputWarning, match=f"failed.*QSO 001.*{archives.host}"):
        assert outcomes(fetch(bodies, "ztf")) == ["found", "failed", "found"]
    archives.recover()
    assert outcomes(fetch(bodies, "ztf")) == ["found"] * 3
    assert set(archives.fetch_counts("ztf").values()) == {1}


@pytest.mark.parametrize(("fault", "tries"), [("500", 3), ("403", 1)])
def test_a_service_that_is_down_is_left_alone_and_the_cache_still_answers(
    archives, fetch, fault, tries
):
    bodies = archives.sky.quasars[:8]
    fetch(bodies[6:7], "ztf")
    archives.inject("ztf", fault)
    table = fetch(bodies, "ztf")
    assert outcomes(table) == ["failed"] * 6 + ["found", "failed"]
    assert len(archives.requests) == 1 + tries
    assert all(fault in reason for reason in table.attrs["reasons"].values())


@pytest.mark.parametrize("archive", LISTED)
def test_without_a_network_every_position_fails(archives, fetch, configure, tmp_path, archive):
    bodies = getattr(archives.sky, LISTED[archive])[:2]
    with closed_host() as host:
        table = fetch(bodies, archive, configure(config_for(host, tmp_path)))
    assert outcomes(table) == ["failed"] * 2


def test_files_can_be_supplied_by_hand(archives, fetch, configure, tmp_path):
    first, second = archives.sky.quasars[:2]
    (tmp_path / "ztf").mkdir()
    reply = services.ztf(archives.sky, {"POS": f"CIRCLE {first.ra} {first.dec} 0.02"})
    (tmp_path / "ztf" / "mine.csv").write_bytes(reply)
    settings = configure(configure().model_dump(), offline=True, fetch={"downloads": str(tmp_path)})
    table = fetch([first, second], "ztf", settings)
    assert_rows(table, curves_of(first, "ztf"))
    assert "archives.offline" in table.attrs["reasons"][second.name]
    assert not archives.requests


def test_hats_is_recommended_before_many_searches(archives, fetch, monkeypatch):
    monkeypatch.setattr(by_position, "_MANY_POSITIONS", 2)
    with pytest.warns(InputWarning, match="--archive ztf_dr24"):
        fetch(archives.sky.quasars[:2], "ztf")


def test_a_stream_has_no_file_of_outcomes_so_every_lost_position_is_named(fetch):
    positions = pd.DataFrame({"id": list("abcdefg"), "ra": np.arange(7.0), "dec": 80.0})
    with pytest.warns(InputWarning, match="'a'.*'g'"):
        fetch(positions, "ztf", output=io.StringIO())


def test_the_command_writes_what_was_found_and_then_fails(archives, sky, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    body = sky.add("a", 150.125, -0.5)
    sky.add("b", 15.0, 5.0)
    archives.inject("ztf", "500", target="b")
    lines = ["name,RA,Dec", "a,10:00:30.0,-00:30:00", "b,15,5", "c,1,80", "d,1,-80", "e,,"]
    (tmp_path / "mine.csv").write_text("\n".join(lines))
    config = {"archives": archives.config(tmp_path / "cache")}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    command = "fetch mine.csv --archive ztf --config config.yaml -o curves.csv"

    result = CliRunner().invoke(main, command)
    assert result.exit_code == 1
    assert "2 of 5 positions failed" in result.output
    assert "give ra and dec for 'e', and run the same command" in result.output
    assert_rows(pd.read_csv("curves.csv"), curves_of(body, "ztf"))
    listed = pd.read_csv("curves.outcomes.csv", index_col="id")
    assert listed["outcome"].tolist() == ["found", "failed", "no_match", "not_covered", "failed"]
    assert "HTTP 500" in listed.loc["b", "reason"]
    assert listed.loc["a", "n_obs"] == len(pd.read_csv("curves.csv"))

    archives.recover()
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 1
    assert result.output.endswith("What was found is written; give ra and dec for 'e'\n")

    (tmp_path / "mine.csv").write_text("\n".join(lines[:-1]))
    assert CliRunner().invoke(main, command).exit_code == 0


def test_bad_requests_are_refused_before_any_query(archives, fetch, configure, tmp_path):
    bodies = archives.sky.quasars[:1]
    positions_of(bodies).to_csv(mine := tmp_path / "a.outcomes.csv", index=False)
    names = {"hats": {"near": f"http://{archives.host}/hats"}}
    offline = configure(configure().model_dump(), offline=True, fetch=names)
    for arguments, options, message in [
        ((bodies, "zft"), {}, "zft: not an archive; give one of .*ztf_dr24, gaia_dr3"),
        ((bodies, tmp_path), {}, "not an archive"),
        ((bodies, None), {}, "not an archive"),
        ((bodies, "near", offline), {}, "archives.offline"),
        ((bodies, "ztf"), {"radius": np.nan}, "--radius"),
        ((bodies, "ztf"), {"band": "u"}, "not one of r, g, i"),
        ((bodies, "ztf"), {"output": tmp_path / "a.txt"}, "unknown kind"),
        ((mine, "ztf"), {"output": tmp_path / "a.csv"}, "overwrite an input"),
        ((pd.DataFrame({"id": ["a"]}), "ztf"), {}, "no positions"),
        (((1.0, 2.0), "ztf"), {}, "not tuple"),
    ]:
        with pytest.raises(InputError, match=message):
            fetch(*arguments, **options)
    assert not archives.requests
