"""Look up a user's positions in a named archive or in a HATS catalogue."""

import os
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from qsosift.errors import InputError, warn
from qsosift.io.archives import stripe82
from qsosift.io.archives.client import Client
from qsosift.io.archives.cones import RADIUS, SAME_OBJECT, Cone, ConeSearch, Sources
from qsosift.io.archives.counterparts import (
    FAILED,
    NO_MATCH,
    NOT_COVERED,
    Counterpart,
    Matching,
    detections_of,
)
from qsosift.io.archives.failures import FailuresInARow, HostError, OfflineError, ReplyError
from qsosift.io.archives.local import BANDS, band_of
from qsosift.io.archives.searches import SEARCHES
from qsosift.io.archives.sky import SkyIndex
from qsosift.io.files import is_address
from qsosift.io.hats_sources import Catalog, is_catalog, open_catalog
from qsosift.settings.archives import ArchiveSettings, ArchiveSurvey
from qsosift.settings.reading import ReadOptions, option_hint

_LARGEST_RADIUS = 60.0  # Arcseconds.
_MANY_POSITIONS = 500
_OUTSIDE = "outside the survey"


def look_up(
    positions: pd.DataFrame,
    archive: Any,
    settings: ArchiveSettings,
    reading: ReadOptions,
    radius: float | None,
) -> tuple[str, Iterator[Counterpart]]:
    """The archive's name, and one counterpart for each of the positions, which must be known."""
    if radius is not None and not 0 < radius <= _LARGEST_RADIUS:
        raise InputError(f"--radius is {radius}; give above 0 and up to {_LARGEST_RADIUS:g} arcsec")
    name = archive.lower() if isinstance(archive, str) else ""
    search = SEARCHES.get(name)
    radius = radius or (search.radius if search else RADIUS)
    same_object = search.same_object if search else SAME_OBJECT
    matching = Matching(radius, same_object, max(radius, settings.match_radius_arcsec))
    if name not in BANDS:
        catalog = _open(archive, settings)
        from qsosift.io.archives.hats_search import search_catalog

        most_failures = settings.max_failures_in_a_row
        return catalog.name, search_catalog(catalog, positions, matching, reading, most_failures)
    idle = reading.model_dump(exclude_defaults=True, exclude={"band", "encoding", "decimal"})
    for option in idle:
        warn(f"{option_hint(option)} is for HATS catalogues, and has no effect on {name}")
    band = reading.band and band_of(name, ArchiveSurvey(band=reading.band))
    client = Client(settings, settings.fetch.downloads)
    if search is None:
        return name, _in_stripe82(client, band, positions, matching)
    if len(positions) >= _MANY_POSITIONS and not settings.offline:
        _recommend_hats(name, len(positions), settings)
    return name, _in_cones(search(client, band), positions, matching)


def _open(archive: Any, settings: ArchiveSettings) -> Catalog:
    if is_catalog(archive):
        return archive
    is_path = isinstance(archive, str | os.PathLike)
    place = settings.fetch.hats.get(str(archive), str(archive)) if is_path else ""
    if not is_address(place) and not (place and any(Path(place).glob("*properties"))):
        raise InputError(
            f"{place if is_path else type(archive).__name__}: not an archive; give one of "
            f"{', '.join([*BANDS, *settings.fetch.hats])}, or the folder or address of a HATS "
            "catalogue"
        )
    if is_address(place) and settings.offline:
        raise InputError(f"{place} was not asked, because archives.offline is set")
    if not find_spec("lsdb"):
        raise InputError(f'{place}: needs the extra lsdb: in a clone, pip install ".[lsdb]"')
    return open_catalog(place)


def _recommend_hats(name: str, count: int, settings: ArchiveSettings) -> None:
    own = getattr(settings, name).pause_seconds
    minutes = count * (settings.pause_seconds if own is None else own) / 60
    instead = "--archive ztf_dr24, its HATS catalogue" if name == "ztf" else "a HATS copy of it"
    warn(
        f"{name} is asked for {count:,} positions one at a time. Unless they are cached that can "
        f"take hours, with {minutes:,.0f} minutes in pauses alone; consider {instead}"
    )


def _in_cones(
    search: ConeSearch, positions: pd.DataFrame, matching: Matching
) -> Iterator[Counterpart]:
    client, cones = search.client, matching.cones(positions)
    failures = FailuresInARow(client.settings.max_failures_in_a_row, "positions")

    def counting_failures(id_: str, cone: Cone) -> Counterpart:
        try:
            sources = search.sources(cone)
        except ReplyError as error:
            failures.add(error)
            return Counterpart(id_, FAILED, str(error))
        failures.reset()
        if sources is None or not (sources.within(cone) or search.may_cover(cone)):
            return Counterpart(id_, NOT_COVERED, _OUTSIDE)
        return matching.counterpart(id_, cone, sources)

    with client.session:
        for id_, cone in tqdm(cones.items(), desc=search.archive, unit="position", mininterval=2):
            try:
                yield counting_failures(id_, cone)
            except HostError as error:
                if not isinstance(error, OfflineError):
                    client.stop_asking(f"of an earlier failure: {error}")
                yield Counterpart(id_, FAILED, str(error))


def _in_stripe82(
    client: Client, band: str | None, positions: pd.DataFrame, matching: Matching
) -> Iterator[Counterpart]:
    cones = matching.cones(positions)
    covered = [id_ for id_, cone in cones.items() if stripe82.may_cover(cone.ra, cone.dec)]
    for id_ in cones.keys() - covered:
        yield Counterpart(id_, NOT_COVERED, _OUTSIDE)
    if not covered:
        return
    try:
        with client.session:
            sources = _stripe82_sources(client, band, positions, matching.search_radius)
    except InputError as error:
        yield from (Counterpart(id_, FAILED, str(error)) for id_ in covered)
        return
    for id_ in covered:
        found = matching.counterpart(id_, cones[id_], sources)
        limit = "; the archive holds known quasars and RR Lyrae alone"
        yield replace(found, reason=found.reason + limit) if found.outcome == NO_MATCH else found


def _stripe82_sources(
    client: Client, only_band: str | None, positions: pd.DataFrame, radius: float
) -> Sources:
    curves = []
    for band in [only_band] if only_band else BANDS["stripe82"]:
        catalog, of_band = stripe82.all_objects(client, band)
        near = catalog[SkyIndex(positions).matches(catalog, radius)]
        curves += [replace(of_band[row], band=band) for row in near.index]
    return Sources(detections_of(curves, near.set_index("id")))
