"""Which ids are one source, by their positions."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from qsosift.arrays import Flags, Floats, Ints
from qsosift.io.archives.sky import chord_of, unit_vectors

MATCH_RADIUS = 1.0  # arcsec
# No survey gives a source so many ids: their position is a placeholder, or the radius too wide.
MOST_IDS = 64
_QUERIES = 20_000  # at a time


class Neighbours:
    """The pairs of positions (degrees, NaN for none) within `radius` (arcsec) of each other.

    `is_crowded` marks the positions that have too many neighbours to be matched.
    """

    def __init__(self, ra: Floats, dec: Floats, radius: float) -> None:
        self.is_crowded = is_placeholder(ra, dec) & (radius > 0)
        placed = np.flatnonzero(np.isfinite(ra + dec) & ~self.is_crowded & (radius > 0))
        self._pairs, self._chords = np.empty((0, 2), np.int64), np.empty(0)
        if len(placed) < 2:
            return  # SciPy's trees and graphs take a tenth of a second to import.
        from scipy.spatial import KDTree

        points = unit_vectors(ra[placed], dec[placed])
        # The margin lets ids that are exactly one radius apart match, however they are rounded.
        chord = chord_of(radius) * (1 + 1e-6)
        tree = KDTree(points)
        paired = np.flatnonzero(np.isfinite(tree.query(points, [2], 0, 2, chord)[0][:, 0]))
        # A search among very many ids on one spot is slow, and needless.
        first = _first_in_full_cell(points[paired], chord)
        packed = placed[paired[first >= 0]]
        self.is_crowded[packed] = True
        ends = [np.column_stack([packed, placed[paired[first[first >= 0]]]])]
        chords, paired = [np.zeros(len(packed))], paired[first < 0]
        for start in range(0, len(paired), _QUERIES):
            some = paired[start : start + _QUERIES]
            distance, other = tree.query(points[some], MOST_IDS + 1, distance_upper_bound=chord)
            is_crowded = np.isfinite(distance[:, -1])
            self.is_crowded[placed[some]] = is_crowded
            is_listed = (other > some[:, None]) | is_crowded[:, None]
            row, rank = np.nonzero(np.isfinite(distance) & is_listed)
            ends.append(placed[np.column_stack([some[row], other[row, rank]])])
            chords.append(distance[row, rank])
        self._pairs, self._chords = np.concatenate(ends), np.concatenate(chords)

    def groups(self) -> Ints:
        """A number for each position, shared by friends of friends.

        A source lies within one such group, and does not depend on anything outside it.
        """
        if not len(self._pairs):
            return np.arange(len(self.is_crowded))
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        shape = (len(self.is_crowded),) * 2
        graph = coo_array((np.ones(len(self._pairs), bool), self._pairs.T), shape=shape)
        return connected_components(graph, directed=False)[1].astype(np.int64)

    def sources(self, ids: Sequence[str], are_different: Callable[[int, int], bool]) -> Ints:
        """For each id, the place in `ids` of the least id of its source.

        The closest pairs join first, and only if all the ids of the result are within the radius
        of each other (complete linkage), and no two of them `are_different` stars.
        """
        least = np.arange(len(ids))
        is_open = ~self.is_crowded[self._pairs].any(axis=1)
        pairs, chords = self._pairs[is_open], self._chords[is_open]
        if not len(pairs):
            return least
        rank = np.zeros(len(ids), np.int64)
        paired = sorted(np.unique(pairs).tolist(), key=ids.__getitem__)
        rank[paired] = np.arange(len(paired))
        # The ids settle ties, so that the order of the input cannot.
        ranks, group = np.sort(rank[pairs], axis=1), self.groups()[pairs[:, 0]]
        order = np.lexsort((ranks[:, 1], ranks[:, 0], chords, group))
        for of_group in np.split(pairs[order], np.flatnonzero(np.diff(group[order])) + 1):
            for members in _linked(list(map(tuple, of_group.tolist())), are_different):
                least[members] = min(members, key=ids.__getitem__)
        return least


def is_placeholder(ra: Floats, dec: Floats) -> Flags:
    """Which positions are exactly those of too many ids."""
    _, spot, count = np.unique(ra + 1j * dec, return_inverse=True, return_counts=True)
    return (count[spot] > MOST_IDS) & np.isfinite(ra + dec)


def _first_in_full_cell(points: Floats, chord: float) -> Ints:
    """For each point, the first of its cell, or -1 unless that holds too many for one source.

    The cells are cubes whose diagonal is shorter than `chord`.
    """
    cells = np.floor(points / (chord / 2))
    _, first, cell, count = np.unique(
        cells, return_index=True, return_inverse=True, return_counts=True, axis=0
    )
    return np.where(count > MOST_IDS, first, -1)[cell.ravel()]


def _linked(
    pairs: list[tuple[int, int]], are_different: Callable[[int, int], bool]
) -> list[list[int]]:
    """The clusters of one group, from its pairs, the closest first."""
    near = {*pairs, *(pair[::-1] for pair in pairs)}
    clusters = {member: [member] for pair in pairs for member in pair}
    refused: set[tuple[int, int]] = set()
    for pair in pairs:
        one, other = clusters[pair[0]], clusters[pair[1]]
        if one is other or pair in refused:
            continue
        across = list(product(one, other))
        if near.issuperset(across) and not any(are_different(*each) for each in across):
            one += other
            clusters.update(dict.fromkeys(other, one))
        else:
            refused.update(across, product(other, one))
    return [members for member, members in clusters.items() if member == members[0]]
