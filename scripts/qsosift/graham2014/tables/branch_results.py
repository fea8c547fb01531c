"""Tables of the timescale test, with each subclass beside its whole survey."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.tables.fitted import in_days
from qsosift.population.timescale.noise_budget import CONTROLS, TWO_BANDS, WITHIN_NIGHTS


def falling_branch(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        for name, test in _samples(survey):
            row = {"sample": name, "verdict": test["verdict"], "frame": test["frame"]}
            row["quasars"] = test["sample"]["measured"]
            for way in (WITHIN_NIGHTS, CONTROLS, TWO_BANDS):
                share = test.get("measurements", {}).get(way, {})
                row[way] = share.get("value")
                row |= {f"{way}_{end}": share.get(end) for end in ("low", "high")}
            sensitivity = test.get("sensitivity") or {}
            yield row | {k: sensitivity.get(k) for k in ("published_share", "power", "weakest_rms")}

    return results.table(rows, "the dataset has no survey")


def cleaning_shifts(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        for name, test in _samples(survey):
            if turns := test.get("turning_points"):
                row = {"sample": name, "frame": test["frame"]}
                for key in ("uncleaned", "cleaned"):
                    row |= in_days(turns[key], key)
                yield row | {"short_scale_change": _short_scale_change(turns)}

    return results.table(rows, "no survey has enough measurable quasars")


def _short_scale_change(turns: dict[str, Any]) -> float:
    """In log2(variance), over the third of the points that have the shortest scales."""
    before, after = (pd.DataFrame(turns[key]["medians"]) for key in ("uncleaned", "cleaned"))
    if before.empty or after.empty:
        return np.nan
    short = after[after["count"].cumsum() - after["count"] < after["count"].sum() / 3]
    level = np.interp(short["log_tau"], before["log_tau"], before["log_variance"])
    return float(np.average(short["log_variance"] - level, weights=short["count"]))


def _samples(survey: Survey) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "all", survey["branch"]
    yield from survey["branch"]["subclasses"].items()
