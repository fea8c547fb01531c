"""A source's curves as nightly means, which all the classifier's features start from."""

from typing import NamedTuple

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.nights import NIGHT_GAP
from qsosift.curves.times import as_mjd
from qsosift.kernels import nightly

MIN_NIGHTS = 6
LONGEST_NIGHT = 0.6  # days; an unbroken run, as from space, is cut into pieces this long
_SYSTEMATIC = 0.02  # mag; smaller errors than this do not make a quasar easier to see


class Segment(NamedTuple):
    """The nightly means of one band, field and instrument."""

    band: str
    time: Floats  # days; MJD where the input has JD
    mag: Floats
    variance: Floats  # mag^2, by the quoted errors
    median: float  # mag
    usual_variance: float  # the median of `variance`
    median_err: float  # mag, of one exposure
    epochs: int
    within_chi2: float  # summed over the exposures, about their nights' means
    within_squares: float  # the same in mag^2

    @classmethod
    def of(cls, band: str, curve: Curve) -> "Segment":
        time, mag, variance, chi2, squares = nightly.average_nights(
            *curve.arrays, NIGHT_GAP, LONGEST_NIGHT
        )
        medians = upper_median(mag), upper_median(variance), upper_median(curve.mag_err)
        return cls(band, as_mjd(time), mag, variance, *medians, len(curve), chi2, squares)

    @property
    def information(self) -> float:
        """How well it can show a quasar, in 1/mag^2."""
        return len(self.time) / (self.usual_variance + _SYSTEMATIC**2)


def upper_median(values: Floats) -> float:
    ordered = values.copy()
    ordered.sort()
    return float(ordered[len(ordered) // 2])
