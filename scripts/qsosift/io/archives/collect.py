"""Work through samples of candidates, keeping account of every one that is tried."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.archives.cones import Cone, ConeSearch
from qsosift.io.archives.failures import FailuresInARow, HostError, OfflineError, ReplyError
from qsosift.io.archives.sky import has_position
from qsosift.io.files import write_text

logger = logging.getLogger(__name__)

Row = dict[str, Any]
Outcome = tuple[Row, RawCurve]


@dataclass(frozen=True)
class Sample:
    """Candidates are tried in order until `size` have a light curve.

    `attempt` takes a candidate's row and the cone of `radius` arcseconds around it, and gives
    the catalogue row and the curve.
    """

    name: str
    candidates: pd.DataFrame
    size: int
    radius: float
    attempt: Callable[[Row, Cone], Outcome]


def collect(search: ConeSearch, samples: Sequence[Sample]) -> tuple[list[Row], list[RawCurve]]:
    """A row and a curve for each candidate tried. A rejected one's curve names the problem."""
    collector = _Collector(search)
    outcomes: list[Outcome] = []
    unfinished = list(samples)
    try:
        while unfinished:
            outcomes.extend(collector.fill(unfinished[0]))
            collector.check_any_answer()
            unfinished.pop(0)
    except HostError as error:
        advice = _by_hand_advice(search, unfinished, collector.answered)
        raise InputError(f"{error}. {advice}") from None
    return [row for row, _ in outcomes], [curve for _, curve in outcomes]


class _Collector:
    def __init__(self, search: ConeSearch) -> None:
        self.answered: set[str] = set()
        self._failures = FailuresInARow(search.client.settings.max_failures_in_a_row)
        self._last_error: InputError | None = None

    def fill(self, sample: Sample) -> Iterator[Outcome]:
        problems: Counter[str] = Counter()
        with tqdm(total=sample.size, desc=sample.name, unit="object", mininterval=2) as progress:
            for candidate in sample.candidates.to_dict("records"):
                if problems[""] == sample.size:
                    break
                row, curve = self._try(sample, candidate)
                problems[curve.problem] += 1
                progress.update(not curve.problem)
                yield row, curve
        _report(sample, problems)

    def check_any_answer(self) -> None:
        if self._last_error and not self.answered:
            raise HostError(f"no query succeeded; the last: {self._last_error}")

    def _try(self, sample: Sample, candidate: Row) -> Outcome:
        id_, cone = candidate["id"], Cone(candidate["ra"], candidate["dec"], sample.radius)
        if pd.isna(cone.ra) or pd.isna(cone.dec):
            return candidate, RawCurve(id_, problem="no_position")
        try:
            outcome = sample.attempt(candidate, cone)
        except OfflineError as error:
            self._last_error = error
            return candidate, RawCurve(id_, problem="not_supplied")
        except ReplyError as error:
            self._count_failure(id_, error)
            return candidate, RawCurve(id_, problem="failed")
        self._failures.reset()
        self.answered.add(id_)
        return outcome

    def _count_failure(self, id_: str, error: ReplyError) -> None:
        logger.warning("%s failed: %s", id_, error)
        self._last_error = error
        self._failures.add(error)


def _report(sample: Sample, problems: Counter[str]) -> None:
    found = problems.pop("", 0)
    rejected = ", ".join(f"{count} {problem}" for problem, count in problems.most_common())
    level = logging.WARNING if found < sample.size or problems["failed"] else logging.INFO
    message = "%s: %d of %d found; rejected: %s"
    logger.log(level, message, sample.name, found, sample.size, rejected or "none")


def _by_hand_advice(search: ConeSearch, samples: Sequence[Sample], answered: set[str]) -> str:
    """Write the positions still needed, in the form that Catalina's multi-object search takes."""
    lines: list[str] = []
    for sample in samples:
        wanted = sample.candidates
        wanted = wanted[has_position(wanted) & ~wanted["id"].isin(answered)]
        for ra, dec in zip(wanted["ra"], wanted["dec"], strict=True):
            lines.append(f"{len(lines) + 1} {ra:.6f} {dec:.6f} {sample.radius / 3600:.6f}\n")
    client = search.client
    path = Path(client.settings.cache, search.archive, "wanted.txt")
    write_text(path, "".join(lines))
    folder = Path(client.downloads or "<the survey's `downloads` folder>", search.archive)
    return (
        f"Finished objects are cached, so a rerun resumes. The positions still wanted are in "
        f"{path}. To supply the light curves by hand, {search.by_hand}, save the files in "
        f"{folder}, and set archives.offline to true."
    )
