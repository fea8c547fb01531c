"""Curves as nightly means, which all the classifier's features start from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.curves.nights import NIGHT_GAP
from qsosift.curves.times import JD_MINUS_MJD, as_mjd
from qsosift.kernels import nightly
from qsosift.ragged import Ragged

MIN_NIGHTS = 6
LONGEST_NIGHT = 0.6  # days; an unbroken run, as from space, is cut into pieces this long
_SYSTEMATIC = 0.02  # mag; smaller errors than this do not make a quasar easier to see


class Nights(NamedTuple):
    """The nightly means of several curves, end to end."""

    each: Ragged
    time: Floats  # days; MJD where the input has JD
    mag: Floats
    variance: Floats  # mag^2, by the quoted errors
    within_chi2: Floats  # of each curve: summed over the exposures, about their nights' means
    within_squares: Floats  # the same in mag^2

    @classmethod
    def of(cls, epochs: Ragged, time: Floats, mag: Floats, mag_err: Floats) -> "Nights":
        sizes, (time, mag, variance), within = nightly.weighted_nights(
            epochs.offsets, time, mag, mag_err, NIGHT_GAP, LONGEST_NIGHT
        )
        each = Ragged(sizes)
        used = slice(each.offsets[-1])
        ends = time[np.stack([each.first, each.last])]
        # Whole curves only, so that the nights stay in order.
        time = time[used] - each.repeat(JD_MINUS_MJD * (as_mjd(ends) != ends).all(axis=0))
        return cls(each, time, mag[used], variance[used], *within)


class Segments(NamedTuple):
    """Curves of one band, field and instrument each. All but `nights` have a value for each."""

    nights: Nights
    curve: Ints  # its place in `nights`
    source: Ints
    band: np.ndarray  # of names
    epochs: Ints
    median: Floats  # mag
    usual_variance: Floats  # the median of its nights'
    median_err: Floats  # mag, of one exposure

    @classmethod
    def of(
        cls, sources: Sequence[int], bands: Sequence[str], curves: Sequence[Curve]
    ) -> "Segments":
        """`sources` numbers the source of each curve."""
        epochs = Ragged([len(curve.time) for curve in curves])
        time, mag, mag_err = map(np.concatenate, zip(*(c.arrays for c in curves), strict=True))
        nights = Nights.of(epochs, time, mag, mag_err)
        return cls(
            nights,
            np.arange(len(curves)),
            np.array(sources),
            np.array(bands, str),
            epochs.sizes,
            nights.each.upper_median(nights.mag),
            nights.each.upper_median(nights.variance),
            epochs.upper_median(mag_err),
        )

    def select(self, rows: np.ndarray) -> "Segments":
        return Segments(self.nights, *(column[rows] for column in self[1:]))

    @property
    def by_source(self) -> Ragged:
        """They must be in order of source."""
        counts = np.bincount(self.source)
        return Ragged(counts[counts > 0])

    @property
    def night_counts(self) -> Ints:
        return self.nights.each.sizes[self.curve]

    @property
    def information(self) -> Floats:
        """How well each can show a quasar, in 1/mag^2."""
        return self.night_counts / (self.usual_variance + _SYSTEMATIC**2)
