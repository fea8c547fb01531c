"""The table of examples: each real object, and the copies and mocks that are made from it.

Whatever is made from a real object has its id, and so shares its fold. Quasars and others are made
on every object's sampling alike, which therefore says nothing about the class.
"""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
from numpy.random import Generator

from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.training_set import augmentation, mocks
from qsosift.curves.raw import RawCurve, by_object
from qsosift.measure.objects import OK
from qsosift.seeds import generator, shuffled_rank
from qsosift.settings.classifier import SelectorSettings

# An example's `kind` is what it is, and its `role` how it was made. An injected signal
# lies on a real field source, and a simulated one on simulated noise.
QSO, FIELD, OTHER = "qso", "constant", "other"
REAL, AUGMENTED, SHUFFLED, INJECTED, SIMULATED = "real", "view", "shuffled", "injected", "simulated"
_SIMULATED_SHARES = {
    "constant": 0.22, "periodic": 0.12, "long_period": 0.1, "young": 0.12, "cataclysmic": 0.14,
    "flare": 0.08, "supernova": 0.08, "tidal_disruption": 0.08, "be": 0.06,
}  # fmt: skip
_MOST_DRAWS = 8  # of one object
_LEAST_GAIN = 3.0  # in ln L, over white noise
_WITH_HOST = 0.08  # of the quasars' copies
Example = tuple[str, str, Bands]  # role, kind and curves


def kinds_of(catalog: pd.DataFrame) -> pd.Series:
    """From `class`, and from a `subclass` that names a kind. Controls count as constant."""
    subclass = catalog["subclass"].str.casefold()
    stars = subclass.where(subclass.isin(list(mocks.CONTAMINANTS)), OTHER)
    return (
        catalog["class"]
        .map({"qso": QSO, "control": FIELD})
        .fillna(stars.where(catalog["class"] == "star", ""))
    )


def allot_draws(
    catalog: pd.DataFrame, each: int, seed: int, most: int = _MOST_DRAWS
) -> dict[str, int]:
    """How many sets of copies and mocks each id gets: `each` for every `kind`, `most` for an id."""
    draws: dict[str, int] = {}
    for _, ids in catalog.groupby("kind")["id"]:
        whole, spare = divmod(min(each, most * len(ids)), len(ids))
        counts = whole + (shuffled_rank(ids, seed, "rounds") < spare)
        draws |= zip(ids, counts.tolist(), strict=True)
    return draws


def draws_per_kind(catalog: pd.DataFrame, settings: SelectorSettings) -> int:
    return min(settings.variants, settings.mock_pairs // max(catalog["kind"].nunique(), 1))


def example_table(
    curves: Iterable[RawCurve],
    kinds: Mapping[str, str],
    draws: Mapping[str, int],
    seed: int,
    feature_set: FeatureSet,
) -> pd.DataFrame:
    """Features with `role` and `kind`: of every object, and of `draws` sets made from it.

    `kinds` has "qso", a key of CONTAMINANTS or "other" for each labelled id.
    """
    examples: list[Example] = []
    for bands in by_object(curves):
        name = bands[0].id
        kind, rng = kinds.get(name, ""), generator(seed, "lessons", name)
        examples.append((REAL, kind, bands))
        if draws.get(name) and (valid := augmentation.screened(bands)):
            for _ in range(draws[name]):
                examples += _draw(valid, kind, rng)
    table = feature_set.measure_objects([bands for *_, bands in examples])
    labels = np.array([example[:2] for example in examples], dtype=str)
    table["role"], table["kind"] = labels.reshape(-1, 2).T
    table["draw"] = table.groupby("id").cumcount()
    is_real, is_mock = table["role"] == REAL, table["role"].isin([INJECTED, SIMULATED])
    # A mock quasar that its own curve does not show would teach that noise is a quasar.
    is_hidden = (
        is_mock & (table["kind"] == QSO) & (np.sinh(table.get("red_gain", np.inf)) < _LEAST_GAIN)
    )
    return table[is_real | ((table["status"] == OK) & ~is_hidden)]


def usable(examples: pd.DataFrame) -> pd.DataFrame:
    """The examples that have a kind and features, in a fixed order."""
    rows = examples[(examples["status"] == OK) & (examples["kind"] != "")]
    return rows.sort_values(["survey", "id", "draw"], ignore_index=True)


def _draw(bands: Bands, kind: str, rng: Generator) -> Iterator[Example]:
    copy = augmentation.observed_otherwise(bands, rng)
    if not copy:
        return
    if kind == QSO and rng.random() < _WITH_HOST:
        yield AUGMENTED, kind, augmentation.with_host_light(copy, rng.uniform(0.3, 0.8), rng)
    elif kind:
        yield AUGMENTED, kind, copy
    host = bands if rng.random() < 0.35 else copy
    if kind == QSO and rng.random() < 0.4:
        yield SHUFFLED, OTHER, augmentation.shuffled(host, rng)
    # A field source brings the survey's true systematics. Elsewhere they have to be simulated.
    role = INJECTED if kind == FIELD else SIMULATED
    base = host if kind == FIELD else mocks.as_constant(host, rng)
    yield role, QSO, mocks.with_signal(base, mocks.hosted_quasar, rng)
    other = str(rng.choice(list(_SIMULATED_SHARES), p=list(_SIMULATED_SHARES.values())))
    if other != FIELD or kind != FIELD:
        yield SIMULATED, other, mocks.with_signal(base, mocks.contaminant(other, rng), rng)
