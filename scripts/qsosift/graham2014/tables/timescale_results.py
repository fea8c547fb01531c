"""The timescale's verdict, and the secondary diagnostic that fits each quasar's errors."""

import math
from typing import Any

import pandas as pd

from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.tables.fitted import in_days

_PROPERTY_NAMES = {"median_err": "error", "median_mag": "mag", "redshift": "redshift"}


def timescale_test(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        noise, branch = survey["noise"], survey["branch"]
        unexplained = branch.get("unexplained") or dict.fromkeys(("value", "low", "high"), math.nan)
        row = {"verdict": branch["verdict"], **_interval("unexplained", unexplained)}
        row["quasars"] = noise["noise_sample"]["tested"]
        if test := noise.get("excess_test"):
            row |= {
                "error_factor": noise["error_factor"]["median"],
                **_interval("excess", test["excess"]),
                "p_value": test["p_value"],
                "break_excess": test["break_excess"]["value"],
                **_interval("false_alarms", test["false_alarm_rate"]),
                **_interval("power", test["power"]),
            }
        yield row

    return results.table(rows, "the dataset has no survey")


def timescale_mocks(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        noise = survey["noise"]
        curves = noise.get("curves", {})
        for name in sorted(curves, key=lambda name: name != "quasars"):
            row = {"curve": name, **in_days(curves[name]["minimum"])}
            if relation := noise["luminosity_relations"].get(name):
                for column, trends in noise["trends"].items():
                    label = f"shift_by_{_PROPERTY_NAMES[column]}"
                    row |= {label: trends[name]["shift"], f"{label}_err": trends[name]["shift_err"]}
                row["luminosity_slope"] = relation.get("slope")
                row["luminosity_slope_err"] = relation.get("slope_err")
            yield row

    return results.table(rows, "no survey has enough quasars with redshifts")


def _interval(name: str, estimate: dict[str, float]) -> dict[str, Any]:
    return {name: estimate["value"], **{f"{name}_{end}": estimate[end] for end in ("low", "high")}}
