"""The inputs that the classifier is scored on: real surveys, whole, cut, thinned and rearranged."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qsosift.classifier.features.joint import Bands
from qsosift.classifier.training.from_real_surveys import SEED, Surveys
from qsosift.classifier.training_set import augmentation, mocks
from qsosift.classifier.training_set.augmentation import SIX_BANDS
from qsosift.curves.nights import night_numbers
from qsosift.curves.raw import by_object
from qsosift.simulate.contaminants import walk

EARLY = 58848.0  # MJD; until then, all classes of ZTF have been observed alike
FAINTEST = 21.0  # mag
BLIND = "ztf_blind, r < 21"  # the input that is most like a blind survey


class Source(NamedTuple):
    kind: str
    fold: int
    bands: Bands


def scored_inputs(surveys: Surveys) -> dict[str, list[Source]]:
    """By a name that starts with the survey's."""
    rng = np.random.default_rng(SEED)
    inputs = {name: list(_sources(surveys, name)) for name in surveys}
    ztf, blind = inputs["ztf"], inputs["ztf_blind"]
    early = _changed(ztf, lambda bands: augmentation.between(bands, 0, EARLY))
    quasars = [each for each in early if each.kind == "qso"]
    field = [each for each in early if each.kind == "constant"]
    bright = [each for each in blind if np.median(each.bands[0].mag) < FAINTEST]
    inputs |= {
        "stripe82, r": _changed(inputs["stripe82"], _in_r),
        "ztf, early": [
            *early,
            *_changed(
                field, lambda bands: mocks.with_signal(bands, _usual_quasar, rng, 0), "injected"
            ),
            *_changed(quasars[::3], lambda bands: augmentation.shuffled(bands, rng), "shuffled"),
        ],
        "ztf, early, r": _changed(quasars + field, _in_r),
        "ztf, 80% host light": _changed(
            [each for each in ztf if each.kind == "qso"][::3],
            lambda bands: augmentation.with_host_light(bands, 0.8, rng),
        ),
        BLIND: bright,
        f"{BLIND}, two fields": _changed(
            bright, lambda bands: augmentation.in_two_fields(bands[0], 0.1, rng)
        ),
    }
    for nights in (120, 48, 14):
        pool = [each for each in bright if night_numbers(each.bands[0].time)[-1] + 1 >= nights]
        thin = _changed(pool, lambda bands, n=nights: augmentation.on_fewer_nights(bands, n, rng))
        inputs[f"ztf_blind, {nights} nights"] = thin
        inputs[f"ztf_blind, {nights} nights, six bands"] = _changed(
            thin, lambda bands: augmentation.dealt_to_bands(bands[0], SIX_BANDS, rng)
        )
    return inputs


def _sources(surveys: Surveys, name: str) -> Iterable[Source]:
    catalog, curves = surveys[name]
    listed = catalog[catalog["kind"] != ""].set_index("id")[["kind", "fold"]].to_dict("index")
    for raws in by_object(curves):
        if raws[0].id in listed and (bands := augmentation.screened(raws)):
            yield Source(**listed[raws[0].id], bands=bands)


def _changed(
    sources: Iterable[Source], change: Callable[..., Bands], kind: str = ""
) -> list[Source]:
    """With a `kind`, the sources also get new ids."""
    changed = ((each, change(each.bands)) for each in sources)
    return [
        Source(kind or each.kind, each.fold, [replace(raw, id=raw.id + kind) for raw in bands])
        for each, bands in changed
        if bands
    ]


def _in_r(bands: Bands) -> Bands:
    return [raw for raw in bands if raw.band == "r"]


def _usual_quasar(time: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return walk(time, 300, 0.2, rng)
