"""Duplicates: one source under several ids, which cross-validation must not split."""

import hashlib
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from qsosift.arrays import Floats, Ints
from qsosift.curves.raw import RawCurve
from qsosift.curves.times import as_mjd
from qsosift.io.archives.sky import unit_vectors

_SAME_PLACE = np.radians(1.5 / 3600)
_MOST_ON_ONE_SPOT = 10  # objects; more have a placeholder for a position
_SKETCHES, _EPOCHS_IN_A_SKETCH = 8, 4
# One odd multiplier is one hash function.
_HASHES = np.random.default_rng(0).integers(2**62, size=(_SKETCHES, 1), dtype=np.uint64) * 2 + 1


def fingerprints(curves: Iterable[RawCurve]) -> dict[str, list[bytes]]:
    """By id, hashes that two curves share if most of their measurements agree, or all their
    differences between epochs do."""
    marks: dict[str, list[bytes]] = {}
    for raw in curves:
        curve = raw.screened()
        changes = _quantised(np.diff(curve.mag), 1e-3)
        if len(np.unique(changes)) <= _EPOCHS_IN_A_SKETCH:
            continue
        epochs = _quantised(as_mjd(curve.time), 1e-2) * np.uint64(1_000_003) + _quantised(
            curve.mag, 1e-3
        )
        # MinHash: each sketch is a few epochs, picked by their values alone.
        sketches = np.sort(epochs * _HASHES, axis=1)[:, :_EPOCHS_IN_A_SKETCH]
        digests = (hashlib.blake2b(row.tobytes(), digest_size=8) for row in (changes, *sketches))
        marks.setdefault(raw.id, []).extend(digest.digest() for digest in digests)
    return marks


def source_numbers(catalog: pd.DataFrame, marks: Mapping[str, list[bytes]] | None = None) -> Ints:
    """A number for each row, shared by those within 1.5 arcsec or with a fingerprint in common."""
    pairs = [np.empty((0, 2), np.int64)]
    ra, dec = catalog.reindex(columns=["ra", "dec"]).to_numpy(float).T
    placed = np.flatnonzero(np.isfinite(ra + dec))
    if len(placed):
        points = unit_vectors(ra, dec)
        _, spot, crowd = np.unique(points[placed], axis=0, return_inverse=True, return_counts=True)
        placed = placed[crowd[spot] <= _MOST_ON_ONE_SPOT]
        pairs.append(placed[KDTree(points[placed]).query_pairs(_SAME_PLACE, output_type="ndarray")])
    first_with: dict[bytes, int] = {}
    links = [
        (first_with.setdefault(mark, row), row)
        for row, name in enumerate(catalog["id"] if marks else ())
        for mark in (marks or {}).get(name, ())
    ]
    edges = np.concatenate([*pairs, np.array(links, np.int64).reshape(-1, 2)])
    graph = coo_array((np.ones(len(edges)), edges.T), shape=(len(catalog),) * 2)
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _quantised(values: Floats, step: float) -> np.ndarray:
    """The offset keeps rounded values off the edges between steps."""
    return np.floor(values / step + 0.2137).astype(np.int64).view(np.uint64)
