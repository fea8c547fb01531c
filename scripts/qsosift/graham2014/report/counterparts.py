"""Our counterpart of each kind of published number. Each may raise `NotTestableError`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qsosift.classifier.confusion import confusion
from qsosift.classifier.decisions import AMBIGUOUS, NOT_QSO, QSO, UNKNOWN, from_probability
from qsosift.graham2014.report.quantities import (
    DIFFERS,
    NOT_TESTABLE,
    Measured,
    NotTestableError,
    require_objects,
    stand_in,
)
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.selection.colour_cuts import overlap
from qsosift.graham2014.selection.law_fitting import law_terms
from qsosift.graham2014.selection.scores import binomial_error, scaled_score
from qsosift.graham2014.timescales.measurement import luminosity_relation

_RARE = 0.05  # of the resamples


def matrix_score(
    results: Results, table: str, survey: str, method: str, sizes: tuple[int, int], score: str
) -> Measured:
    other = "control" if table == "table5" else "star"
    objects = stand_in(results, survey).sample("qso", other)
    said = from_probability(objects[method]) if table == "table4" else objects[method].to_numpy()
    note = ""
    if table == "table1" and method.startswith("bb11"):
        said = np.where(said == AMBIGUOUS, NOT_QSO, said)
        note = "; ambiguous counts as rejected, as in the paper's counts"
    matrix = confusion(objects["class"] == "qso", said)
    if score not in ("fp", "tn"):
        require_objects(matrix.tp + matrix.fn, "quasars have this method's verdict")
    if score not in ("tp", "fn", "completeness"):
        require_objects(matrix.fp + matrix.tn, f"{other}s have this method's verdict")
    ours = f"{matrix.tp + matrix.fn} quasars and {matrix.fp + matrix.tn} {other}s"
    return Measured(
        *scaled_score(matrix, sizes, score), f"our {ours}, scaled to the paper's numbers{note}"
    )


def overlap_share(results: Results, cut: str, method: str, part: str) -> Measured:
    counts = overlap(stand_in(results, "crts").sample("qso"), cut, method)
    total = sum(counts.values())
    require_objects(total, "quasars have WISE photometry")
    return Measured(
        100 * counts[part] / total, 100 * binomial_error(counts[part], total), "percent"
    )


def observed_selected(results: Results, method: str, total: int) -> Measured:
    stand_in(results, "crts")
    said = np.concatenate(
        [s.objects.loc[s.objects["subclass"] == "observed", method] for s in results.surveys]
    )
    known, selected = int((said != UNKNOWN).sum()), int((said == QSO).sum())
    if known < 0.75 * total:
        raise NotTestableError(f"only {known} of the paper's observed candidates were measured")
    note = "; with the SDSS coefficients, where the paper fits its own" if method == "bb11" else ""
    error = total * binomial_error(selected, known)
    return Measured(total * selected / known, error, f"scaled from {known} candidates{note}")


def needs_spectroscopy(results: Results) -> Measured:
    raise NotTestableError("only new spectroscopy could test this")


def law_term(results: Results, label: str, term: str) -> Measured:
    survey = stand_in(results, "crts")
    require_objects(len(survey.sample(label)), f"objects of class {label}")
    fit = survey["laws"].get(label)
    if not fit or term not in law_terms(fit["law"]):
        raise NotTestableError("this law was not refitted")
    return Measured(law_terms(fit["law"])[term], law_terms(fit["error"])[term], "jackknife error")


def butler_bloom_coefficient(results: Results, paper_survey: str, index: int) -> Measured:
    survey = stand_in(results, paper_survey)
    require_objects(len(survey.sample("qso")), "quasars")
    if not (fit := survey["butler_bloom"]):
        raise NotTestableError("the coefficients could not be fitted")
    if not fit["constrained"][index]:
        raise NotTestableError(
            "the data do not constrain this coefficient: a fit reaches its bound"
        )
    return Measured(fit["coefficients"][index], fit["error"][index], "jackknife error")


def timescale(results: Results, survey: str, frame: str, kind: str) -> Measured:
    curve = stand_in(results, survey)["timescales"][frame]
    require_objects(curve["objects"], "quasars can be placed in this frame")
    return turning_days(curve, kind)


def turning_days(curve: Mapping[str, Any], kind: str) -> Measured:
    turn = curve[kind]
    if turn["status"] == "found":
        error = turn["days"] * math.log(2) * turn["log_tau_err"]
        return Measured(turn["days"], error, "days; timescale.json tests whether noise explains it")
    verdict = DIFFERS if len(curve["cubic"]) and turn["detection"] < _RARE else NOT_TESTABLE
    return Measured(
        note=f"none found: it appears in {turn['detection']:.0%} of resamples", verdict=verdict
    )


def luminosity_term(results: Results, term: str) -> Measured:
    fit = luminosity_fit(results, "luminosity_bins")
    return Measured(fit[term], fit[f"{term}_err"], f"{fit['points']} magnitude bins")


def luminosity_fit(results: Results, bins: str) -> dict[str, Any]:
    """Over CRTS and Stripe 82 together, as in the paper."""
    surveys, lack = [], ""
    for name in ("stripe82", "crts"):
        try:
            surveys.append(stand_in(results, name))
        except NotTestableError as reason:
            lack = str(reason)
    if not surveys:
        raise NotTestableError(lack)
    fit = luminosity_relation([entry for s in surveys for entry in s["timescales"][bins]])
    if fit["status"] != "found":
        raise NotTestableError(
            f"only {fit['points']} magnitude bins of CRTS and Stripe 82 have a turning point"
        )
    return fit


def sample_median(results: Results, survey: str, name: str) -> Measured:
    quasars = stand_in(results, survey).sample("qso")
    require_objects(len(quasars), "quasars")
    epochs, baseline = quasars["n_obs"], quasars["baseline"]
    values = {"epochs": epochs, "baseline": baseline, "sampling_interval": baseline / (epochs - 1)}[
        name
    ]
    # The median's rank is uncertain by sqrt(N)/2, whatever the distribution.
    low, middle, high = values.quantile(0.5 + np.array([-0.5, 0, 0.5]) / math.sqrt(len(values)))
    return Measured(middle, (high - low) / 2, "of the quasars, after cleaning")


def fraction(results: Results, name: str, label: str) -> Measured:
    objects = stand_in(results, "crts").sample(label)
    counted, known = {
        "with_wise": (objects["w1_w2"].notna(), objects["w1_w2"].notna().any()),
        "bb11_ambiguous": (
            objects["bb11_fitted"] == AMBIGUOUS,
            (objects["bb11_fitted"] != UNKNOWN).any(),
        ),
        "ensemble_selected": (objects["ensemble"] == QSO, objects["p_qso"].notna().any()),
    }[name]
    require_objects(len(objects) if known else 0, f"objects of class {label} have what this needs")
    return Measured(counted.mean(), binomial_error(counted.sum(), len(counted)))


def leading_features(results: Results, published: Sequence[str]) -> Measured:
    rankings = stand_in(results, "crts")["rankings"]
    if rankings.empty:
        raise NotTestableError("no ensemble was trained")
    importance = (
        rankings[rankings["inputs"] == "variability"].groupby("feature")["importance"].mean()
    )
    leading = list(importance.nlargest(len(published)).index)
    note = f"how many of {', '.join(published)} lead our ranking: {', '.join(leading)}"
    return Measured(len(set(leading) & set(published)), 0.0, note)


def sample_size(results: Results, survey: str, label: str) -> Measured:
    size = len(stand_in(results, survey).sample(label))
    return Measured(size, note="a choice of sample, not a measurement", verdict=NOT_TESTABLE)
