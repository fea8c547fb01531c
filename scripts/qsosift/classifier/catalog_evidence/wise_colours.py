"""W1 - W2 and W2 - W3 (Vega), with their errors and limits."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Floats
from qsosift.io.catalog_evidence import AB_MINUS_VEGA, BANDS

_ERROR_FLOOR = 0.02  # mag
_FIVE_SIGMA = np.array([17.6, 16.4, 11.5])  # mag; AllWISE's depth, for magnitudes without errors
_LARGEST_ASSUMED_ERROR = 0.5  # mag
_LIMIT_ERROR = 0.3  # mag; a limit is itself uncertain
_UNDETECTED_W3 = 11.8  # mag; most fainter AllWISE values are limits


@dataclass(frozen=True)
class Colours:
    """Each source's two colours (mag; NaN if unknown), and the variances of its three bands."""

    w1_w2: Floats
    w2_w3: Floats
    variances: Floats
    w1_w2_limit: Floats  # 1 if the true colour is bluer, -1 if it is redder, 0 if it is measured
    w2_w3_limit: Flags  # the true colour is bluer

    @classmethod
    def of(cls, catalog: pd.DataFrame) -> Self:
        """From `BANDS`, and whichever of their `_err` and `_limit` columns there are."""
        mags, errors, flags = (
            catalog.reindex(columns=[band + ending for band in BANDS]).to_numpy(float)
            for ending in ("", "_err", "_limit")
        )
        has_error, is_limit = errors > 0, flags > 0
        is_limit[:, 2] |= ~has_error[:, 2] & (mags[:, 2] > _UNDETECTED_W3)
        assumed = np.minimum(0.2 * 10 ** (0.4 * (mags - _FIVE_SIGMA)), _LARGEST_ASSUMED_ERROR)
        errors = np.where(is_limit, _LIMIT_ERROR, np.where(has_error, errors, assumed))
        w1_w2 = np.where(is_limit[:, :2].all(axis=1), np.nan, mags[:, 0] - mags[:, 1])
        return cls(
            w1_w2,
            np.where(is_limit[:, :2].any(axis=1), np.nan, mags[:, 1] - mags[:, 2]),
            np.nan_to_num(errors) ** 2 + _ERROR_FLOOR**2,
            is_limit[:, 1].astype(float) - is_limit[:, 0],
            is_limit[:, 2],
        )

    @property
    def is_known(self) -> Flags:
        return np.isfinite(self.w1_w2) | np.isfinite(self.w2_w3)

    @property
    def limited_bands(self) -> list[str]:
        """Those of each source that count as limits, such as "w3"."""
        in_w3 = self.w2_w3_limit & np.isfinite(self.w2_w3)
        flags = np.column_stack([self.w1_w2_limit < 0, self.w1_w2_limit > 0, in_w3])
        return [" ".join(compress(BANDS, row)) for row in flags.tolist()]

    def from_ab(self) -> Self:
        """The colours in Vega, if these were on the AB system."""
        first, second = np.diff(list(AB_MINUS_VEGA.values()))
        return replace(self, w1_w2=self.w1_w2 + first, w2_w3=self.w2_w3 + second)
