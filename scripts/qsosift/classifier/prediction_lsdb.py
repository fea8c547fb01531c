"""`classify` on an LSDB catalogue: the same sample, and so the same result, as without Dask."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.catalog_evidence.evidence import Evidence
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.prediction import Choices, Classification, log_summary, write_report
from qsosift.classifier.sources_lsdb import SurveySources, survey_sources
from qsosift.classifier.summary import Summary
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.io.hats_sources import Catalog
from qsosift.measure.distributed import SurveyRun, compute
from qsosift.measure.parallel import count_statuses


def classify_survey(
    run: SurveyRun, choices: Choices, output: Any, report: PathLike | None
) -> Catalog | None:
    """The sample is read at once, to adapt the model. Without `output`, the rest is lazy."""
    if report is not None and output is None:
        raise InputError("a report needs the whole result: also give an output")
    with survey_sources(run, _checked(choices).radius) as sources:
        result, classifier, evidence = _lazy_result(sources, choices)
        totals = Summary(classifier)
        if output is None:
            for caution in totals.cautions:
                warn(caution)
            return result
        identity = classifier.model.model_dump_json(), choices, evidence
        deque(map(totals.add, count_statuses(run.write(result, output, identity))), maxlen=0)
        log_summary(totals)
        if report is not None:
            write_report(report, totals, _curves_of(sources, frozenset(totals.best.get("id", ()))))
    return None


@contextmanager
def survey_classification(run: SurveyRun, choices: Choices) -> Iterator[Classification]:
    """As `classification`, with all the rows in one table."""
    with survey_sources(run, _checked(choices).radius) as sources:
        result, classifier, _ = _lazy_result(sources, choices)
        ra, dec = run.partitions.position
        table = pd.DataFrame(compute(result)).reset_index(drop=True)
        table = table.assign(ra=table[ra].astype(float), dec=table[dec].astype(float))
        totals = Summary(classifier)
        rows = map(totals.add, count_statuses([table]))
        yield Classification(rows, classifier, totals, partial(_curves_of, sources))


def _checked(choices: Choices) -> Choices:
    if choices.mocks:
        raise InputError("--mocks does not work on an LSDB catalogue; `train` a model instead")
    return choices


def _lazy_result(
    sources: SurveySources, choices: Choices
) -> tuple[Catalog, CalibratedModel, Evidence | None]:
    evidence = choices.evidence(sources.positions()) if choices.uses_catalog else None
    key = partial(sample_key, seed=choices.settings.seed)
    sample, source_ids = sources.top_with_ids(key, choices.settings.selector.sample)
    classifier = choices.classifier(sample, evidence=evidence and evidence.by_source(source_ids))
    finish = evidence.added_to_ids if evidence else pd.DataFrame
    return sources.measure(classifier.classify_input, finish), classifier, evidence


def _curves_of(sources: SurveySources, names: frozenset[str]) -> list[Bands]:
    return sources.top(names.__contains__, len(names), least_key=1)
