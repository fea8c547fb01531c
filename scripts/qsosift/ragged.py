"""Many series of different lengths, kept end to end in one array as Arrow keeps lists."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from qsosift.arrays import Floats, Ints


class Ragged:
    """Where each series lies in such an array. None may be empty.

    The methods give a value for each series, which depends on that series alone.
    """

    def __init__(self, sizes: ArrayLike) -> None:
        self.sizes: Ints = np.asarray(sizes, np.int64)
        self.offsets: Ints = np.concatenate([[0], self.sizes.cumsum()])
        self.first, self.last = self.offsets[:-1], self.offsets[1:] - 1

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def slices(self) -> Sequence[slice]:
        return [slice(*ends) for ends in pairwise(self.offsets.tolist())]

    def repeat(self, of_series: np.ndarray) -> np.ndarray:
        """Each series' value, at each of its places."""
        return of_series.repeat(self.sizes)

    def sum(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.first)

    def mean(self, values: Floats) -> Floats:
        return self.sum(values) / self.sizes

    def max(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.first)

    def min(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self.first)

    def argmax(self, values: Floats) -> Ints:
        """The place, in the whole array, of each series' first largest value."""
        places = np.flatnonzero(values == self.repeat(self.max(values)))
        return places[places.searchsorted(self.first)]

    def upper_median(self, values: Floats) -> Floats:
        return self.sorted(values)[self.first + self.sizes // 2]

    def sorted(self, values: Floats) -> Floats:
        """The whole array, with each series in rising order."""
        ordered = values.copy()
        for part in self.slices:
            ordered[part].sort()
        return ordered

    def previous(self, values: Floats, at_first: Floats | float) -> Floats:
        """The whole array, with each place holding the value before it in its series."""
        shifted = np.empty_like(values)
        shifted[1:] = values[:-1]
        shifted[self.first] = at_first
        return shifted
