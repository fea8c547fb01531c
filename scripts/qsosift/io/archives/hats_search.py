"""Light curves by position from a HATS catalogue, one partition at a time."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import lsdb
import numpy as np
import pandas as pd
from hats.pixel_math.spatial_index import SPATIAL_INDEX_ORDER, compute_spatial_index
from tqdm import tqdm

from qsosift.errors import InputError
from qsosift.io.archives.cones import Cone, Sources, no_detections
from qsosift.io.archives.counterparts import (
    FAILED,
    NOT_COVERED,
    Counterpart,
    Matching,
    detections_of,
)
from qsosift.io.archives.failures import FailuresInARow, HostError
from qsosift.io.archives.sky import around
from qsosift.io.formats.frames import open_frame
from qsosift.io.formats.typed import Nesting
from qsosift.io.hats import Partitions
from qsosift.io.hats_sources import Catalog, catalog_parts
from qsosift.io.notices import ChoiceNeededError, Notices, counted
from qsosift.io.surveys import known
from qsosift.io.surveys.common.layout import find_layout
from qsosift.settings.reading import ReadOptions, option_hint

logger = logging.getLogger(__name__)

Pixel = Any
_TARGET = {"ra": "qsosift_ra", "dec": "qsosift_dec"}  # Names that no catalogue has.
_MARGIN = 600.0  # Arcseconds: above any radius, and LSDB builds a narrow margin far more slowly.


def search_catalog(
    catalog: Catalog,
    positions: pd.DataFrame,
    matching: Matching,
    reading: ReadOptions,
    most_failures: int,
) -> Iterator[Counterpart]:
    """Each position's counterpart, as soon as all the partitions around it have been read."""
    partitions, catalog = _readable(catalog, reading)
    cones = matching.cones(positions)
    ids_in = _ids_by_pixel(catalog, positions, matching.search_radius)
    unread = Counter(id_ for ids in ids_in.values() for id_ in ids)
    for id_ in (id_ for id_ in cones if id_ not in unread):
        yield Counterpart(id_, NOT_COVERED, "outside the catalogue's partitions")
    if not ids_in:
        return
    logger.info("reading %s of %s", counted(len(ids_in), "partition"), catalog.name)
    matched = _rows_near(catalog, positions, matching.search_radius)
    earlier: dict[str, list[Sources | InputError]] = defaultdict(list)
    for pixel, sources in _read_each(matched, partitions, list(ids_in), most_failures):
        for id_ in ids_in[pixel]:
            earlier[id_].append(sources)
            if len(earlier[id_]) == unread[id_]:
                yield _counterpart(id_, cones[id_], earlier.pop(id_), matching)


def _readable(catalog: Catalog, reading: ReadOptions) -> tuple[Partitions, Catalog]:
    """Unlike measuring in place, a search can also use a row for each measurement."""
    info, notices = catalog.hc_structure.catalog_info, Notices(silent=True)
    if not (info.ra_column and info.dec_column):
        raise InputError(f"the catalogue {catalog.name} names no columns of RA and Dec")
    table = open_frame(catalog.meta, Nesting(known.is_known, reading.nested_column, notices))
    if table.outer:
        return Partitions.of(catalog, reading)
    table.name = f"the catalogue {catalog.name}"
    ids = find_layout(table, reading, notices, known.recognise(table, reading)).id
    if len(ids) != 1:
        raise InputError(f"{table.name}: name the objects' column with {option_hint('id_column')}")
    return Partitions(reading, table.columns[ids[0]], (info.ra_column, info.dec_column)), catalog


def _ids_by_pixel(
    catalog: Catalog, positions: pd.DataFrame, radius: float
) -> dict[Pixel, list[str]]:
    """The catalogue's partitions that the cones touch, and whose cones those are."""
    pixels = sorted(catalog.get_healpix_pixels(), key=lambda pixel: _span(pixel)[0])
    first, last = np.array([_span(pixel) for pixel in pixels], np.int64).reshape(-1, 2).T
    ra, dec = around(positions, 1.05 * radius)
    places = compute_spatial_index(ra.ravel(), dec.ravel()).reshape(ra.shape)
    numbers = np.searchsorted(first, places, side="right") - 1
    numbers[places >= np.append(last, 0)[numbers]] = -1
    ids_in = defaultdict(list)
    for id_, touched in zip(positions["id"], numbers.tolist(), strict=True):
        for number in set(touched) - {-1}:
            ids_in[number].append(id_)
    return {pixels[number]: ids_in[number] for number in sorted(ids_in)}


def _span(pixel: Pixel) -> tuple[int, int]:
    """The range of the spatial index that a pixel covers."""
    size = 4 ** (SPATIAL_INDEX_ORDER - int(pixel.order))
    return int(pixel.pixel) * size, (int(pixel.pixel) + 1) * size


def _rows_near(catalog: Catalog, positions: pd.DataFrame, radius: float) -> Catalog:
    """The catalogue's rows that lie near any position, in its own partitions.

    With the positions on the right, the margin is theirs: the catalogue needs none, and there is
    no limit on the rows that one position may match.
    """
    targets = lsdb.from_dataframe(
        positions[["ra", "dec"]].rename(columns=_TARGET),
        ra_column=_TARGET["ra"],
        dec_column=_TARGET["dec"],
        highest_order=0,
        partition_rows=len(positions) + 1,
        margin_threshold=_MARGIN,
        should_generate_moc=False,
    )
    return catalog.crossmatch(
        targets,
        radius_arcsec=radius,
        output_catalog_name=catalog.name,
        suffix_method="overlapping_columns",
        log_changes=False,
    )


def _read_each(
    matched: Catalog, partitions: Partitions, pixels: list[Pixel], most_failures: int
) -> Iterator[tuple[Pixel, Sources | InputError]]:
    failures, stop = FailuresInARow(most_failures, "partitions"), None
    present = set(matched.get_healpix_pixels())
    for pixel in tqdm(pixels, desc=matched.name, unit="partition", mininterval=2):
        try:
            if stop:
                raise InputError(f"not read, because {stop}")
            parts = catalog_parts(matched.partitions[[pixel]]) if pixel in present else ()
            tables = [_detections(part, partitions) for part in parts]
        except ChoiceNeededError:
            raise
        except InputError as error:
            yield pixel, error
            try:
                failures.add(error)
            except HostError as lasting:
                stop = stop or lasting
        else:
            failures.reset()
            yield pixel, Sources(tables[0] if tables else no_detections())


def _detections(part: pd.DataFrame, partitions: Partitions) -> pd.DataFrame:
    rows = part.drop(columns=[*_TARGET.values(), "_dist_arcsec"])
    ra, dec = (rows[name].to_numpy(float) for name in partitions.position)
    places = Sources(pd.DataFrame({"source": partitions.ids(rows), "ra": ra, "dec": dec})).positions
    return detections_of(list(partitions.curves(rows)), places.set_index("id"))


def _counterpart(
    id_: str, cone: Cone, parts: list[Sources | InputError], matching: Matching
) -> Counterpart:
    read = [part for part in parts if isinstance(part, Sources)]
    if errors := [part for part in parts if isinstance(part, InputError)]:
        return Counterpart(id_, FAILED, str(errors[0]))
    if read[1:] and (tables := [one.rows(name) for one in read for name in one.within(cone)]):
        return matching.counterpart(id_, cone, Sources(pd.concat(tables)))
    return matching.counterpart(id_, cone, read[0])
