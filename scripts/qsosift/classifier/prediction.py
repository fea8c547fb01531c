"""One run of `classify`: calibrate on a sample of the input, predict all of it, and summarise."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import Sample
from qsosift.classifier.calibration.survey import Prior, calibrate_to_survey
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.model import Model, unclassified
from qsosift.classifier.model_file import bundled
from qsosift.classifier.summary import WITHOUT_MODEL, Summary
from qsosift.curves.raw import RawCurve, by_object
from qsosift.errors import InputError, warn
from qsosift.io.chunks import spooled
from qsosift.io.files import PathLike, write_text
from qsosift.measure.parallel import measure_chunks
from qsosift.settings.config import Config

_OF_TRAINING = {"mock_pairs", "mock_weight", "trees", "leaves", "learning_rate"}
_NO_MODEL = "too few light curves can be measured to train on mocks, so nothing is classified"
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

    def __post_init__(self) -> None:
        if self.mocks and self.model:
            raise InputError("give --model or --mocks, not both")
        idle = _OF_TRAINING & self.settings.selector.model_dump(exclude_defaults=True).keys()
        if idle and not (self.mocks or self.model):
            warn(f"the selector's {', '.join(sorted(idle))} have no effect without --mocks")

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
    """Each chunk's table. At the end, `summary` is filled in and logged, and `report` written."""
    sample = Sample(choices.settings.selector.sample, choices.settings.seed)
    with spooled(sample.passing(curves)) as replay:
        trained = None
        if choices.mocks:
            from qsosift.classifier.training.user_model import model_from_mocks

            trained = model_from_mocks(replay(), jobs, choices.settings)
            if trained is None:
                yield from measure_chunks(
                    partial(_statuses, FeatureSet.of(choices.settings)), replay(), jobs
                )
                summary.update(WITHOUT_MODEL | {"prior": choices.settings.selector.prior})
                if report is not None:
                    _write_page(report, [], [_NO_MODEL], pd.DataFrame(), {})
                return
        classifier = choices.classifier(sample.objects, trained)
        totals = Summary(classifier)
        yield from map(totals.add, measure_chunks(classifier.classify, replay(), jobs))
        summary.update(log_summary(totals))
        if report is not None:
            write_report(report, totals, by_object(replay()))


def log_summary(totals: Summary) -> dict[str, Any]:
    for caution in totals.cautions:
        warn(caution)
    for line in totals.lines:
        logger.info("%s", line)
    return totals.summary


def _statuses(feature_set: FeatureSet, curves: Iterable[RawCurve]) -> pd.DataFrame:
    return unclassified(feature_set.measure(curves))


def write_report(path: PathLike, totals: Summary, objects: Iterable[Bands]) -> None:
    best = totals.best
    wanted = set(best.get("id", ()))
    curves = {bands[0].id: bands for bands in objects if bands[0].id in wanted}
    _write_page(path, totals.lines, totals.cautions, best, curves)


def _write_page(path: PathLike, *content: Any) -> None:
    from qsosift.classifier.report import candidates_page

    write_text(path, candidates_page(*content))
