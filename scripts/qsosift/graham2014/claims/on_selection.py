"""The claims about selecting quasars (sections 4 and 5.2). Each may raise `NotTestableError`."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from qsosift.classifier.confusion import confusion
from qsosift.classifier.decisions import AMBIGUOUS, NOT_QSO, from_probability
from qsosift.graham2014.claims.outcome import Outcome, by_parity, by_sign, by_value
from qsosift.graham2014.report import counterparts
from qsosift.graham2014.report.quantities import (
    Measured,
    observed_surveys,
    require_objects,
    stand_in,
)
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.selection.colour_cuts import overlap
from qsosift.graham2014.selection.scores import binomial_error, scaled_score
from qsosift.graham2014.tables.missed_quasars import COLOUR_ONLY, groups, r_minus_w2
from qsosift.seeds import shuffled_rank

Sizes = tuple[int, int]  # the paper's quasars and stars, to which our rates are scaled
_NULL = "Null is the same measurement with the classes shuffled."
_METHODS = {
    "sf": "the structure function",
    "car1": "CAR(1)",
    "bb11_fitted": "Butler & Bloom's test",
    "swv": "the wavelet variance",
    "extra_trees_variability": "the ensemble of extra trees",
}


def wavelets_compete(results: Results, paper: Measured, sizes: Sizes) -> Outcome:
    return by_parity(*_margins(results, "swv", ("sf", "car1"), sizes))


def ensemble_wins(results: Results, paper: Measured, sizes: Sizes) -> Outcome:
    rivals = ("sf", "car1", "bb11_fitted", "swv")
    return by_sign(paper, *_margins(results, "extra_trees_variability", rivals, sizes))


def colours_complete_it(results: Results, paper: Measured, sizes: Sizes) -> Outcome:
    objects = stand_in(results, "crts").sample("qso", "star")
    require_objects(objects["w1_w2"].count(), "of the quasars and stars have WISE photometry")
    ours, null = (
        _f1(objects, is_quasar, "extra_trees_with_colours", sizes)
        for is_quasar in _labels(objects, results)
    )
    note = f"The F1 score of extra trees with variability and W1 - W2, out of fold. {_NULL}"
    return by_value(paper, ours, null, note)


def colour_misses_some(results: Results, paper: Measured) -> Outcome:
    survey = _with_wise(results)
    counts = overlap(survey.sample("qso"), "assef_r75", "swv")
    found, total = counts["variability_only"], sum(counts.values())
    note = (
        f"Of {total} {survey.name} quasars with WISE colours, the wavelet variance selects {found} "
        "that Assef's R75 colour cut, as the paper prints it, misses."
    )
    return by_value(paper, Measured(found / total, binomial_error(found, total)), note=note)


def missed_are_type2(results: Results, paper: Measured) -> Outcome:
    survey = _with_wise(results)
    colour = r_minus_w2(survey, groups(survey)[COLOUR_ONLY])
    red = int((colour > results.settings.colours.type2_min_r_w2).sum())
    note = (
        f"{survey.name} quasars with r and W2 are selected by the R75 colour cut and not by the "
        f"wavelet variance; {red} of them are red enough in r - W2 to count as type 2"
    )
    require_objects(len(colour), note)
    ours = Measured(red / len(colour), binomial_error(red, len(colour)))
    return by_value(paper, ours, note=f"{len(colour)} {note}")


def features_lead(results: Results, paper: Measured, published: Sequence[str]) -> Outcome:
    ours = counterparts.leading_features(results, published)
    note = f"The features are ranked by their importance to the ensembles. Ours is {ours.note}."
    return by_value(paper, ours, note=note)


def candidates_confirmed(results: Results, paper: Measured) -> Outcome:
    return by_value(paper, counterparts.needs_spectroscopy(results))


def _margins(
    results: Results, method: str, rivals: Sequence[str], sizes: Sizes
) -> tuple[Measured, Measured, str]:
    """A method's F1 less that of its best rival: with the true classes, and with shuffled ones."""
    survey = stand_in(results, "crts")
    objects, margins, notes = survey.sample("qso", "star"), [], []
    for is_quasar in _labels(objects, results):
        own = _f1(objects, is_quasar, method, sizes)
        scores = {name: _f1(objects, is_quasar, name, sizes) for name in rivals}
        best = max(scores, key=lambda name: scores[name].value)
        rival = scores[best]
        margins.append(Measured(own.value - rival.value, math.hypot(own.error, rival.error)))
        notes.append(
            f"{own.value:.2f} for {_METHODS[method]}, and {rival.value:.2f} for its best rival, "
            f"{_METHODS[best]}"
        )
    note = (
        f"The F1 score on {survey.name} quasars against stars, at the paper's mix of the two, is "
        f"{notes[0]}. Ours is the difference. {_NULL}"
    )
    return margins[0], margins[1], note


def _labels(objects: pd.DataFrame, results: Results) -> tuple[np.ndarray, np.ndarray]:
    is_quasar = (objects["class"] == "qso").to_numpy()
    rank = shuffled_rank(objects["id"], results.settings.seed, "claims")
    return is_quasar, np.asarray(rank) < is_quasar.sum()


def _f1(objects: pd.DataFrame, is_quasar: np.ndarray, method: str, sizes: Sizes) -> Measured:
    column = objects[method]
    said = from_probability(column) if method.startswith("extra_trees") else column.to_numpy()
    matrix = confusion(is_quasar, np.where(said == AMBIGUOUS, NOT_QSO, said))
    require_objects(matrix.tp + matrix.fn, f"quasars have what {method} needs")
    require_objects(matrix.fp + matrix.tn, f"stars have what {method} needs")
    return Measured(*scaled_score(matrix, sizes, "f1"))


def _with_wise(results: Results) -> Survey:
    """The observed survey that has the most quasars with colours."""
    survey = max(
        observed_surveys(results), key=lambda survey: survey.sample("qso")["w1_w2"].count()
    )
    require_objects(survey.sample("qso")["w1_w2"].count(), "quasars have WISE photometry")
    return survey
