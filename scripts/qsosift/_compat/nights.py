"""The released record of a curve's nightly means and its scatter within nights."""

from dataclasses import dataclass

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.curves.nights import average_nights, scatter_within_nights


@dataclass(frozen=True)
class Nights:
    number: Ints
    time: Floats
    mag: Floats
    quoted: Floats
    scatter: float
    quoted_scatter: float
    repeats: int

    @classmethod
    def of(cls, curve: Curve) -> "Nights":
        return cls(*average_nights(curve), *scatter_within_nights(curve))
