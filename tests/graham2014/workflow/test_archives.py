"""The `paper` dataset, from retrieval to the page, against archives on loopback."""

import json

import pandas as pd
import pytest

from tests.graham2014.workflow.runs import Run, archive_config
from tests.io.archives.loopback import serve_archives

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("archives")]


def test_a_killed_retrieval_resumes_and_reaches_the_page(tmp_path):
    with serve_archives() as archives:
        run = Run(tmp_path, archive_config(archives, tmp_path / "downloads"))
        archives.stall_after(45)
        run.kill_when(archives.stalled.is_set)
        before = archives.fetch_counts("crts")
        archives.recover()
        run.snakemake()
        after = archives.fetch_counts("crts")

    assert 0 < len(before) < len(after)
    assert set(after.values()) == {1}
    assert (run.results / "index.html").is_file()
    missing = set(run.table("not_produced.csv")["item"])
    assert not missing & {
        "fig05",
        "fig11",
        "fig13",
        "fig16",
        "table1",
        "table2",
        "table4",
        "table5",
    }
    assert len(pd.read_parquet(run.results / "features/candidates.parquet")) == 20
    assert {"agrees", "differs"} & set(run.table("comparison.csv")["verdict"])
    inputs = json.loads((run.results / "provenance.json").read_text())["inputs"]
    fetched = [origin for origin in inputs if origin.get("url")]
    assert len(fetched) > 100
    assert all(
        archives.host in origin["url"] and origin["date"] and origin["sha256"] for origin in fetched
    )


def test_without_a_network_the_run_stops_and_names_the_host(tmp_path):
    with serve_archives() as archives:
        config = archive_config(archives, tmp_path / "downloads") | {"dataset": "stripe82"}
    output = Run(tmp_path, config).snakemake(succeeds=False)
    assert archives.host in output
    assert "downloads" in output
    assert "Traceback" not in output
