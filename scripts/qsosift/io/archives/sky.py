"""Matching by position. Coordinates are in degrees, radii in arcseconds."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qsosift.arrays import Flags, Floats, Ints


class SkyIndex:
    """Looks up the rows of a table by their `ra` and `dec`, which must all be known."""

    def __init__(self, table: pd.DataFrame) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(unit_vectors(table["ra"], table["dec"]))

    def within(self, ra: float, dec: float, radius: float) -> list[int]:
        """The row numbers inside a cone, in rising order."""
        return sorted(self._tree.query_ball_point(unit_vectors(ra, dec), chord_of(radius)))

    def nearest(self, targets: pd.DataFrame, radius: float) -> Ints:
        """For each target, the number of the nearest row within the radius, or -1."""
        known = has_position(targets)
        vectors = unit_vectors(targets["ra"], targets["dec"])[known]
        distance, row = self._tree.query(vectors, distance_upper_bound=chord_of(radius))
        rows = np.full(len(targets), -1)
        rows[known] = np.where(np.isfinite(distance), row, -1)
        return rows

    def matches(self, targets: pd.DataFrame, radius: float) -> Flags:
        return self.nearest(targets, radius) >= 0


def has_position(table: pd.DataFrame) -> Flags:
    return np.isfinite(table[["ra", "dec"]].to_numpy(float)).all(axis=1)


def offsets(places: pd.DataFrame, ra: ArrayLike, dec: ArrayLike) -> tuple[Floats, Floats]:
    """How far east and north of (ra, dec) each nearby place lies, in arcseconds."""
    x, y, z = unit_vectors(places["ra"].to_numpy(float) - np.asarray(ra), places["dec"]).T
    lat = np.radians(np.asarray(dec, float))
    return np.degrees(y) * 3600, np.degrees(z * np.cos(lat) - x * np.sin(lat)) * 3600


def around(places: pd.DataFrame, radius: float, count: int = 16) -> tuple[Floats, Floats]:
    """RA and Dec of `count` points on a circle around each place, a row for each."""
    ra, dec = (places[name].to_numpy(float)[:, None] for name in ("ra", "dec"))
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)[:, None]
    centre = unit_vectors(ra, dec)
    east = unit_vectors(ra + 90, 0 * dec)
    step = np.cos(angle) * east + np.sin(angle) * np.cross(centre, east)
    x, y, z = np.moveaxis(centre + np.radians(radius / 3600) * step, -1, 0)
    return np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arctan2(z, np.hypot(x, y)))


def unit_vectors(ra: ArrayLike, dec: ArrayLike) -> Floats:
    """With x, y and z along a new last axis."""
    lon, lat = np.radians(np.asarray(ra, float)), np.radians(np.asarray(dec, float))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def chord_of(radius: float) -> float:
    """The distance between unit vectors that are so far apart."""
    return 2 * np.sin(np.radians(radius / 3600) / 2)
