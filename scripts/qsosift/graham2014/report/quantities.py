"""One number of the paper beside our value, and the rule that gives the verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from qsosift.graham2014.report.results import Results, Survey

AGREES, DIFFERS, NOT_TESTABLE = "agrees", "differs", "not testable"
TOLERANCE = 2.0  # standard errors
MIN_OBJECTS = 20
RULE = (
    f"A value agrees if it lies within {TOLERANCE:g} standard errors of the paper's, and differs "
    "otherwise. Our error and the paper's (its counting error and its last digit) add in "
    "quadrature. A claim is not testable with this data if the survey is simulated or absent, or "
    f"has fewer than {MIN_OBJECTS} of the objects needed, or if a fit reaches its bound. A "
    "turning point that is absent from nearly all resamples differs."
)
_PAPER_SURVEYS = ("crts", "stripe82", "macho")
_SIMULATED = "simulated data are never scored against the paper"


class NotTestableError(Exception):
    """The message says what the data lack."""


@dataclass(frozen=True)
class Measured:
    value: float = math.nan
    error: float = math.nan
    note: str = ""
    verdict: str = ""  # where the rule about errors does not apply


@dataclass(frozen=True)
class Claim:
    quantity: str
    paper: float
    paper_err: float
    ours: Measured

    @property
    def verdict(self) -> str:
        if self.ours.verdict:
            return self.ours.verdict
        error = math.hypot(self.paper_err, self.ours.error)
        if not math.isfinite(self.ours.value + error):
            return NOT_TESTABLE
        return AGREES if abs(self.ours.value - self.paper) <= TOLERANCE * error else DIFFERS


def rounding_error(printed: str | int) -> float:
    """Half of the last printed digit."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def timescale_error(days: float, paper: Mapping[str, Any]) -> float:
    """Of one of the paper's turning points, in days: half of the step between its scales."""
    return days * (math.log(2) * paper["timescales"]["octave_step"] / 2)


def stand_in(results: Results, paper_survey: str) -> Survey:
    """The survey of that name or archive. CRTS's part otherwise falls to the first survey."""
    matches = [survey for survey in results.surveys if survey.archive.lower() == paper_survey]
    first = results.surveys[0]
    if not matches and paper_survey == "crts" and first.archive.lower() not in _PAPER_SURVEYS:
        matches = [first]
    if not matches:
        raise NotTestableError(f"the dataset has no {paper_survey} survey")
    if matches[0].simulated:
        raise NotTestableError(_SIMULATED)
    return matches[0]


def observed_surveys(results: Results) -> list[Survey]:
    """Those that are not simulated; at least one."""
    if observed := [survey for survey in results.surveys if not survey.simulated]:
        return observed
    raise NotTestableError(_SIMULATED)


def require_objects(count: float, what: str) -> None:
    if count < MIN_OBJECTS:
        raise NotTestableError(f"only {count:g} {what}")
