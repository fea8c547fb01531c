"""Light curves as they were read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, islice
from operator import attrgetter
from typing import TypeVar

import numpy as np

from qsosift.arrays import Flags, Floats, Ints
from qsosift.curves.gate import MAX_ABS_MAG, Curve, screen

Item = TypeVar("Item")
Curves = TypeVar("Curves", bound="Sequence[RawCurve]")
# Curves are checked and measured together, in batches whose arrays stay in the processor's cache.
BATCH_EPOCHS = 48_000
_LEAST_EPOCHS = 10  # that a curve adds to a batch besides its own, so that empty ones end it too


@dataclass(frozen=True)
class RawCurve:
    """One object's rows in one band, unchecked and in any order, in days and magnitudes.

    `problem` is empty, or a short status such as "no_match" for an object that has no usable
    rows. Such an object still gets its row in every table.
    """

    id: str
    time: Floats = field(default_factory=lambda: np.empty(0))
    mag: Floats = field(default_factory=lambda: np.empty(0))
    mag_err: Floats = field(default_factory=lambda: np.empty(0))
    problem: str = ""
    band: str = ""  # empty where the input names none
    position: tuple[float, float] | None = None  # the object's RA and Dec, in degrees
    # Each row's instrument and field, from the reader until `split_by_field`.
    fields: Ints | None = None

    def select(self, rows: Flags | Ints) -> "RawCurve":
        time, mag, mag_err = self.time[rows], self.mag[rows], self.mag_err[rows]
        fields = None if self.fields is None else self.fields[rows]
        return replace(self, time=time, mag=mag, mag_err=mag_err, fields=fields)

    def screened(self) -> Curve:
        """The rows that pass the input gate."""
        return screen(self.time, self.mag, self.mag_err)


def chunked(curves: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """Lists of up to `size` curves; one empty list if there are no curves at all."""
    stream = iter(curves)
    yield list(islice(stream, size))
    while chunk := list(islice(stream, size)):
        yield chunk


def by_object(curves: Iterable[RawCurve]) -> Iterator[list[RawCurve]]:
    """Each object's curves. In every stream, those of one object are adjacent."""
    return (list(bands) for _, bands in groupby(curves, attrgetter("id")))


def chunked_objects(curves: Iterable[RawCurve], size: int) -> Iterator[list[RawCurve]]:
    """Like `chunked`, but of `size` whole objects."""
    return (list(chain(*objects)) for objects in chunked(by_object(curves), size))


def batched_by_epochs(
    objects: Iterable[Curves], epochs: int = BATCH_EPOCHS
) -> Iterator[list[Curves]]:
    """Lists of whole objects, each ended by the object that brings it to this many epochs."""
    batch, room = [], epochs
    for curves in objects:
        batch.append(curves)
        room -= sum([len(raw.time) + _LEAST_EPOCHS for raw in curves])
        if room <= 0:
            yield batch
            batch, room = [], epochs
    if batch:
        yield batch


def longest_bands(curves: Iterable[RawCurve]) -> Iterator[RawCurve]:
    """Of each object, the curve with the most magnitudes."""
    for bands in by_object(curves):
        yield max(bands, key=lambda raw: int((np.abs(raw.mag) < MAX_ABS_MAG).sum()))
