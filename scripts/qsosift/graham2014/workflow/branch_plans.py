"""The plans that the chunks of the timescale test share: one for the data, one for its mocks."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from qsosift.population.timescale.null_mocks import null_settings
from qsosift.population.timescale.sample_selection import Plan, make_plan
from qsosift.settings.config import Config

DATA, MOCKS = "data", "car1_mocks"


def make_plans(catalog: pd.DataFrame, bands: Mapping[str, Any], config: Config) -> dict[str, Plan]:
    """`bands` is the survey's bands.json."""
    last = bands.get("without_curves", ())  # A release's file lacks them.
    return {
        source: make_plan(catalog, bands["rows"], settings, bands["main"], without_curves=last)
        for source, settings in ((DATA, config), (MOCKS, null_settings(config)))
    }
