"""What the quasars that variability misses have in common (sections 4.5 and 4.6)."""

import pandas as pd

from qsosift.classifier.decisions import NOT_QSO, QSO
from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.io.catalog_columns import ASSOCIATIONS

COLOUR_ONLY = "found by colour only"


def type2_test(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        for name, quasars in groups(survey).items():
            if len(colour := r_minus_w2(survey, quasars)):
                is_red = colour > results.settings.colours.type2_min_r_w2
                counts = {"quasars": len(colour), "type2": is_red.sum(), "share": is_red.mean()}
                yield {"group": name, **counts, "median_r_w2": colour.median()}

    return results.table(rows, "no quasar has both W2 and an r magnitude (column r_mag)")


def associations(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        for name, quasars in groups(survey).items():
            flags = quasars[list(ASSOCIATIONS)].dropna(how="all")
            if len(flags):
                shares = {**flags.mean(), "either": flags.max(axis=1).mean()}
                yield {"group": name, "quasars": len(flags), **shares}

    return results.table(rows, "no catalogue has the column xray or radio")


def groups(survey: Survey) -> dict[str, pd.DataFrame]:
    quasars = survey.sample("qso")
    return {
        "all": quasars,
        COLOUR_ONLY: quasars[(quasars["assef_r75"] == QSO) & (quasars["swv"] != QSO)],
        "missed by the ensemble": quasars[quasars["ensemble"] == NOT_QSO],
    }


def r_minus_w2(survey: Survey, quasars: pd.DataFrame) -> pd.Series:
    """In mag, where known. r is the catalogue's, else the median of a calibrated curve in r."""
    own = quasars["median_mag"].where(
        (quasars["median_mag"] > 0) & (survey["branch"]["band"] == "r")
    )
    return (quasars["r_mag"].fillna(own) - quasars["w2"]).dropna()
