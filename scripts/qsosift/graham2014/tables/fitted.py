"""Tables of what was fitted to whole samples."""

from typing import Any

import numpy as np
import pandas as pd

from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.selection.law_fitting import law_terms

UNTRAINED = "no survey has enough labelled quasars and stars to train on"


def combinations(results: Results) -> pd.DataFrame:
    table = results.table(lambda survey: survey["combinations"], UNTRAINED)
    return table.drop(columns=["ambiguous_qso", "ambiguous_other", "no_verdict"])


def feature_rankings(results: Results) -> pd.DataFrame:
    return results.table(lambda survey: survey["rankings"], UNTRAINED)


def wavelet_laws(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        for label, fit in survey["laws"].items():
            errors = law_terms(fit["error"])
            for term, value in law_terms(fit["law"]).items():
                yield {"law": label, "term": term, "value": value, "error": errors[term]}

    return results.table(rows, "no survey has enough quasars and stars to refit the laws")


def butler_bloom_coefficients(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        fit = survey["butler_bloom"]
        for k, value in enumerate(fit.get("coefficients", ())):
            quality = {key: fit[key][k] for key in ("error", "constrained")}
            yield {"coefficient": f"a{k + 1}", "value": value, **quality}

    return results.table(rows, "no survey has enough quasars for an ensemble structure function")


def turning_points(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        measured = survey["timescales"]
        curves = {
            "observed frame": measured["observed_frame"],
            "rest frame": measured["rest_frame"],
            "CAR(1) mocks": measured["car1_mocks"],
            "CAR(1) mocks, observed frame": measured["observed_frame_mocks"],
            **{
                f"{name}, {frame} frame": part[f"{frame}_frame"]
                for name, part in measured["subclasses"].items()
                for frame in ("observed", "rest")
            },
            **{
                "M from {:g} to {:g}".format(*entry["edges"]): entry
                for entry in measured["luminosity_bins"]
            },
        }
        for name, curve in curves.items():
            if curve["objects"]:
                turn = curve["minimum"]
                yield {
                    "curve": name,
                    "quasars": curve["objects"],
                    "turning_point": turn["status"],
                    **in_days(turn),
                    "detection": turn["detection"],
                }

    return results.table(rows, "no quasar was measured")


def in_days(turn: dict[str, Any], name: str = "days") -> dict[str, float]:
    """A turning point and its interval, as the columns `name`, `name`_low and `name`_high."""
    days = 2 ** np.array([turn[key] for key in ("log_tau", "low", "high")], float)
    return dict(zip((name, f"{name}_low", f"{name}_high"), days, strict=True))
