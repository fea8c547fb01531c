import numpy as np
import pandas as pd
import pytest

from qsosift.errors import InputError
from qsosift.io.archives.wise import add_wise
from tests.io.archives import mock_services as services
from tests.io.archives.checks import cached_replies, positions_of
from tests.io.archives.loopback import closed_host, config_for

WISE = ["w1", "w2", "w3", "w3_limit"]


@pytest.fixture
def catalog(archives):
    return positions_of(archives.sky.quasars)


def assert_matches_the_sky(filled, sky):
    expected = np.array([sky.wise(body) or [np.nan] * 4 for body in sky.quasars])
    limits = np.isnan(expected[:, 3]) & ~np.isnan(expected[:, 2])
    assert limits.any() and np.isnan(expected[:, 0]).any()
    np.testing.assert_array_equal(filled[WISE[:3]], expected[:, :3])
    np.testing.assert_array_equal(filled["w3_limit"], limits)


def test_the_nearest_source_is_taken_in_batches(archives, configure, catalog):
    settings = configure(wise={"batch_size": 15})
    filled, origins = add_wise(catalog, settings)
    assert_matches_the_sky(filled, archives.sky)
    assert len(origins) == len(archives.requests) == 3
    assert archives.requests[0].parameters["cat2"] == "vizier:II/328/allwise"
    assert "QSO" not in str(archives.requests)

    assert add_wise(catalog[::-1], settings)[1] == origins
    assert len(archives.requests) == 3


def test_rows_with_magnitudes_or_without_a_position_are_left_alone(archives, configure):
    body = archives.sky.quasars[0]
    catalog = pd.DataFrame(
        {"id": ["a", "b"], "ra": [body.ra, None], "dec": body.dec, "w1": [7, None]}
    )
    filled, origins = add_wise(catalog, configure())
    np.testing.assert_array_equal(filled["w1"], [7, np.nan])
    assert origins == archives.requests == []


def test_a_batch_without_any_match_is_an_answer(configure):
    filled, origins = add_wise(pd.DataFrame({"id": ["a"], "ra": [1.0], "dec": [80.0]}), configure())
    assert filled["w1"].isna().all()
    assert len(origins) == 1


def test_passing_faults_are_retried(archives, configure, catalog):
    for fault in ("429", "500", "html", "cut", "truncated", "short", "timeout"):
        archives.inject("wise", fault, times=1)
    filled, _ = add_wise(catalog, configure(retries=9, read_timeout_seconds=0.4))
    assert_matches_the_sky(filled, archives.sky)


@pytest.mark.parametrize(
    ("fault", "message"),
    [("row_limit", "row limit"), ("html", "Down for maintenance"), ("403", "refuses")],
)
def test_a_lasting_fault_stops_the_run_and_is_not_cached(
    archives, configure, catalog, fault, message
):
    archives.inject("wise", fault)
    with pytest.raises(InputError, match=f"{archives.host}.*{message}"):
        add_wise(catalog, configure())
    assert not cached_replies(configure(), "wise")


def test_wise_can_be_supplied_by_hand(archives, configure, catalog, tmp_path):
    with closed_host() as host:
        config = config_for(host, tmp_path)
        with pytest.raises(InputError, match=f"cannot reach {host} .*archives.wise.file"):
            add_wise(catalog, configure(config))
        form = {"colRA1": "ra", "colDec1": "dec", "distMaxArcsec": 3, "MAXREC": 1000}
        form["cat1"] = (tmp_path / "wise" / "wanted.csv").read_text()
        (tmp_path / "mine.vot").write_bytes(services.xmatch(archives.sky, form))
        filled, origins = add_wise(
            catalog, configure(config, wise={"file": str(tmp_path / "mine.vot")})
        )
    assert_matches_the_sky(filled, archives.sky)
    assert [origin["by_hand"] for origin in origins] == [True]
