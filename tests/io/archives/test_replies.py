"""The parsers, on recorded replies and on damaged ones."""

import gzip
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qsosift.io.archives import stripe82, vizier, xmatch
from qsosift.io.archives.client import Client
from qsosift.io.archives.cones import Cone, Sources
from qsosift.io.archives.crts import CrtsSearch
from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.macho import MachoSearch
from qsosift.io.archives.replies import parse_csv
from qsosift.io.archives.votables import parse_votable
from qsosift.io.archives.ztf import ZtfSearch
from qsosift.settings.archives import ArchiveSettings
from tests.io.archives import mock_services as services
from tests.io.archives.mock_sky import mock_sky
from tests.io.surveys.containers import tarball

CLIENT = Client(ArchiveSettings(offline=True))
CRTS = CrtsSearch(CLIENT, "V")


def test_recorded_catalina_pages(real_data):
    pages = real_data / "replies" / "crts"
    assert CRTS.parse_reply((pages / "cone_web_not_covered.html").read_bytes()) is None
    # This page shows data but links no file: it must not pass for "no match".
    with pytest.raises(ReplyError, match="unrecognised page"):
        CRTS.parse_reply((pages / "cone_web_match.html").read_bytes())


@pytest.mark.parametrize(
    ("name", "id_column"),
    [
        ("cone_short", "MasterID"),
        ("cone_long", "MasterID"),
        ("multi", "ID"),
        ("multi_resaved", "ID"),
    ],
)
def test_recorded_catalina_tables(real_data, name, id_column):
    path = real_data / "formats" / f"crts_{name}.csv"
    expected = pd.read_csv(path)
    detections = CRTS.parse(path.read_bytes())
    assert list(detections["source"]) == [str(id_) for id_ in expected[id_column]]
    np.testing.assert_allclose(detections[["time", "mag"]], expected[["MJD", "Mag"]], rtol=1e-14)


def test_recorded_vizier_replies(real_data):
    replies = real_data / "replies" / "vizier"
    table = parse_votable((replies / "kang2010.xml").read_bytes())[0]
    assert (len(table), table["SSTGLMC"].iloc[-1]) == (50, "G048.8416+00.1505")
    with pytest.raises(ReplyError, match="The database is not currently reachable"):
        parse_votable((replies / "no_server_error.xml").read_bytes())


def test_recorded_cross_match(real_data):
    replies = real_data / "replies" / "xmatch"
    columns = {"j": ("Jmag",), "k_err": ("e_Kmag",)}
    pairs = xmatch.parse_pairs((replies / "query_res.csv").read_bytes(), "my_id", columns)
    nearest = xmatch.nearest_pairs(pairs[::-1])
    assert tuple(nearest.iloc[0][["row", "distance", "j"]]) == (1, 1.352044, 9.931)
    assert np.isnan(nearest.iloc[0]["k_err"])
    assert nearest["row"].is_unique
    assert ArchiveSettings().wise.table in (replies / "tables.txt").read_text().split()


@pytest.mark.parametrize("page", [b"There were 0 lines", b"Sorry, no objects were found."])
def test_catalina_pages_that_mean_no_match(page):
    assert CRTS.parse_reply(page).empty


def test_a_source_at_ra_zero_keeps_its_position():
    rows = {"ra": [359.9999, 0.0001], "dec": 5.0, "time": [1, 2], "mag": 18, "mag_err": 0.1}
    sources = Sources(pd.DataFrame(rows).assign(source="a"))
    assert sources.within(Cone(0, 5, 3)) == ["a"]


@given(
    st.lists(st.tuples(st.integers(0, 2**70).map("{:03d}".format), st.floats(allow_nan=False))),
    st.sampled_from([b"\n", b"\r\n"]),
    st.sampled_from([b",", b", "]),
)
def test_csv_keeps_identifiers_and_numbers_exactly(rows, newline, comma):
    body = services.csv_table("oid,mag", rows).replace(b"\n", newline).replace(b",", comma)
    table = parse_csv(body, {"id": ("oid",), "mag": ("mag",)}, text=["id"])
    assert list(table.itertuples(index=False, name=None)) == rows


def sample_replies():
    sky = mock_sky()
    ra, dec = sky.quasars[1].ra, sky.quasars[1].dec
    crts = services.csv_table(
        "MasterID,Mag,Magerr,RA,Dec,MJD,Blend", services.crts_rows(sky, ra, dec, 3)[:3]
    )
    macho = pd.DataFrame(services.macho_measurements(sky.magellanic[:1])).head(3)
    milliquas = {"-source": "VII/294/catalog", "-out.max": "unlimited"}
    stars = gzip.decompress(services.stripe82_files(sky)["table3.dat.gz"])
    return {
        "crts": (CRTS.parse_reply, crts),
        "ztf": (ZtfSearch(CLIENT, "r").parse, services.ztf(sky, {"POS": f"{ra} {dec} 1e-3"}, 3)),
        "macho": (MachoSearch(CLIENT, "b").parse, macho.to_csv(index=False).encode()),
        "vizier": (
            partial(vizier.parse_objects, columns={"z": ("z",)}),
            services.vizier(sky, milliquas),
        ),
        "list": (partial(stripe82.parse_list, columns={0: "id", 1: "ra", 2: "dec"}), stars[:150]),
        "tarball": (
            partial(stripe82.parse_tarball, time_column=6),
            gzip.decompress(tarball({"1": b"1.5 " * 17}))[:1024],
        ),
    }


REPLIES = sample_replies()
SPLINTERS = st.sampled_from([b"", b",", b"\n", b'"', b"<", b"inf", b"1e99", b"-", b"\0", b"\xff"])


@pytest.mark.parametrize("name", REPLIES)
@given(data=st.data())
def test_a_damaged_reply_parses_or_is_refused_but_never_crashes(name, data):
    parse, body = REPLIES[name]
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(body)))
        removed = data.draw(st.sampled_from([0, 1, 8, len(body)]))
        body = body[:start] + data.draw(SPLINTERS | st.binary(max_size=3)) + body[start + removed :]
    with suppress(ReplyError):
        parse(body)
