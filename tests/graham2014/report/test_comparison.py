import math
from pathlib import Path

import pandas as pd
import pytest
import yaml

from qsosift.classifier.confusion import Confusion
from qsosift.graham2014.report import counterparts
from qsosift.graham2014.report.quantities import (
    Claim,
    Measured,
    NotTestableError,
    rounding_error,
    stand_in,
)
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.resources import resolve
from qsosift.graham2014.selection.scores import SCORES
from qsosift.io.storage import write_parquet
from qsosift.settings.config import Config

PAPER = yaml.safe_load(resolve("qsosift:paper_values.yaml").read_text())


def results(*names, folder=Path(), simulated=False):
    entries = [{"name": name, "archive": name, "simulated": simulated} for name in names]
    return Results(folder, [Survey(folder, entry, ["samples"]) for entry in entries], Config())


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (Measured(63, 4), "agrees"),
        (Measured(65, 4), "differs"),
        (Measured(math.nan), "not testable"),
    ],
)
def test_the_verdict_follows_the_stated_rule(ours, verdict):
    assert Claim("timescale", 54, 3, ours).verdict == verdict


def test_trailing_zeros_count_as_digits():
    assert [rounding_error(text) for text in ("0.950", "0.8", 54)] == pytest.approx(
        [5e-4, 0.05, 0.5]
    )


def test_surveys_stand_in_by_name_before_position():
    assert stand_in(results("ztf", "stripe82"), "crts").name == "ztf"
    assert stand_in(results("stripe82"), "stripe82").name == "stripe82"
    with pytest.raises(NotTestableError, match="no crts survey"):
        stand_in(results("stripe82"), "crts")
    with pytest.raises(NotTestableError, match="simulated"):
        stand_in(results("crts", simulated=True), "crts")


def test_our_matrix_is_scaled_to_the_papers_sample(tmp_path):
    said = ["qso"] * 30 + ["not_qso"] * 10 + ["qso"] * 100 + ["not_qso"] * 300
    objects = pd.DataFrame({"class": ["qso"] * 40 + ["star"] * 400, "in_sample": True, "sf": said})
    write_parquet(tmp_path / "samples" / "crts.parquet", objects)
    measured = counterparts.matrix_score(
        results("crts", folder=tmp_path), "table1", "crts", "sf", (100, 100), "purity"
    )
    assert measured.value == pytest.approx(0.75)


def test_the_transcribed_counts_give_the_transcribed_scores():
    """Guards the copy against typing errors. The paper itself truncates some scores."""
    entries = [
        entry
        for table in PAPER["matrices"].values()
        for survey in table.values()
        for entry in survey.values()
        if "counts" in entry
    ]
    assert len(entries) == 24
    for entry in entries:
        for score in set(SCORES) & set(entry):
            assert getattr(Confusion(*entry["counts"]), score) == pytest.approx(
                float(entry[score]), abs=0.011
            )
