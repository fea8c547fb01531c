"""One run of `classify`: calibrate on a sample of the input, predict all of it, and summarise."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.calibration.survey import Prior, calibrate_to_survey
from qsosift.classifier.catalog_evidence.evidence import Evidence, gather_evidence
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.id_matching import MATCH_RADIUS
from qsosift.classifier.model import Model, unclassified
from qsosift.classifier.model_file import bundled
from qsosift.classifier.sources import stored_sources
from qsosift.classifier.summary import WITHOUT_MODEL, Summary
from qsosift.curves.bands import parse_band
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike, write_text
from qsosift.measure.parallel import Measure, count_statuses, map_chunks
from qsosift.settings.config import Config

_OF_TRAINING = {"mock_pairs", "mock_weight", "trees", "leaves", "learning_rate"}
NO_MODEL = "too few light curves can be measured to train on mocks, so nothing is classified"
_WIDEST_RADIUS = 3600  # arcsec
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choices:
    """The options of `qsosift.classify`."""

    settings: Config
    model: Model | None = None
    prior: Prior = None
    colour: bool = False
    no_adapt: bool = False
    mocks: bool = False
    match_radius: float = MATCH_RADIUS
    catalog: pd.DataFrame | None = field(default=None, repr=False)  # from `read_evidence`
    crossmatch: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        if self.mocks and self.model:
            raise InputError("give --model or --mocks, not both")
        if not isinstance(self.match_radius, Real) or not 0 <= self.match_radius <= _WIDEST_RADIUS:
            raise InputError(
                f"--match-radius must be from 0 to {_WIDEST_RADIUS} arcsec, "
                f"not {self.match_radius!r}"
            )
        if self.match_radius not in (0, MATCH_RADIUS) and not self.by_field:
            warn("--match-radius has no effect on this model, which takes each id alone")
        idle = _OF_TRAINING & self.settings.selector.model_dump(exclude_defaults=True).keys()
        if idle and not (self.mocks or self.model):
            warn(f"the selector's {', '.join(sorted(idle))} have no effect without --mocks")

    @property
    def by_field(self) -> bool:
        """Whether the model gives each field its own mean, without which ids cannot be joined."""
        return self.model is None or self.model.feature_set.features == "joint"

    @property
    def radius(self) -> float:
        """Within which ids are one source, in arcsec."""
        return float(self.match_radius) if self.by_field else 0.0

    @property
    def uses_catalog(self) -> bool:
        return self.crossmatch or self.catalog is not None

    def evidence(self, objects: pd.DataFrame) -> Evidence:
        """Of these ids, with their `ra` and `dec`. Only `crossmatch` uses the network."""
        archives = self.settings.archives if self.crossmatch else None
        return gather_evidence(objects, self.catalog, archives)

    def classifier(
        self, sample: list[Bands], trained: Model | None = None, evidence: Evidence | None = None
    ) -> CalibratedModel:
        """Only the bundled model adapts, so that a stored one always gives the same.

        `evidence` is by source.
        """
        model = (trained or self.model or bundled()).under(self.settings)
        if self.colour and model.colour is None:
            raise InputError(
                "--colour needs a model that was trained with g and r, as the bundled one"
            )
        filters = ({parse_band(raw.band).filter for raw in bands} for bands in sample)
        if self.colour and not any({"g", "r"} <= own for own in filters):
            warn("--colour has no effect, since no object has both of the bands g and r")
        adapt = not (self.no_adapt or self.model or self.mocks)
        start, added = CalibratedModel(model, self.colour), None
        if evidence and evidence.has_terms:
            added = evidence.log_odds([bands[0].id for bands in sample])
        return calibrate_to_survey(
            start, sample, self.settings, self.prior, adapt=adapt, catalog_odds=added
        )


def prior_from(given: Any) -> Prior:
    if given is None or given == "auto":
        return given
    try:
        if 0 < float(given) < 1:
            return float(given)
    except (TypeError, ValueError):
        pass
    raise InputError(f"--prior must be 'auto' or a share between 0 and 1, not {given!r}")


@dataclass(frozen=True)
class Classification:
    """A run in progress. `totals` is whole once `tables` has been read."""

    tables: Iterator[pd.DataFrame]  # with a row for each id
    classifier: CalibratedModel | None  # None, as is `totals`, if no model could be trained
    totals: Summary | None
    curves_of: Callable[[frozenset[str]], list[Bands]]  # of the sources with these names


@contextmanager
def classification(
    curves: Iterable[RawCurve], choices: Choices, jobs: int | None
) -> Iterator[Classification]:
    """The ids keep the order of `curves`."""
    with stored_sources(curves, choices.radius) as sources:
        evidence = None
        if choices.uses_catalog:
            listing = sources.listing
            evidence = choices.evidence(listing.reset_index()).by_source(listing["source_id"])

        def tables(measure: Measure) -> Iterator[pd.DataFrame]:
            by_id = sources.by_id(map_chunks(measure, sources.curves(), jobs))
            return count_statuses(map(evidence.added_to, by_id) if evidence else by_id)

        def curves_of(names: frozenset[str]) -> list[Bands]:
            return sources.top(names.__contains__, len(names))

        trained = None
        if choices.mocks:
            from qsosift.classifier.training.from_user_data import model_from_mocks

            trained = model_from_mocks(sources.curves(), jobs, choices.settings)
            if trained is None:
                statuses = partial(_statuses, FeatureSet.of(choices.settings))
                yield Classification(tables(statuses), None, None, curves_of)
                return
        key = partial(sample_key, seed=choices.settings.seed)
        sample = sources.top(key, choices.settings.selector.sample)
        classifier = choices.classifier(sample, trained, evidence)
        totals = Summary(classifier)
        rows = map(totals.add, tables(classifier.classify_input))
        yield Classification(rows, classifier, totals, curves_of)


def classify_stream(
    curves: Iterable[RawCurve],
    choices: Choices,
    jobs: int | None,
    report: PathLike | None,
    summary: dict[str, Any],
) -> Iterator[pd.DataFrame]:
    """Tables with a row for each id, in the order of `curves`.

    At the end, `summary` is filled in and logged, and `report` written.
    """
    with classification(curves, choices, jobs) as run:
        yield from run.tables
        summary.update(final_summary(run, choices))
        if report is not None and run.totals:
            write_report(
                report, run.totals, run.curves_of(frozenset(run.totals.best.get("id", ())))
            )
        elif report is not None:
            _write_page(report, [], [NO_MODEL], pd.DataFrame(), {})


def final_summary(run: Classification, choices: Choices) -> dict[str, Any]:
    if run.totals is None:
        return WITHOUT_MODEL | {"prior": choices.settings.selector.prior}
    return log_summary(run.totals)


def log_summary(totals: Summary) -> dict[str, Any]:
    for caution in totals.cautions:
        warn(caution)
    for line in totals.lines:
        logger.info("%s", line)
    return totals.summary


def _statuses(feature_set: FeatureSet, curves: Iterable[RawCurve]) -> pd.DataFrame:
    table = feature_set.measure(curves)
    return unclassified(table).assign(median_mag=table["median_mag"])


def write_report(path: PathLike, totals: Summary, objects: Iterable[Bands]) -> None:
    best = totals.best
    wanted = set(best.get("id", ()))
    curves = {bands[0].id: bands for bands in objects if bands[0].id in wanted}
    _write_page(path, totals.lines, totals.cautions, best, curves)


def _write_page(path: PathLike, *content: Any) -> None:
    from qsosift.classifier.candidates_page import candidates_page

    write_text(path, candidates_page(*content))
