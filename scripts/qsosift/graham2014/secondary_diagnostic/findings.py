"""The diagnostic's findings, and their summary in words."""

import math
from collections.abc import Mapping
from typing import Any

from qsosift.population.timescale.verdict import CANNOT_TELL, INTRINSIC, NOISE
from qsosift.settings.noise import NoiseSettings

_SIGMAS = 2.0
_NULL_MOCKS = {"own_fitted": "their own fits", "paper_fitted": "the paper's model"}
_MOTIONS = {
    "moves": "The turning point moves with the size of the errors",
    "fixed": "The turning point stays put where noise would move it",
    "unclear": "Whether the turning point moves with the errors is unclear",
}
Numbers = Mapping[str, Any]


def judge(
    test: Numbers, turning_points: Numbers, error_trends: Numbers, settings: NoiseSettings
) -> dict[str, Any]:
    """The verdict, the findings that it rests on, and their account in words."""
    excess = test["excess"]
    turn = turning_points["quasars"]["minimum"]
    # Neither model has a break, so if either turns where the quasars do, no break is needed.
    mock_turns = {words: turning_points[curve]["minimum"] for curve, words in _NULL_MOCKS.items()}
    alike = any(_turn_alike(turn, mock, settings.tolerance) for mock in mock_turns.values())
    # Half, because quasars that vary less than the paper's model would show a smaller break.
    half = test["break_excess"]["value"] / 2
    findings = {
        "sign": "excess" if excess["low"] > 0 else "deficit" if excess["high"] < 0 else "none",
        "size": (
            "smaller" if excess["high"] < half else "reached" if excess["low"] > half else "unclear"
        ),
        "survives_free_errors": test["free_error_excess"]["low"] > 0,
        "powerful": test["power"]["value"] >= settings.min_power,
        "mocks_turn_alike": alike,
        "motion": _motion(error_trends["quasars"], error_trends["own_fitted"]),
    }
    sentences = (
        _describe_excess(test, findings),
        f"With {test['quasars']:,} quasars the test finds that break in "
        f"{test['power']['value']:.0%} of trials",
        _describe_turns(turn, mock_turns, alike),
        _MOTIONS[findings["motion"]] + _describe_shifts(error_trends),
    )
    reasons = ". ".join(sentences) + "."
    return {"verdict": _verdict(findings), "reasons": reasons, "findings": findings}


def _verdict(found: Numbers) -> str:
    seen = found["sign"] == "excess" and found["size"] == "reached"
    if seen and found["survives_free_errors"] and found["motion"] != "moves":
        return INTRINSIC
    excluded = found["size"] == "smaller" and found["powerful"]
    if excluded and found["mocks_turn_alike"] and found["motion"] != "fixed":
        return NOISE
    return CANNOT_TELL


def _turn_alike(turn: Numbers, mock_turn: Numbers, tolerance: float) -> bool:
    """False where either is missing, since NaN fails every comparison."""
    error = math.hypot(turn["log_tau_err"], mock_turn["log_tau_err"])
    return bool(abs(turn["log_tau"] - mock_turn["log_tau"]) < tolerance + _SIGMAS * error)


def _motion(quasars: Numbers, mocks: Numbers) -> str:
    """Of no shift and the mocks' shift, one must be the nearer and the other ruled out."""
    shift, predicted = quasars["shift"], mocks["shift"]
    if shift > max(_SIGMAS * quasars["shift_err"], predicted / 2):
        return "moves"
    error = math.hypot(quasars["shift_err"], mocks["shift_err"])
    if abs(shift) < predicted / 2 and predicted - shift > _SIGMAS * error:
        return "fixed"
    return "unclear"


def _describe_excess(test: Numbers, found: Numbers) -> str:
    value, low, high = (math.expm1(test["excess"][key]) for key in ("value", "low", "high"))
    can = "cannot" if found["survives_free_errors"] else "might"
    sign = {
        "excess": f"an excess, as in the paper, which larger errors {can} explain",
        "deficit": "a deficit, which rejects CAR(1) with the opposite of the paper's sign",
        "none": "consistent with none",
    }[found["sign"]]
    size = {
        "smaller": "half of that is ruled out",
        "reached": "more than half of that is seen",
        "unclear": "half of that is neither seen nor ruled out",
    }[found["size"]]
    return (
        f"Short-scale power differs from CAR(1) plus noise by {value:+.1%} "
        f"({low:+.1%} to {high:+.1%}): {sign}. The paper's break would give "
        f"{math.expm1(test['break_excess']['value']):+.0%}, and {size}"
    )


def _describe_turns(turn: Numbers, mock_turns: Numbers, alike: bool) -> str:
    if turn["status"] != "found":
        return "The quasars' curve has no turning point"
    places = " and ".join(
        f"{mock['days']:.0f} days with {model}"
        if mock["status"] == "found"
        else f"no turn with {model}"
        for model, mock in mock_turns.items()
    )
    return (
        f"The quasars' curve turns at {turn['days']:.0f} rest-frame days, which mocks without a "
        f"break {'reproduce' if alike else 'do not reproduce'} ({places})"
    )


def _describe_shifts(trends: Numbers) -> str:
    shifts = [
        f"{trend['shift']:+.2f} ± {trend['shift_err']:.2f} octaves in the {name}"
        for name, trend in (("quasars", trends["quasars"]), ("mocks", trends["own_fitted"]))
        if math.isfinite(trend["shift"])
    ]
    return f" ({', '.join(shifts)})" if shifts else ""
