"""`classify` on an LSDB catalogue: the same sample, and so the same result, as without Dask."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qsosift.classifier.calibration.sample import sample_key
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.prediction import Choices, log_summary, write_report
from qsosift.classifier.summary import Summary
from qsosift.errors import InputError, warn
from qsosift.io.files import PathLike
from qsosift.io.hats import Partitions
from qsosift.io.hats_sources import Catalog
from qsosift.measure.distributed import SurveyRun, all_ids, compute, fetch_objects
from qsosift.measure.parallel import count_statuses


def classify_survey(
    run: SurveyRun, choices: Choices, output: Any, report: PathLike | None
) -> Catalog | None:
    """The sample is read at once, to adapt the model. Without `output`, the rest is lazy."""
    if choices.mocks:
        raise InputError("--mocks does not work on an LSDB catalogue; `train` a model instead")
    if report is not None and output is None:
        raise InputError("a report needs the whole result: also give an output")
    key = partial(sample_key, seed=choices.settings.seed)
    classifier = choices.classifier(_top_objects(run, key, choices.settings.selector.sample))
    result, totals = run.measure(classifier.classify), Summary(classifier)
    if output is None:
        for caution in totals.cautions:
            warn(caution)
        return result
    identity = classifier.model.model_dump_json(), choices
    deque(map(totals.add, count_statuses(run.write(result, output, identity))), maxlen=0)
    log_summary(totals)
    if report is not None:
        best = frozenset(totals.best.get("id", ()))
        write_report(report, totals, _top_objects(run, best.__contains__, len(best)))
    return None


def _top_objects(run: SurveyRun, key: Callable[[str], int], count: int) -> list[Bands]:
    """The objects whose ids have the largest keys, in rising order. Reads all ids, but only the
    light curves of the partitions that hold these."""
    from hats.pixel_math import HealpixPixel

    kinds = {"id": str, "key": "uint64", "order": int, "pixel": int}
    meta = pd.DataFrame(columns=list(kinds)).astype(kinds)
    top = compute(
        all_ids(run.catalog, run.partitions).map_partitions(
            _top_ids, run.partitions, key, count, include_pixel=True, meta=meta
        )
    )
    ids = set(top.drop_duplicates("id").sort_values("key")["id"].tail(count))
    places = top.loc[top["id"].isin(ids), ["order", "pixel"]].drop_duplicates()
    pixels = [HealpixPixel(*map(int, place)) for place in places.to_numpy()]
    objects = fetch_objects(run.catalog, run.partitions, ids, pixels)
    return sorted(objects, key=lambda bands: key(bands[0].id))


def _top_ids(
    frame: Any, pixel: Any, partitions: Partitions, key: Callable[[str], int], count: int
) -> pd.DataFrame:
    ids = list(set(partitions.ids(frame)) - {""})
    keys = np.fromiter(map(key, ids), np.uint64)
    keyed = pd.DataFrame({"id": pd.Series(ids, dtype=str), "key": keys})
    return keyed.sort_values("key").tail(count).assign(order=pixel.order, pixel=pixel.pixel)
