"""Tables of examples: real objects and mocks side by side, with their features.

A mock has the id of its host, the object whose times and errors it borrows, and so shares its
fold. `role` says what a row is for, and `class` and `subclass` what it is.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import deepcopy

import numpy as np
import pandas as pd

from qsosift._compat.features.visits import average_visits
from qsosift._compat.selector_training import mocks
from qsosift.classifier.features.feature_set import FeatureSet
from qsosift.curves.gate import Curve, admit
from qsosift.curves.raw import RawCurve
from qsosift.graham2014.selection.swap_test import swap_quasar, swap_star
from qsosift.measure.objects import OK, attempt
from qsosift.seeds import derive_seed, generator, shuffled_rank
from qsosift.settings.population import MockSettings

REAL, TRAINING, SWAP = "real", "training", "swap"
_FEWEST_PAIRS = 250
Drawn = tuple[str, str, mocks.Mock]  # the host's id, the mock's class, and the mock


def sample_hosts(curves: Iterable[RawCurve], size: int, seed: int) -> list[RawCurve]:
    """A seeded subset of the measurable curves, whatever their order. Holds `size` at most."""

    def measurable(raw: RawCurve) -> bool:
        _, visits = attempt(raw.id, lambda: average_visits(admit(raw.time, raw.mag, raw.mag_err)))
        return visits is not None

    kept: list[tuple[int, str, RawCurve]] = []
    for raw in curves:
        entry = derive_seed(seed, "host sample", raw.id), raw.id, raw
        if (len(kept) < size or entry > kept[0]) and not raw.problem and measurable(raw):
            # A copy, since a curve that is a view would keep its whole array in memory.
            (heapq.heappush if len(kept) < size else heapq.heappushpop)(kept, deepcopy(entry))
    return [raw for *_, raw in sorted(kept)]


def deal_pairs(hosts: pd.DataFrame, most: int, seed: int) -> dict[str, int]:
    """How many pairs of training mocks each host gets, from a table of `id` and `class`.

    The classes get equal shares, so that a rare class's sampling is as well known as any.
    """
    total = min(most, _FEWEST_PAIRS + len(hosts) // 2)
    classes = hosts.groupby("class")["id"]
    pairs: dict[str, int] = {}
    for _, ids in classes:
        each, spare = divmod(total // classes.ngroups, len(ids))
        counts = each + (shuffled_rank(ids, seed, "hosts") < spare)
        pairs |= {name: int(count) for name, count in zip(ids, counts, strict=True) if count}
    return pairs


def real_examples(curves: Iterable[RawCurve], recipe: FeatureSet) -> pd.DataFrame:
    """Their classes are in the catalogue, which `with_labels` adds."""
    return recipe.measure(curves).assign(role=REAL, draw=0)


def training_examples(
    curves: Iterable[RawCurve], pairs: Mapping[str, int], recipe: FeatureSet, seed: int
) -> pd.DataFrame:
    """Quasars and stars in pairs on one sampling, which therefore says nothing about the class."""

    def draw() -> Iterator[Drawn]:
        for name, host in _hosts(curves, pairs):
            rng = generator(seed, "training mocks", name)
            for _ in range(pairs[name]):
                yield name, "qso", mocks.training_quasar(host, rng)
                yield name, "star", mocks.training_star(host, rng)

    table = _measure(list(draw()), TRAINING, recipe)
    return table[table["status"] == OK]


def swap_examples(
    curves: Iterable[RawCurve],
    classes: Mapping[str, str],
    settings: MockSettings,
    recipe: FeatureSet,
    seed: int,
) -> pd.DataFrame:
    """A star on the sampling of each quasar in `classes`, and a quasar on that of each star."""

    def draw(name: str, host: Curve) -> Drawn:
        rng = generator(seed, "swap mocks", name)
        if classes[name] == "qso":
            return name, "star", swap_star(host, rng)
        return name, "qso", swap_quasar(host, settings, rng)

    return _measure([draw(*host) for host in _hosts(curves, classes)], SWAP, recipe)


def with_labels(parts: Iterable[pd.DataFrame], objects: pd.DataFrame) -> pd.DataFrame:
    """One table in a fixed order, with the folds and classes of `objects`.

    `labelled` marks the real quasars and stars that are trained on and scored.
    """
    table = pd.concat(parts).sort_values(["role", "id", "draw"], ignore_index=True)
    hosts = objects.set_index("id").loc[table["id"]].reset_index()
    real = table["role"] == REAL
    for name in ("class", "subclass"):
        table[name] = hosts[name].where(real, table.get(name, ""))
    table["fold"] = hosts["fold"]
    table["labelled"] = real & hosts["in_sample"] & hosts["class"].isin(["qso", "star"])
    return table


def _hosts(curves: Iterable[RawCurve], wanted: Mapping[str, object]) -> Iterator[tuple[str, Curve]]:
    """Uncleaned, so that mocks go through the same cleaning as the data."""
    return ((raw.id, raw.screened()) for raw in curves if raw.id in wanted)


def _measure(drawn: Sequence[Drawn], role: str, recipe: FeatureSet) -> pd.DataFrame:
    table = recipe.measure(
        RawCurve(str(k), *curve.arrays) for k, (*_, (_, curve)) in enumerate(drawn)
    )
    table["id"] = np.array([name for name, *_ in drawn], dtype=str)
    table["role"] = role
    table["draw"] = table.groupby("id").cumcount()
    table["class"] = np.array([label for _, label, _ in drawn], dtype=str)
    table["subclass"] = np.array([kind for _, _, (kind, _) in drawn], dtype=str)
    return table
