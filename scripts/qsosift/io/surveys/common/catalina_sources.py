"""Catalina's replies, which hold one source ID per telescope and field, and the neighbours too."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Ints
from qsosift.io.formats.cells import CellReader
from qsosift.io.formats.table import Table, find_column
from qsosift.io.notices import Notices, counted, quoted
from qsosift.io.surveys.common.columns import Columns
from qsosift.io.surveys.generic import names as usual
from qsosift.settings.reading import option_hint

MATCH_RADIUS_ARCSEC = 3.0

_CSS_TELESCOPE = "1"
_FIELD_DIGITS = 7  # of a source ID: telescope, hemisphere and field


@dataclass(frozen=True)
class CatalinaColumns:
    query: int | None
    source: int
    position: tuple[int, ...]

    @property
    def ids(self) -> tuple[int, ...]:
        return (self.source,) if self.query is None else (self.query, self.source)


def find_catalina(columns: Columns) -> CatalinaColumns | None:
    keys = columns.keys
    query = find_column(keys, [usual.CATALINA_QUERY])
    # Beside a MasterID, ID numbers the detection; beside an InputID alone, the source.
    source = find_column(keys, (*usual.CATALINA_SOURCE, *(["id"] if query is not None else [])))
    if source is None or columns.chosen.get("id_column") == source:
        return None
    if query is None or "id_column" in columns.chosen:
        query = columns.find("id_column", [name for name in usual.ID if name != "id"])
    ra, dec = find_column(keys, usual.RA), find_column(keys, usual.DEC)
    return CatalinaColumns(query, source, () if ra is None or dec is None else (ra, dec))


def best_source(epochs: Mapping[str, int]) -> str:
    """Of one star's source IDs, given with their numbers of epochs, the one to measure.

    That is the longest curve of the CSS telescope, or the longest of all if it has none.
    In one curve, offsets between telescopes would mimic variability.
    """
    return min(epochs, key=lambda id_: (not id_.startswith(_CSS_TELESCOPE), -epochs[id_], id_))


def name_sources(
    sources: pd.DataFrame,
    keep: str,
    file: str,
    stem: str,
    notices: Notices,
    *,
    by_field: bool = False,
) -> dict[tuple[str, str], str]:
    """The object's name for each (query, source ID) to keep, by the rule `keep`.

    If they are read `by_field`, a separate star keeps one ID of each telescope and field.
    A reply does not say where its query pointed, so neighbours cannot be told from the target.
    """
    if keep == "all":
        return {pair: pair[1] for pair in zip(sources["query"], sources["source"], strict=True)}
    names = {}
    for query, found in sources.groupby("query", sort=False):
        stars = np.zeros(len(found), int) if keep == "longest" else _stars(found)
        epochs: dict[int, dict[str, int]] = {}
        for star, source, count in zip(stars, found["source"], found["epochs"], strict=True):
            epochs.setdefault(star, {})[source] = count
        best = [best_source(of_star) for of_star in epochs.values()]
        where = f"{file}, query {quoted(query)}" if query else file
        if len(best) == 1:
            names[query, best[0]] = query or stem
        else:
            names |= {(query, source): f"{query}_{source}" if query else source for source in best}
            notices.warn(
                "Catalina neighbours",
                f"{where}: {len(best)} separate stars, read as objects such as "
                f"{quoted(names[query, best[0]])}; for the longest curve alone, give 'longest' "
                f"to {option_hint('catalina_sources')}",
            )
        read = set(best)
        if by_field and keep == "separate":
            for source, of_star in zip(best, epochs.values(), strict=True):
                others = _one_per_field(of_star)
                names |= {(query, other): names[query, source] for other in others}
                read.update(others)
        if len(read) < len(found):
            unit = "star" if len(read) == len(best) else "star and field"
            kept = f"source {quoted(best[0])}" if len(read) == 1 else f"one source ID per {unit}"
            notices.warn(
                "Catalina sources left out",
                f"{where}: kept {kept} and left out {counted(len(found) - len(read), 'other')}; "
                f"to read each as an object, give 'all' to {option_hint('catalina_sources')}",
            )
    return names


def _one_per_field(epochs: Mapping[str, int]) -> list[str]:
    """Two IDs in one field are two stars, however close."""
    fields: dict[str, dict[str, int]] = {}
    for source, count in epochs.items():
        fields.setdefault(source[:_FIELD_DIGITS], {})[source] = count
    return [best_source(of_field) for of_field in fields.values()]


def list_sources(table: Table, columns: CatalinaColumns, cells: CellReader) -> pd.DataFrame:
    """One row per query ("" if the file has none) and source: its epochs, ra and dec."""
    parts = []
    for batch in table.batches(sorted({*columns.ids, *columns.position})):
        position = cells.numbers(batch, columns.position)
        ra, dec = [position[column] for column in columns.position] or (np.nan, np.nan)
        query = "" if columns.query is None else cells.texts(batch, columns.query)
        source = cells.texts(batch, columns.source)
        rows = pd.DataFrame({"query": query, "source": source, "epochs": 1, "ra": ra, "dec": dec})
        parts.append(_per_source(rows[rows["source"] != ""]))
    return _per_source(pd.concat(parts)) if parts else pd.DataFrame(columns=["query", "source"])


def _per_source(rows: pd.DataFrame) -> pd.DataFrame:
    # Unlike a median, an actual value cannot fall halfway between RA 0 and RA 360.
    groups = rows.groupby(["query", "source"], sort=False)
    position = groups[["ra", "dec"]].quantile(0.5, interpolation="lower")
    return position.assign(epochs=groups["epochs"].sum()).reset_index()


def _stars(sources: pd.DataFrame) -> Ints:
    """A number per source, shared by those within the match radius of a longer curve."""
    radius = MATCH_RADIUS_ARCSEC / 3600
    ra, dec = sources["ra"].to_numpy(), sources["dec"].to_numpy()
    by_dec = np.argsort(dec)
    first, last = (np.searchsorted(dec[by_dec], dec + side * radius) for side in (-1, 1))
    stars = np.full(len(sources), -1)
    for leader in np.argsort(-sources["epochs"].to_numpy(), kind="stable"):
        if stars[leader] < 0:
            stars[leader] = leader
            near = by_dec[first[leader] : last[leader]]
            east = ((ra[near] - ra[leader] + 180) % 360 - 180) * np.cos(np.radians(dec[leader]))
            same = near[(np.hypot(east, dec[near] - dec[leader]) <= radius) & (stars[near] < 0)]
            stars[same] = leader
    return stars
