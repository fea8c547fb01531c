"""Whether rows that are taken for one curve behave like several."""

from functools import cached_property

import numpy as np
import pandas as pd

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import MAX_ABS_MAG
from qsosift.io.grouping import Rows

_FEWEST_ROWS = 5  # of a group that could be a curve
_LEAST_COVERED = 0.8  # of the rows, by such groups
_LEAST_OVERLAP = 1.2  # the groups' spans, over their curve's
_LEAST_OFFSET = 0.1  # mag, rms
_LEAST_EXPLAINED = 0.8  # of a curve's variance
_LEAST_ROUGHENING = 3.0


class Groups:
    """The groups into which a label for each row cuts the curves."""

    def __init__(self, rows: Rows, label: Ints) -> None:
        time, mag = rows.values[:, 0], rows.values[:, 1]
        valid = np.flatnonzero(np.isfinite(time) & (np.abs(mag) < MAX_ABS_MAG))
        curve = (rows.owner * len(rows.bands) + rows.band)[valid]
        group = pd.factorize(curve * (label.max() + 1) + label[valid])[0]
        sizes = np.bincount(group)[group]
        is_large = sizes >= _FEWEST_ROWS
        keep = is_large & (sizes < np.bincount(curve, is_large)[curve])
        keep &= is_large.sum() >= _LEAST_COVERED * len(valid)
        self._curve, self._group = curve[keep], group[keep]
        self._time, self._mag = time[valid[keep]], mag[valid[keep]]

    @cached_property
    def overlap(self) -> bool:
        """Whether the groups overlap in time."""
        return self._spans(self._group) > _LEAST_OVERLAP * self._spans(self._curve)

    @cached_property
    def offset(self) -> float:
        """The rms of the groups' mean magnitudes, if far above their own scatter; else 0."""
        if not self.overlap:
            return 0.0
        of_curve = self._means(self._curve)
        between = np.mean((self._means(self._group) - of_curve) ** 2)
        least = max(_LEAST_EXPLAINED * np.mean((self._mag - of_curve) ** 2), _LEAST_OFFSET**2)
        return float(np.sqrt(between)) if between > least else 0.0

    @property
    def vary_apart(self) -> bool:
        """Whether merging the groups enlarges the steps between epochs, as for separate curves."""
        return self.overlap and self._steps(self._curve) > _LEAST_ROUGHENING * self._steps(
            self._group
        )

    def _spans(self, part: Ints) -> float:
        size = part.max(initial=0) + 1
        first, last = np.full(size, np.inf), np.full(size, -np.inf)
        np.minimum.at(first, part, self._time)
        np.maximum.at(last, part, self._time)
        with np.errstate(over="ignore"):
            return float((last - first).clip(0).sum())

    def _means(self, part: Ints) -> Floats:
        return np.bincount(part, self._mag)[part] / np.bincount(part)[part]

    def _steps(self, part: Ints) -> float:
        """The mean square change from one epoch to the next."""
        order = np.lexsort((self._time, part))
        return float(np.mean(np.diff(self._mag[order])[np.diff(part[order]) == 0] ** 2))
