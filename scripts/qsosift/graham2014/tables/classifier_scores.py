"""Our classifier beside the paper's extra trees, and its swap test. Outputs call it `selector`."""

from typing import Any

import pandas as pd

from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.metrics import error_scores, selected_share
from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.selection.cross_validation import sample_of

NO_TRAINING = "no survey has enough labelled quasars and stars to train our classifier on"
METHODS = {"selector": "Selector", "extra_trees": "Extra trees"}


def probabilities(survey: Survey, *classes: str) -> pd.DataFrame:
    """The sample's objects of these classes, with a column for each of METHODS."""
    objects = survey["samples"][["id", "class", "subclass", "in_sample"]].assign(
        selector=survey["selector"]["p_qso"],
        trained_on=survey["selector"]["trained_on"],
        extra_trees=survey["ensembles"]["extra_trees_variability"],
    )
    return sample_of(objects, *classes).dropna(subset="selector")


def cross_validated(survey: Survey) -> pd.DataFrame:
    """The quasars and stars that both methods scored out of fold; none if a class is lacking."""
    objects = probabilities(survey, "qso", "star").dropna(subset="extra_trees")
    return objects[objects["trained_on"] == "labels"]


def selector_scores(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        objects = cross_validated(survey)
        if objects.empty:
            return []
        is_quasar = (objects["class"] == "qso").to_numpy()
        rules = [
            (METHODS["selector"], "selector", THRESHOLD),
            (METHODS["extra_trees"], "extra_trees", THRESHOLD),
            (f"{METHODS['extra_trees']}, balanced", "extra_trees", is_quasar.mean()),
        ]
        return [
            {"method": name, "threshold": cut, **error_scores(is_quasar, objects[column] > cut)}
            for name, column, cut in rules
        ]

    return results.table(rows, NO_TRAINING)


def selector_subclasses(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        objects = probabilities(survey, "qso", "star", "control")
        balanced = (cross_validated(survey)["class"] == "qso").mean()
        groups = objects.groupby(["trained_on", "class", "subclass"])
        return [
            {
                **dict(zip(groups.keys, key, strict=True)),
                **selected_share(group["selector"]),
                "extra_trees": (group["extra_trees"].dropna() > THRESHOLD).mean(),
                "extra_trees_balanced": (group["extra_trees"].dropna() > balanced).mean(),
            }
            for key, group in groups
        ]

    return results.table(rows, "our classifier could measure no object with a class")


def swap_test(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        mocks = survey["swaps"].dropna(subset="p_qso")
        # Without labels there are no folds to hold out, and nothing that could be confounded.
        mocks = mocks[mocks["trained_on"] == "labels"]
        stars = mocks[mocks["class"] == "star"]
        groups = [
            ("quasars on stars", "car1", mocks[mocks["class"] == "qso"]),
            ("stars on quasars", "all", stars),
            *(("stars on quasars", *group) for group in stars.groupby("subclass")),
        ]
        return [_swap_row(*group) for group in groups if len(group[2])]

    return results.table(rows, NO_TRAINING)


def _swap_row(test: str, kind: str, mocks: pd.DataFrame) -> dict[str, Any]:
    share = selected_share(mocks["p_qso"])
    correct = ((mocks["p_qso"] > THRESHOLD) == (mocks["class"] == "qso")).mean()
    return {"test": test, "kind": kind, **share, "correct": correct}
