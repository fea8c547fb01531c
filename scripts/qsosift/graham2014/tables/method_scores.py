"""Tables 1, 2, 4 and 5: confusion matrices and scores, each beside the all-quasars baseline."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qsosift.classifier.decisions import QSO, UNKNOWN, from_probability
from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.selection.method_names import (
    BASELINE,
    COLOUR_CUTS,
    LEARNERS,
    VARIABILITY_METHODS,
)
from qsosift.graham2014.selection.scores import score_row
from qsosift.graham2014.tables.fitted import UNTRAINED


def methods(results: Results) -> pd.DataFrame:
    return results.table(
        lambda survey: _score_columns(survey.sample("qso", "star"), VARIABILITY_METHODS),
        "no labelled quasar or star could be measured",
    )


def colour_cuts(results: Results) -> pd.DataFrame:
    return results.table(
        lambda survey: _score_columns(survey.sample("qso", "star"), COLOUR_CUTS),
        "no labelled quasar or star has WISE photometry",
    )


def ensembles(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        objects = survey.sample("qso", "star")
        if objects["class"].nunique() < 2:
            return []
        return [
            {"inputs": inputs, **row}
            for inputs in ("variability", "with_colours")
            for row in _score(
                objects,
                {
                    name: from_probability(objects[f"{key}_{inputs}"])
                    for key, name in LEARNERS.items()
                },
            )
        ]

    table = results.table(rows, UNTRAINED)
    return table.drop(columns=["ambiguous_qso", "ambiguous_other"])


def control(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        objects = survey.sample("qso", "control")
        names = VARIABILITY_METHODS | {"ensemble": "Ensemble (extra trees)"}
        return _score_columns(objects, names) if objects["class"].nunique() == 2 else []

    return results.table(rows, "no survey has both quasars and a control sample")


def subclasses(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> pd.DataFrame:
        objects = survey.sample("qso", "star", "control")
        said = objects[[*VARIABILITY_METHODS, "ensemble"]]
        selected = (said == QSO).astype(float).where(said != UNKNOWN)
        groups = selected.groupby([objects["class"], objects["subclass"]])
        return pd.concat([groups.size().rename("objects"), groups.mean()], axis=1).reset_index()

    return results.table(rows, "no object with a class could be measured")


def _score_columns(objects: pd.DataFrame, names: Mapping[str, str]) -> Rows:
    return _score(objects, {name: objects[column] for column, name in names.items()})


def _score(objects: pd.DataFrame, verdicts: Mapping[str, ArrayLike]) -> Rows:
    """Methods without a single verdict are left out. The baseline has the others' objects."""
    known = {name: np.asarray(said) != UNKNOWN for name, said in verdicts.items()}
    verdicts = {name: said for name, said in verdicts.items() if known[name].any()}
    if not verdicts:
        return []
    verdicts[BASELINE] = np.where(np.any(list(known.values()), axis=0), QSO, UNKNOWN)
    return [
        {"method": name, **score_row(objects["class"] == "qso", said)}
        for name, said in verdicts.items()
    ]
