"""The seeded sample of an input from which it is calibrated."""

import heapq

from qsosift.classifier.features.joint import Bands
from qsosift.seeds import derive_seed


class Sample:
    """A seeded subset of the objects that it is given, whatever their order."""

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._seed = size, seed
        self._kept: list[tuple[int, str, Bands]] = []

    def add(self, bands: Bands) -> None:
        entry = sample_key(bands[0].id, self._seed), bands[0].id, bands
        if len(self._kept) < self._size:
            heapq.heappush(self._kept, entry)
        else:
            heapq.heappushpop(self._kept, entry)

    @property
    def objects(self) -> list[Bands]:
        return [bands for *_, bands in sorted(self._kept)]


def sample_key(name: str, seed: int) -> int:
    """The objects with the largest keys are the sample."""
    return derive_seed(seed, "input sample", name)
