"""`classify` on an LSDB catalogue: the same sample, and so the same result, as without Dask."""

from collections import deque
from functools import partial
from typing import Any

from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.prediction import Choices, log_summary, write_report
from qsosift.classifier.sources_lsdb import survey_sources
from qsosift.classifier.summary import Summary
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.io.hats_sources import Catalog
from qsosift.measure.distributed import SurveyRun
from qsosift.measure.parallel import count_statuses


def classify_survey(
    run: SurveyRun, choices: Choices, output: Any, report: PathLike | None
) -> Catalog | None:
    """The sample is read at once, to adapt the model. Without `output`, the rest is lazy."""
    if choices.mocks:
        raise InputError("--mocks does not work on an LSDB catalogue; `train` a model instead")
    if report is not None and output is None:
        raise InputError("a report needs the whole result: also give an output")
    with survey_sources(run, choices.radius) as sources:
        key = partial(sample_key, seed=choices.settings.seed)
        classifier = choices.classifier(sources.top(key, choices.settings.selector.sample))
        result, totals = sources.measure(classifier.classify), Summary(classifier)
        if output is None:
            for caution in totals.cautions:
                warn(caution)
            return result
        identity = classifier.model.model_dump_json(), choices
        deque(map(totals.add, count_statuses(run.write(result, output, identity))), maxlen=0)
        log_summary(totals)
        if report is not None:
            best = frozenset(totals.best.get("id", ()))
            write_report(report, totals, sources.top(best.__contains__, len(best), least_key=1))
    return None
