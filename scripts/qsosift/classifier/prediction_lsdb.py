"""`classify` on an LSDB catalogue: the same sample, and so the same result, as without Dask."""

from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.catalog_evidence.evidence import Evidence
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.prediction import Choices, Classification, log_summary, write_report
from qsosift.classifier.sources_lsdb import Ranking, SurveySources, survey_sources
from qsosift.classifier.summary import Summary
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.io.hats_sources import Catalog
from qsosift.measure.cluster import compute
from qsosift.measure.distributed import PartitionWork, SurveyRun, map_lazily, mapped
from qsosift.measure.parallel import count_statuses


def classify_survey(
    run: SurveyRun, choices: Choices, output: Any, report: PathLike | None
) -> Catalog | None:
    """The sample is read at once, to adapt the model. Without `output`, the rest is lazy."""
    if report is not None and output is None:
        raise InputError("a report needs the whole result: also give an output")
    with _sources(run, choices) as sources:
        work, classifier, evidence = _calibrated_work(sources, choices)
        totals = Summary(classifier)
        if output is None:
            for caution in totals.cautions:
                warn(caution)
            return map_lazily(run.catalog, work)
        identity = classifier.model.model_dump_json(), choices, evidence
        with mapped(run.catalog, work) as result:
            written = run.write(result, output, identity)
        deque(map(totals.add, count_statuses(written)), maxlen=0)
        log_summary(totals)
        if report is not None:
            write_report(report, totals, _curves_of(sources, frozenset(totals.best.get("id", ()))))
    return None


@contextmanager
def survey_classification(run: SurveyRun, choices: Choices) -> Iterator[Classification]:
    """As `classification`, with all the rows in one table."""
    with _sources(run, choices) as sources:
        work, classifier, _ = _calibrated_work(sources, choices)
        ra, dec = run.partitions.position
        with mapped(run.catalog, work) as result:
            table = pd.DataFrame(compute(result)).reset_index(drop=True)
        table = table.assign(ra=table[ra].astype(float), dec=table[dec].astype(float))
        totals = Summary(classifier)
        rows = map(totals.add, count_statuses([table]))
        yield Classification(rows, classifier, totals, partial(_curves_of, sources))


def _sources(run: SurveyRun, choices: Choices) -> AbstractContextManager[SurveySources]:
    if choices.mocks:
        raise InputError("--mocks does not work on an LSDB catalogue; `train` a model instead")
    key = partial(sample_key, seed=choices.settings.seed)
    return survey_sources(run, choices.radius, Ranking(key, choices.settings.selector.sample))


def _calibrated_work(
    sources: SurveySources, choices: Choices
) -> tuple[PartitionWork, CalibratedModel, Evidence | None]:
    evidence = choices.evidence(sources.positions()) if choices.uses_catalog else None
    sample, source_ids = sources.sample()
    classifier = choices.classifier(sample, evidence=evidence and evidence.by_source(source_ids))
    finish = evidence.added_to_ids if evidence else pd.DataFrame
    return sources.measuring(classifier.classify_input, finish), classifier, evidence


def _curves_of(sources: SurveySources, names: frozenset[str]) -> list[Bands]:
    return sources.top(Ranking(names.__contains__, len(names), least_key=1))
