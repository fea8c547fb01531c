"""The sources of an LSDB catalogue, which are those that its rows would give in one file.

A source lies within one group of friends of friends. Most groups lie within one partition, and
are matched there. The few that cross an edge are found from the positions, and matched centrally.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Floats
from qsosift.classifier.id_matching import Neighbours, is_placeholder, unit_vectors
from qsosift.classifier.sources import Sources, stored_sources
from qsosift.curves.raw import RawCurve, chunked_objects
from qsosift.io.hats import Partitions
from qsosift.io.hats_sources import Catalog
from qsosift.measure.distributed import SurveyRun, all_ids, at_positions, compute, fetch_curves
from qsosift.measure.parallel import CHUNK_SIZE, Measure
from qsosift.measure.shared_work import SharedWork

Key = Callable[[str], int]
Finish = Callable[[pd.DataFrame], pd.DataFrame]
_LISTED = {"id": str, "ra": float, "dec": float, "order": int, "pixel": int}
_KEYED = _LISTED | {"key": "uint64", "group_key": "uint64", "is_least": bool}
# If an edge is within one radius of a point, one of this many points so many radii away is beyond.
_DIRECTIONS, _REACH = 8, 1.5


@dataclass(frozen=True)
class SurveySources:
    """`on_edges` are the sources of the groups that span partitions; `radius` is in arcsec."""

    run: SurveyRun
    radius: float
    on_edges: Sources

    def top(self, key: Key, count: int, least_key: int = 0) -> list[list[RawCurve]]:
        """As `Sources.top`. Reads all ids, but only the light curves of these sources' groups."""
        return self.top_with_ids(key, count, least_key)[0] if count else []

    def top_with_ids(
        self, key: Key, count: int, least_key: int = 0
    ) -> tuple[list[list[RawCurve]], pd.Series]:
        """`top`, and by id the `source_id` of those sources and of some others."""
        work = partial(
            _top_groups, key=key, count=count, least_key=least_key, radius=self.radius,
            but=frozenset(self.on_edges.ids),
        )  # fmt: skip
        listed = _leading(_from_positions(self.run, work, _KEYED), count)
        parts = Sources.of(_fetched(self.run, listed), self.radius), self.on_edges
        found = [bands for part in parts for bands in part.top(key, count)]
        found.sort(key=lambda bands: (key(bands[0].id), bands[0].id))
        source_ids = pd.concat(part.listing["source_id"] for part in parts)
        return found[-count:], source_ids[~source_ids.index.duplicated()]

    def positions(self) -> pd.DataFrame:
        """Every `id`, with its `ra` and `dec`."""
        return _from_positions(self.run, pd.DataFrame, _LISTED)[["id", "ra", "dec"]]

    def measure(self, measure: Measure, finish: Finish = pd.DataFrame) -> Catalog:
        """A lazy catalogue with a row for each id, from `measure`'s row for each source.

        `finish` may change those rows, and is given all the ids of a source together.
        """
        work = partial(
            _measure_partition, partitions=self.run.partitions, measure=measure,
            radius=self.radius, finish=finish, on_edges=finish(_measured(self.on_edges, measure)),
        )  # fmt: skip
        catalog = self.run.catalog
        return catalog.map_partitions(_apply, SharedWork.of(work), meta=work(catalog.meta))


@contextmanager
def survey_sources(run: SurveyRun, radius: float) -> Iterator[SurveySources]:
    """Reads all positions, and the light curves that have a neighbour in another partition."""
    curves: Iterable[RawCurve] = ()
    if radius and len(run.catalog.get_healpix_pixels()) > 1:
        listed = _from_positions(run, partial(_groups_near_edge, radius=radius), _LISTED)
        partition = listed.groupby(["order", "pixel"]).ngroup()
        spans = partition.groupby(_groups(listed, radius)).transform("nunique") > 1
        curves = _fetched(run, listed[spans])
    with stored_sources(curves, radius) as on_edges:
        yield SurveySources(run, radius, on_edges)


def _from_positions(
    run: SurveyRun, work: Callable[..., pd.DataFrame], columns: dict[str, Any]
) -> pd.DataFrame:
    """The rows that `work` makes of each partition's positions and pixel."""
    meta = pd.DataFrame(columns=list(columns)).astype(columns)
    listed = all_ids(run.catalog, run.partitions).map_partitions(
        _list_partition, run.partitions, SharedWork.of(work), columns, include_pixel=True, meta=meta
    )
    return pd.DataFrame(compute(listed)).reset_index(drop=True)


