"""What is asked of an archive, and how often."""

import socket
import time
from dataclasses import replace
from itertools import pairwise

import pytest

from qsosift.errors import InputError
from qsosift.io.archives import crts
from tests.io.archives.checks import problems
from tests.io.archives.loopback import config_for


def test_catalina_draws_no_plot_and_replies_cached_with_one_stay_valid(
    archives, retrieve, monkeypatch
):
    query, bodies = crts.Query, archives.sky.quasars[:2]

    def as_released(*arguments, former_text):
        return replace(query(*arguments), text=former_text)

    with monkeypatch.context() as patch:
        patch.setattr(crts, "Query", as_released)
        retrieve("crts", bodies[:1])
    result = retrieve("crts", bodies)
    assert problems(result) == ["", ""]
    assert ["PLOT=plot" in origin["query"] for origin in result.origins] == [True, False]
    assert archives.fetch_counts("crts") == {body.name: 1 for body in bodies}
    assert {r.parameters["PLOT"] for r in archives.requests if r.service == "crts"} == {"hide"}


@pytest.mark.parametrize("name", ["crts", "stripe82"])
def test_a_silent_host_stops_the_run_after_one_probe(archives, retrieve, configure, tmp_path, name):
    start = time.monotonic()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        addresses = config_for(f"127.0.0.1:{silent.getsockname()[1]}", tmp_path)
        with pytest.raises(InputError, match=r"says nothing within 0.2 s"):
            retrieve(
                name, archives.sky.quasars, settings=configure(addresses, probe_timeout_seconds=0.2)
            )
    assert time.monotonic() - start < 60


def test_an_archive_keeps_its_own_pause(archives, retrieve, configure):
    retrieve("ztf", archives.sky.quasars[:3], settings=configure(ztf={"pause_seconds": 0.15}))
    assert min(b.time - a.time for a, b in pairwise(archives.requests)) >= 0.15
