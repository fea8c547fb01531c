"""From ids to sources for the classifier, and from its results back to ids."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from qsosift.classifier.id_matching import MOST_IDS, Neighbours
from qsosift.curves.bands import band_order
from qsosift.curves.exposures import Exposures, are_different_stars, without_copies
from qsosift.curves.raw import RawCurve, by_object
from qsosift.errors import warn
from qsosift.io.chunks import ObjectStore
from qsosift.io.files import temporary_file
from qsosift.io.notices import counted, examples

_ROWS = 10_000  # of one table of results


class Sources:
    """The sources among objects: ids within `radius` (arcsec), as `Neighbours.sources` has it.

    A source is named by the least of its ids. Only ids and positions are held in memory.
    """

    def __init__(
        self,
        objects: Sequence[list[RawCurve]] | ObjectStore,
        ids: Sequence[str],
        positions: Sequence[tuple[float, float] | None],
        radius: float,
    ) -> None:
        @lru_cache(maxsize=2 * MOST_IDS)
        def exposures(number: int) -> list[Exposures]:
            return [Exposures.of(raw) for raw in objects[number]]

        self._objects, self.ids = objects, ids
        places = [position or (np.nan, np.nan) for position in positions]
        self._ra, self._dec = np.array(places, float).reshape(-1, 2).T
        neighbours = Neighbours(self._ra, self._dec, radius)
        self._least = neighbours.sources(
            ids, lambda one, other: are_different_stars(exposures(one), exposures(other))
        )
        self._others: dict[int, list[int]] = defaultdict(list)
        for number in np.flatnonzero(self._least != np.arange(len(ids))).tolist():
            self._others[int(self._least[number])].append(number)
        self._order: list[int] = pd.unique(self._least).tolist()  # of first appearance
        if crowded := sorted(compress(ids, neighbours.is_crowded)):
            warn(
                f"{counted(len(crowded), 'id')} with {MOST_IDS} or more others within {radius:g} "
                f"arcsec, too many for one source, so each stays alone: {examples(crowded)}"
            )

    @classmethod
    def of(cls, curves: Iterable[RawCurve], radius: float) -> "Sources":
        """With the curves in memory; see `stored_sources` for any number of them."""
        objects = list(by_object(curves))
        ids, positions = [each[0].id for each in objects], [each[0].position for each in objects]
        return cls(objects, ids, positions, radius)

    @property
    def listing(self) -> pd.DataFrame:
        """Indexed by id: its `source_id`, `ra` and `dec`."""
        ids = pd.Index(self.ids, dtype=str, name="id")
        return pd.DataFrame({"source_id": ids[self._least], "ra": self._ra, "dec": self._dec}, ids)

    def curves(self) -> Iterator[RawCurve]:
        """Each source's, adjacent and under its name, in order of first appearance."""
        for least in self._order:
            yield from self._source(least)

    def top(self, key: Callable[[str], int], count: int) -> list[list[RawCurve]]:
        """The sources whose names have the largest keys, in rising order."""
        keyed = ((key(self.ids[least]), self.ids[least], least) for least in self._order)
        return [self._source(least) for *_, least in reversed(heapq.nlargest(count, keyed))]

    def by_id(self, tables: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        """From tables with a row for each source of `curves`, those with a row for each id.

        The ids keep their order, and get `source_id` and their own `ra` and `dec`.
        """
        sources = iter(self._order)
        waiting: dict[int, tuple[Any, ...]] = {}  # the results of sources with ids yet to come
        left = np.bincount(self._least)
        done = 0
        for table in tables:
            if not self._others or table.empty:
                yield self._with_ids(table, done)
                done += len(table)
                continue
            waiting.update((next(sources), row) for row in table.itertuples(False, None))
            while rows := self._take_ready(waiting, left, done):
                ready = pd.DataFrame(rows, columns=table.columns).astype(table.dtypes.to_dict())
                yield self._with_ids(ready, done)
                done += len(rows)

    def _take_ready(self, waiting: dict[int, Any], left: np.ndarray, first: int) -> list[Any]:
        rows = []
        for least in self._least[first : first + _ROWS].tolist():
            if least not in waiting:
                break
            left[least] -= 1
            rows.append(waiting[least] if left[least] else waiting.pop(least))
        return rows

    def _with_ids(self, table: pd.DataFrame, first: int) -> pd.DataFrame:
        rows = slice(first, first + len(table))
        table = table.reset_index(drop=True)
        added = {"source_id": table["id"], "ra": self._ra[rows], "dec": self._dec[rows]}
        added |= {"median_mag": table.pop("median_mag")} if "median_mag" in table else {}
        return table.assign(id=pd.Series(self.ids[rows], dtype=table["id"].dtype), **added)

    def _source(self, least: int) -> list[RawCurve]:
        if least not in self._others:
            return self._objects[least]
        members = [least, *sorted(self._others[least], key=self.ids.__getitem__)]
        curves = [raw for number in members for raw in self._objects[number]]
        curves = [raw for raw in curves if len(raw.time)] or curves[:1]
        curves = sorted(without_copies(curves), key=lambda raw: band_order(raw.band))
        return [replace(raw, id=self.ids[least]) for raw in curves]


@contextmanager
def stored_sources(curves: Iterable[RawCurve], radius: float) -> Iterator[Sources]:
    """With the curves in a temporary file."""
    ids, positions = [], []

    def listed() -> Iterator[list[RawCurve]]:
        for bands in by_object(curves):
            ids.append(bands[0].id)
            positions.append(bands[0].position)
            yield bands

    with temporary_file() as file:
        store = ObjectStore(file)
        store.extend(listed())
        yield Sources(store, ids, positions, radius)
