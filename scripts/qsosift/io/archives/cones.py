"""What the archives that are searched by position have in common.

Each turns its replies into detections: a table with the columns source (the archive's identifier),
ra, dec (degrees), time (MJD), mag, mag_err and band. One object can be several sources, because
fields overlap and telescopes differ.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.io.archives.client import Client
from qsosift.io.archives.local import BANDS, supplied_light_curves
from qsosift.io.archives.sky import SkyIndex, has_position, offsets

DETECTION_COLUMNS = ["source", "ra", "dec", "time", "mag", "mag_err", "band"]
RADIUS = 1.5  # Arcseconds; how far from a user's position its source may lie, by default.
SAME_OBJECT = 1.0  # Arcseconds; how far apart the sources of one object may lie, as IRSA advises.


class Cone(NamedTuple):
    ra: float  # Degrees.
    dec: float  # Degrees.
    radius: float  # Arcseconds.


class Sources:
    """Detections grouped by source. `positions` has each source's id, and median ra and dec."""

    def __init__(self, detections: pd.DataFrame) -> None:
        self._detections = detections[has_position(detections)]
        self._groups = self._detections.groupby("source")
        # The lower median is one of the values: a mean of two would break at RA = 0.
        medians = self._groups[["ra", "dec"]].quantile(0.5, interpolation="lower")
        self.positions = medians.rename_axis("id").reset_index()
        self._index = SkyIndex(self.positions)

    def within(self, cone: Cone) -> list[str]:
        return self.positions["id"].iloc[self._index.within(*cone)].to_list()

    def by_distance(self, cone: Cone) -> pd.DataFrame:
        """The `positions` in the cone, nearest first, and how far `east` and `north` (arcsec)."""
        inside = self.positions.iloc[self._index.within(*cone)]
        east, north = offsets(inside, cone.ra, cone.dec)
        return inside.assign(east=east, north=north).iloc[np.hypot(east, north).argsort()]

    def nearest(self, cone: Cone) -> Cone | None:
        """The same cone, moved to the source in it that lies nearest its centre."""
        inside = self.by_distance(cone)
        return (
            None if inside.empty else Cone(inside["ra"].iloc[0], inside["dec"].iloc[0], cone.radius)
        )

    def rows(self, source: str) -> pd.DataFrame:
        return self._detections.iloc[self._groups.indices[source]]

    def curve(self, source: str) -> RawCurve:
        rows = self.rows(source)
        time, mag, mag_err = (rows[name].to_numpy(float) for name in ("time", "mag", "mag_err"))
        return RawCurve(source, time, mag, mag_err)


class ConeSearch(ABC):
    """One archive's light curves by position, in one band, or in all if that is None."""

    archive: ClassVar[str]
    by_hand: ClassVar[str]  # Completes "To supply the light curves by hand, ...".
    radius: ClassVar[float] = RADIUS
    same_object: ClassVar[float] = SAME_OBJECT

    def __init__(self, client: Client, band: str | None) -> None:
        self.client = client
        self.band = band
        self.bands = (band,) if band else BANDS[self.archive]

    def may_cover(self, cone: Cone) -> bool:
        """False only well outside the survey, for archives whose replies do not say so."""
        return True

    @abstractmethod
    def ask(self, cone: Cone) -> pd.DataFrame | None:
        """The archive's detections in the cone, or None if it lies outside the survey."""

    @abstractmethod
    def parse(self, body: bytes) -> pd.DataFrame:
        """The detections in a CSV file of the archive's layout."""

    def choose(self, curves: list[RawCurve]) -> RawCurve:
        """One of an object's curves. Joined, their offsets would pass for variability."""
        return max(curves, key=count_epochs)

    def curve_at(self, sources: Sources, cone: Cone) -> RawCurve | None:
        curves = [sources.curve(source) for source in sources.within(cone)]
        return self.choose(curves) if curves else None

    def sources(self, cone: Cone, beyond: float = 0.0) -> Sources | None:
        """Sources that include those in the cone, or None if it lies outside the survey.

        Hand-supplied files answer if they hold a source in the cone that is more than `beyond`
        arcseconds from its centre.
        """
        if supplied := self._supplied:
            central = supplied.within(cone._replace(radius=beyond)) if beyond else []
            if len(supplied.within(cone)) > len(central):
                return supplied
        detections = self.ask(cone)
        return None if detections is None else Sources(detections)

    @cached_property
    def _supplied(self) -> Sources | None:
        paths = supplied_light_curves(self.client.downloads, self.archive)
        tables = [self.client.read_supplied(path, self.parse) for path in paths]
        # Overlapping searches return the same detections more than once.
        return Sources(pd.concat(tables).drop_duplicates()) if tables else None


def no_detections() -> pd.DataFrame:
    return pd.DataFrame(columns=DETECTION_COLUMNS, dtype=float).astype({"source": str, "band": str})


def count_epochs(curve: RawCurve) -> int:
    """The distinct times that have a magnitude."""
    return len(np.unique(curve.time[np.isfinite(curve.time) & np.isfinite(curve.mag)]))