def _list_partition(
    frame: Any, pixel: Any, partitions: Partitions, work: SharedWork, columns: dict[str, Any]
) -> pd.DataFrame:
    objects = partitions.positions(frame).assign(order=pixel.order, pixel=pixel.pixel)
    objects.loc[is_placeholder(*_angles(objects)), ["ra", "dec"]] = np.nan
    return work(objects)[list(columns)].astype(columns)


def _groups_near_edge(objects: pd.DataFrame, radius: float) -> pd.DataFrame:
    placed = objects.dropna()
    if placed.empty:
        return placed
    order, pixel = placed[["order", "pixel"]].iloc[0]
    group = _groups(placed, radius)
    return placed[np.isin(group, group[_is_near_edge(*_angles(placed), order, pixel, radius)])]


def _is_near_edge(ra: Floats, dec: Floats, order: int, pixel: int, radius: float) -> Flags:
    from hats.pixel_math.healpix_shim import radec2pix

    point, east = unit_vectors(ra, dec), unit_vectors(ra + 90, np.zeros_like(dec))
    north, step = np.cross(point, east), np.tan(np.radians(_REACH * radius / 3600))
    is_near = np.zeros(len(ra), bool)
    for angle in np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False):
        x, y, z = (point + step * (np.cos(angle) * east + np.sin(angle) * north)).T
        moved = np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arctan2(z, np.hypot(x, y)))
        is_near |= radec2pix(int(order), *moved) != pixel
    return is_near


def _top_groups(
    objects: pd.DataFrame, key: Key, count: int, least_key: int, radius: float, but: frozenset[str]
) -> pd.DataFrame:
    objects = objects[[name not in but for name in objects["id"]]] if but else objects
    objects = objects.sort_values("id")
    group = pd.Series(_groups(objects, radius), objects.index)
    keys = pd.Series(np.fromiter(map(key, objects["id"]), np.uint64), objects.index)
    keyed = objects.assign(
        key=keys, group_key=keys.groupby(group).transform("max"), is_least=~group.duplicated()
    )
    return _leading(keyed[keyed["group_key"] >= least_key], count)


def _leading(keyed: pd.DataFrame, count: int) -> pd.DataFrame:
    """The groups that may hold one of the `count` sources with the largest keys.

    Only the curves can show which ids name a source, but the least id of a group always does.
    """
    certain = np.sort(keyed[keyed["is_least"]].drop_duplicates("id")["key"].to_numpy())
    return keyed if len(certain) < count else keyed[keyed["group_key"] >= certain[-count]]


def _fetched(run: SurveyRun, listed: pd.DataFrame) -> Iterator[RawCurve]:
    return _placed(fetch_curves(run.catalog, run.partitions, listed), listed)


def _placed(curves: Iterable[RawCurve], objects: pd.DataFrame) -> Iterator[RawCurve]:
    positions = {name: (ra, dec) for name, ra, dec in objects[["id", "ra", "dec"]].to_numpy()}
    return (replace(raw, position=positions[raw.id]) for raw in curves)


def _measured(sources: Sources, measure: Measure) -> pd.DataFrame:
    tables = map(measure, chunked_objects(sources.curves(), CHUNK_SIZE))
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
    done = on_edges[on_edges["id"].isin(ids)]
    left = frame.loc[~pd.Index(ids, dtype=str).isin(done["id"])] if len(done) else frame
    nameless = [RawCurve("", problem="no_id")] * ("" in ids)
    curves = [*_placed(partitions.curves(left), partitions.positions(left)), *nameless]
    table = pd.concat(
        [finish(_measured(Sources.of(curves, radius), measure)), done], ignore_index=True
    )
    own = table.drop(columns=list(partitions.position), errors="ignore")
    return at_positions(frame, partitions, ids, own)


def _apply(frame: Any, work: SharedWork) -> pd.DataFrame:
    return work(frame)


def _groups(objects: pd.DataFrame, radius: float) -> np.ndarray:
    return Neighbours(*_angles(objects), radius).groups()


def _angles(objects: pd.DataFrame) -> tuple[Floats, Floats]:
    return objects["ra"].to_numpy(float), objects["dec"].to_numpy(float)
