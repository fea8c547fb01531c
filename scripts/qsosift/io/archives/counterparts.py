"""Which of the sources near a position are the object there, and the outcome of looking."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.gate import valid_rows
from qsosift.curves.raw import RawCurve
from qsosift.io.archives.cones import Cone, Sources, no_detections

FOUND, NO_MATCH, NOT_COVERED, FAILED = OUTCOMES = ("found", "no_match", "not_covered", "failed")
_SAME_EXPOSURE = 1e-4  # Days; ZTF exposes overlapping fields as little as 40 s apart.


@dataclass(frozen=True)
class Counterpart:
    """What an archive has for one id. `detections` holds valid rows alone, and only if found."""

    id: str
    outcome: str
    reason: str = ""
    separation: float = np.nan  # Arcseconds, to the nearest source.
    detections: pd.DataFrame | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Matching:
    """Radii in arcseconds."""

    radius: float  # The nearest source must lie this near the position.
    same_object: float  # Further sources must lie this near that one.
    search_radius: float  # Wider, to show the neighbours and the near misses.

    def cones(self, positions: pd.DataFrame) -> dict[str, Cone]:
        places = zip(positions["id"], positions["ra"], positions["dec"], strict=True)
        return {id_: Cone(ra, dec, self.search_radius) for id_, ra, dec in places}

    def counterpart(self, id_: str, cone: Cone, sources: Sources) -> Counterpart:
        near = sources.by_distance(cone)
        if near.empty:
            return Counterpart(id_, NO_MATCH, f"no source within {cone.radius:g} arcsec")
        places = near["east"].to_numpy() + 1j * near["north"].to_numpy()
        separation = abs(places[0])
        if separation > self.radius:
            reason = f"the nearest source lies beyond --radius, {self.radius:g} arcsec"
            return Counterpart(id_, NO_MATCH, reason, separation)
        tables = [sources.rows(source) for source in near["id"]]
        rows = pd.concat([tables[k] for k in self._own_sources(places, tables)])
        rows = rows[valid_rows(*rows[["time", "mag", "mag_err"]].to_numpy(float).T)]
        if rows.empty:
            return Counterpart(id_, NO_MATCH, "the source has no usable measurement", separation)
        return Counterpart(id_, FOUND, "", separation, rows)

    def _own_sources(self, places: np.ndarray, tables: list[pd.DataFrame]) -> list[int]:
        """The first source, and those that are the same object in other bands and fields."""
        from_first = np.abs(places - places[0])
        own = [0]
        for k in np.argsort(from_first, kind="stable")[1:]:
            # Two sources on the same images are two objects, however close.
            if from_first[k] <= self.same_object and not any(
                _share_exposures(tables[k], tables[other]) for other in own
            ):
                own.append(k)
        neighbours = np.delete(places, own)
        # A neighbour also has sources in the fields and bands where the object has none.
        return [k for k in own if (np.abs(neighbours - places[k]) >= from_first[k]).all()]


def detections_of(curves: Sequence[RawCurve], places: pd.DataFrame) -> pd.DataFrame:
    """Curves as detections, at the `ra` and `dec` that `places` has under their ids.

    A source without a curve keeps one empty row, so that no neighbour is taken for it.
    """
    lengths = [len(curve.time) for curve in curves]
    rows = no_detections().drop(columns=["ra", "dec"])
    if curves:
        time, mag, mag_err = np.hstack([(c.time, c.mag, c.mag_err) for c in curves])
        source, band = np.array([(c.id, c.band) for c in curves], object).repeat(lengths, axis=0).T
        columns = {"source": source, "time": time, "mag": mag, "mag_err": mag_err, "band": band}
        rows = pd.DataFrame(columns)
    return places[["ra", "dec"]].rename_axis("source").reset_index().merge(rows, how="left")


def _share_exposures(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    for band in first["band"].dropna().unique():
        times = (rows.loc[rows["band"] == band, "time"].to_numpy() for rows in (first, second))
        fewer, more = sorted(times, key=len)
        if 4 * _count_shared(fewer, np.sort(more)) > len(fewer):
            return True
    return False


def _count_shared(times: Floats, ordered: Floats) -> int:
    low, high = (np.searchsorted(ordered, times + side * _SAME_EXPOSURE) for side in (-1, 1))
    return int(np.count_nonzero(high > low))
