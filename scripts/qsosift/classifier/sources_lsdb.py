"""The sources of an LSDB catalogue, which are those that its rows would give in one file.

A source lies within one group of friends of friends. Most groups lie within one partition, and
are matched there. The few that cross an edge are found from the positions, and matched centrally.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Ints
from qsosift.classifier.id_matching import Neighbours, is_placeholder
from qsosift.classifier.sources import Sources, stored_sources
from qsosift.curves.raw import RawCurve, by_object, chunked_objects
from qsosift.errors import warn
from qsosift.io.archives.sky import around, has_position
from qsosift.io.hats import Partitions
from qsosift.io.notices import examples
from qsosift.measure.cluster import compute
from qsosift.measure.distributed import (
    OBJECTS_AT_ONCE,
    PartitionWork,
    SurveyRun,
    all_ids,
    at_positions,
    fetch_curves,
)
from qsosift.measure.parallel import Measure
from qsosift.measure.shared_work import SharedWork
from qsosift.settings.reading import option_hint

Key = Callable[[str], int]
Finish = Callable[[pd.DataFrame], pd.DataFrame]
_LISTED = {"id": str, "ra": float, "dec": float, "order": int, "pixel": int}
_KEYED = _LISTED | {"key": "uint64", "group_key": "uint64", "is_least": bool, "is_near_edge": bool}
# If an edge is within one radius of a point, one of this many points so many radii away is beyond.
_DIRECTIONS, _REACH = 8, 1.5


class Ranking(NamedTuple):
    """The `size` sources whose names have the largest keys, none of them below `least_key`."""

    key: Key
    size: int
    least_key: int = 0


@dataclass(frozen=True)
class SurveySources:
    """`on_edges` are the sources of the groups that span partitions; `radius` is in arcsec."""

    run: SurveyRun
    radius: float
    on_edges: Sources
    sampling: Ranking
    sample_groups: pd.DataFrame

    def sample(self) -> tuple[list[list[RawCurve]], pd.Series]:
        """As `Sources.top`, and by id the `source_id` of those sources and of some others."""
        return self._top(self.sampling, self.sample_groups)

    def top(self, ranking: Ranking) -> list[list[RawCurve]]:
        """As `Sources.top`. Reads all ids, but only the light curves of these sources' groups."""
        if not ranking.size:
            return []
        return self._top(ranking, _list_groups(self.run, self.radius, ranking))[0]

    def positions(self) -> pd.DataFrame:
        """Every `id`, with its `ra` and `dec`."""
        return _from_positions(self.run, pd.DataFrame, _LISTED)[["id", "ra", "dec"]]

    def measuring(self, measure: Measure, finish: Finish = pd.DataFrame) -> PartitionWork:
        """What gives a partition a row for each id, from `measure`'s row for each source.

        `finish` may change those rows, and is given all the ids of a source together.
        """
        return partial(
            _measure_partition, partitions=self.run.partitions, measure=measure,
            radius=self.radius, finish=finish, on_edges=finish(_measured(self.on_edges, measure)),
        )  # fmt: skip

    def _top(
        self, ranking: Ranking, groups: pd.DataFrame
    ) -> tuple[list[list[RawCurve]], pd.Series]:
        key, count, _ = ranking
        listed = _leading(groups[~groups["id"].isin(self.on_edges.ids)], ranking)
        parts = Sources.of(_fetched(self.run, listed), self.radius), self.on_edges
        found = [bands for part in parts for bands in part.top(key, count)]
        found.sort(key=lambda bands: (key(bands[0].id), bands[0].id))
        source_ids = pd.concat(part.listing["source_id"] for part in parts)
        return found[-count:], source_ids[~source_ids.index.duplicated()]


@contextmanager
def survey_sources(run: SurveyRun, radius: float, sampling: Ranking) -> Iterator[SurveySources]:
    """Reads all positions, and the light curves that have a neighbour in another partition."""
    groups = _list_groups(run, radius, sampling)
    near = groups[groups["is_near_edge"]]
    partition = near.groupby(["order", "pixel"]).ngroup()
    spans = partition.groupby(_groups(near, radius)).transform("nunique") > 1
    _warn_of_repeats(groups, radius)
    with stored_sources(_fetched(run, near[spans]), radius) as on_edges:
        yield SurveySources(run, radius, on_edges, sampling, groups)


def _warn_of_repeats(listed: pd.DataFrame, radius: float) -> None:
    """Only some ids are listed, so this shows a habit of the catalogue and not every case."""
    repeated = listed[listed["id"].duplicated(keep=False)]
    places = pd.Series(_groups(repeated, radius), repeated["id"]).groupby(level=0).nunique()
    if names := places.index[places > 1].tolist():
        warn(
            f"ids such as {examples(names, 3)} occur in several partitions, at positions apart, so "
            "their results cannot be trusted; name a column of unique ids with "
            f"{option_hint('id_column')}"
        )


