"""The claims about timescales (section 5.1). Each may raise `NotTestableError`."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from qsosift.graham2014.claims import outcome
from qsosift.graham2014.claims.outcome import NOTHING, Outcome, agree, by_sign, by_value
from qsosift.graham2014.report.counterparts import luminosity_fit, turning_days
from qsosift.graham2014.report.quantities import (
    MIN_OBJECTS,
    Measured,
    NotTestableError,
    observed_surveys,
    require_objects,
    stand_in,
)
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.typesetting import with_error
from qsosift.graham2014.timescales.measurement import weighted_line
from qsosift.population.timescale.verdict import INTRINSIC, NOISE

_MOCKS_OF = {"rest_frame": "car1_mocks", "observed_frame": "observed_frame_mocks"}
_MEDIAN_ERROR = 1.858  # of a Gaussian sample's median, in absolute deviations over sqrt(N)
_NULL = "Null is the same measurement on CAR(1) mocks with the quoted errors."
Curves = Mapping[str, Any]


def turns_at(results: Results, paper: Measured, survey: str, frame: str, kind: str) -> Outcome:
    name, samples = _samples(results, survey, frame)
    ours, null = (turning_days(samples[name][key], kind) for key in (frame, _MOCKS_OF[frame]))
    if kind == "maximum" and samples[name][frame]["minimum"]["status"] != "found":
        ours = NOTHING  # A peak is sought only beyond a turn.

    def described(label: str) -> str:
        curve = samples[label][frame]
        days = turning_days(curve, kind)
        place = with_error(days.value, days.error)
        place = f"{place} days" if place else "none found"
        return f"{place} for {_named(label, curve['objects'])}"

    note = (
        f"The {kind} of the median wavelet variance in {stand_in(results, survey).name}, in the "
        f"{frame.replace('_', ' ')}: {described(name)}. {_NULL}"
    )
    if others := "; ".join(described(label) for label in samples if label != name):
        note += f" Not scored: {others}."
    return by_value(paper, ours, null, note)


def branch_slope(results: Results, paper: Measured, end: float) -> Outcome:
    """`end` is the paper's break, in log2(observed days)."""
    name, samples = _samples(results, "crts", "observed_frame")
    ours, null = (
        _slope(samples[name][key], end) for key in ("observed_frame", "observed_frame_mocks")
    )
    note = (
        "The slope of log wavelet variance against log observed scale, below the turn, for "
        f"{_named(name, samples[name]['observed_frame']['objects'])} in "
        f"{stand_in(results, 'crts').name}. White noise has -1. {_NULL}"
    )
    return by_value(paper, ours, null, note)


def branch_is_intrinsic(results: Results, paper: Measured) -> Outcome:
    """The verdict is the timescale test's. The note has that of every other observed sample."""
    survey = stand_in(results, "crts")
    test = survey["branch"]
    ours, null = (
        Measured(share["value"], share["error"]) if share else NOTHING
        for share in (test.get("unexplained"), test["null"]["unexplained"])
    )
    held = outcome.ALSO_IN_MOCKS if test["null"]["verdict"] == INTRINSIC else outcome.REPRODUCED
    verdict = held if test["verdict"] == INTRINSIC else outcome.NOT_TESTABLE
    if _excludes_the_paper(test):
        verdict = outcome.DIFFERS
    others = {f"{survey.name} {name}": part for name, part in test["subclasses"].items()} | {
        other.name: other["branch"] for other in observed_surveys(results) if other is not survey
    }
    said = ", ".join(f"{name}: {_account(part)}" for name, part in others.items())
    note = f"The timescale test's verdict on {survey.name}: {_account(test)}. {test['reasons']}"
    if math.isfinite(ours.value):
        note += (
            " Ours is the strictest of these measurements, as a fraction. It is below zero where "
            f"the measured noise exceeds the branch. {_NULL}"
        )
    return Outcome(verdict, ours, null, f"{note} Other samples: {said}." if said else note)


def _excludes_the_paper(test: Curves) -> bool:
    """Under enough noise, even the paper's variability would be a small share of the branch."""
    return bool(
        test["verdict"] == NOISE
        and test["unexplained"]["high"] < test["sensitivity"]["published_share"]
    )


def _account(test: Curves) -> str:
    is_weak = test["verdict"] == NOISE and not _excludes_the_paper(test)
    return str(test["verdict"]) + " (but the paper's variability is not excluded)" * is_weak


def depends_on_luminosity(results: Results, paper: Measured) -> Outcome:
    fit = luminosity_fit(results, "luminosity_bins")
    ours = Measured(fit["slope"], fit["slope_err"])
    alike = "agrees with" if agree(ours, paper) else "differs from"
    note = (
        "The slope of the rest-frame turning point against absolute magnitude, in octaves per "
        f"magnitude, over {fit['points']} bins. Its sign is scored; its size {alike} the paper's."
    )
    try:
        mocks = luminosity_fit(results, "mock_luminosity_bins")
    except NotTestableError:
        return by_sign(paper, ours, note=f"{note} The CAR(1) mocks have too few turns for a slope.")
    null = Measured(mocks["slope"], mocks["slope_err"])
    note += " Null is from CAR(1) mocks whose variability does not depend on luminosity."
    return by_sign(paper, ours, null, note)


def _named(sample: str, count: int) -> str:
    return f"all {count:,} quasars" if sample == "all" else f"the {count:,} {sample} quasars"


def _samples(results: Results, survey: str, frame: str) -> tuple[str, dict[str, Curves]]:
    """All samples with enough quasars, and the name of the one that is scored.

    That is the whole survey, unless some of it was chosen for how it varies. Then it is the largest
    other subclass.
    """
    whole = stand_in(results, survey)["timescales"]
    require_objects(whole[frame]["objects"], "quasars can be placed in this frame")
    parts, set_apart = whole["subclasses"], set(results.settings.timescales.set_apart)
    sizes = {name: part[frame]["objects"] for name, part in parts.items()}
    samples = {"all": whole} | {name: parts[name] for name in parts if sizes[name] >= MIN_OBJECTS}
    if not set_apart & {*whole["subclass_names"]}:
        return "all", samples
    others = [name for name in samples if name not in {"all", *set_apart}]
    if not others:
        raise NotTestableError("too few quasars remain without those chosen for how they vary")
    return max(others, key=sizes.__getitem__), samples


def _slope(curve: Curves, end: float) -> Measured:
    """Bins beyond the curve's own turn would flatten the line."""
    bins, turn = pd.DataFrame(curve["medians"]), curve["minimum"]
    if turn["status"] == "found":
        end = min(end, turn["log_tau"])
    bins = bins[(bins["log_tau"] < end) & (bins["deviation"] > 0)]
    if len(bins) < 3:
        return NOTHING
    error = _MEDIAN_ERROR * bins["deviation"] / bins["count"] ** 0.5
    line = weighted_line(bins["log_tau"], bins["log_variance"], error)
    return Measured(line["slope"], line["slope_err"])
