"""One run of `classify`: calibrate on a sample of the input, predict all of it, and summarise."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.calibration.survey import Prior, calibrate_to_survey
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.matching import MATCH_RADIUS
from qsosift.classifier.model import Model, unclassified
from qsosift.classifier.model_file import bundled
from qsosift.classifier.sources import stored_sources
from qsosift.classifier.summary import WITHOUT_MODEL, Summary
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike, write_text
from qsosift.measure.parallel import count_statuses, map_chunks
from qsosift.settings.config import Config

_OF_TRAINING = {"mock_pairs", "mock_weight", "trees", "leaves", "learning_rate"}
_NO_MODEL = "too few light curves can be measured to train on mocks, so nothing is classified"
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

    def classifier(self, sample: list[Bands], trained: Model | None = None) -> CalibratedModel:
        """Only the bundled model adapts, so that a stored one always gives the same."""
        model = (trained or self.model or bundled()).under(self.settings)
        if self.colour and model.colour is None:
            raise InputError(
                "--colour needs a model that was trained with g and r, as the bundled one"
            )
        if self.colour and not any({"g", "r"} <= {raw.band for raw in bands} for bands in sample):
            warn("--colour has no effect, since no object has both of the bands g and r")
        adapt = not (self.no_adapt or self.model or self.mocks)
        return calibrate_to_survey(
            CalibratedModel(model, self.colour), sample, self.settings, self.prior, adapt=adapt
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
    with stored_sources(curves, choices.radius) as sources:
        trained = None
        if choices.mocks:
            from qsosift.classifier.training.user_model import model_from_mocks

            trained = model_from_mocks(sources.curves(), jobs, choices.settings)
            if trained is None:
                statuses = partial(_statuses, FeatureSet.of(choices.settings))
                yield from count_statuses(
                    sources.by_id(map_chunks(statuses, sources.curves(), jobs))
                )
                summary.update(WITHOUT_MODEL | {"prior": choices.settings.selector.prior})
                if report is not None:
                    _write_page(report, [], [_NO_MODEL], pd.DataFrame(), {})
                return
        key = partial(sample_key, seed=choices.settings.seed)
        sample = sources.top(key, choices.settings.selector.sample)
        classifier = choices.classifier(sample, trained)
        totals = Summary(classifier)
        tables = sources.by_id(map_chunks(classifier.classify, sources.curves(), jobs))
        yield from map(totals.add, count_statuses(tables))
        summary.update(log_summary(totals))
        if report is not None:
            best = frozenset(totals.best.get("id", ()))
            write_report(report, totals, sources.top(best.__contains__, len(best)))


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
    from qsosift.classifier.report import candidates_page

    write_text(path, candidates_page(*content))