def _list_groups(run: SurveyRun, radius: float, ranking: Ranking) -> pd.DataFrame:
    """The ids of the groups that lie near an edge, or lead the others of their partition."""
    return _from_positions(run, partial(_notable_groups, radius=radius, ranking=ranking), _KEYED)


def _from_positions(
    run: SurveyRun, work: Callable[..., pd.DataFrame], columns: dict[str, Any]
) -> pd.DataFrame:
    """The rows that `work` makes of each partition's positions and pixel."""
    meta = pd.DataFrame(columns=list(columns)).astype(columns)
    listed = all_ids(run.catalog, run.partitions).map_partitions(
        _list_partition, run.partitions, SharedWork.of(work), include_pixel=True, meta=meta
    )
    return pd.DataFrame(compute(listed)).reset_index(drop=True)


def _list_partition(frame: Any, pixel: Any, partitions: Partitions, work: SharedWork) -> Any:
    positions = partitions.positions(frame, partitions.ids(frame))
    ids = sorted(positions)
    ra, dec = np.reshape([positions[name] for name in ids], (-1, 2)).T
    ra, dec = np.where(is_placeholder(ra, dec), np.nan, [ra, dec])
    place = {"ra": ra, "dec": dec, "order": int(pixel.order), "pixel": int(pixel.pixel)}
    return work(pd.DataFrame({"id": pd.Series(ids, dtype=str), **place}))


def _notable_groups(objects: pd.DataFrame, radius: float, ranking: Ranking) -> pd.DataFrame:
    """`objects` are in order of id."""
    group, keys = _groups(objects, radius), np.fromiter(map(ranking.key, objects["id"]), np.uint64)
    largest, is_least = np.zeros(len(group), np.uint64), np.zeros(len(group), bool)
    np.maximum.at(largest, group, keys)
    is_least[np.unique(group, return_index=True)[1]] = True
    is_near = np.isin(group, group[_is_near_edge(objects, radius)])
    keyed = objects.assign(
        key=keys, group_key=largest[group], is_least=is_least, is_near_edge=is_near
    )
    return keyed[
        is_near | (largest[group] >= _least_leading_key(keys[is_least & ~is_near], ranking))
    ]


def _is_near_edge(objects: pd.DataFrame, radius: float) -> Flags:
    from hats.pixel_math.healpix_shim import radec2pix

    is_near = has_position(objects) & (radius > 0)
    if is_near.any():
        ra, dec = around(objects[is_near], _REACH * radius, _DIRECTIONS)
        pixels: Any = radec2pix(int(objects["order"].iat[0]), ra.ravel(), dec.ravel())
        is_near[is_near] = (pixels.reshape(ra.shape) != objects["pixel"].iat[0]).any(axis=1)
    return is_near


def _leading(keyed: pd.DataFrame, ranking: Ranking) -> pd.DataFrame:
    """The groups that may hold one of the ranking's sources."""
    certain = keyed[keyed["is_least"]].drop_duplicates("id")["key"].to_numpy()
    return keyed[keyed["group_key"] >= _least_leading_key(certain, ranking)]


def _least_leading_key(certain: np.ndarray, ranking: Ranking) -> np.uint64:
    """From the keys of groups' least ids. Only the curves show which other ids name a source."""
    least = np.uint64(ranking.least_key)
    return max(least, np.sort(certain)[-ranking.size]) if len(certain) >= ranking.size else least


def _fetched(run: SurveyRun, listed: pd.DataFrame) -> Iterator[RawCurve]:
    positions = {name: (ra, dec) for name, ra, dec in listed[["id", "ra", "dec"]].to_numpy()}
    curves = fetch_curves(run.catalog, run.partitions, listed)
    return (replace(raw, position=positions[raw.id]) for raw in curves)


def _measured(sources: Sources, measure: Measure) -> pd.DataFrame:
    tables = map(measure, chunked_objects(sources.curves(), OBJECTS_AT_ONCE))
    return pd.concat(sources.by_id(tables), ignore_index=True)


def _measure_partition(
    frame: Any,
    partitions: Partitions,
    measure: Measure,
    radius: float,
    finish: Finish,
    on_edges: pd.DataFrame,
) -> pd.DataFrame:
    ids = partitions.ids(frame)
    done = set(ids).intersection(on_edges["id"].tolist())
    objects = [
        bands for bands in by_object(partitions.curves(frame, ids)) if bands[0].id not in done
    ]
    objects += [[RawCurve("", problem="no_id")]] * ("" in ids)
    names, positions = [bands[0].id for bands in objects], partitions.positions(frame, ids)
    sources = Sources(objects, names, [positions.get(name) for name in names], radius)
    table = finish(_measured(sources, measure))
    if done:
        table = pd.concat([table, on_edges[on_edges["id"].isin(done)]], ignore_index=True)
    own = table.drop(columns=list(partitions.position), errors="ignore")
    return at_positions(frame, partitions, ids, own)


def _groups(objects: pd.DataFrame, radius: float) -> Ints:
    return Neighbours(
        objects["ra"].to_numpy(float), objects["dec"].to_numpy(float), radius
    ).groups()
