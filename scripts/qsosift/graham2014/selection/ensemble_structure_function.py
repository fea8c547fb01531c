"""Butler & Bloom's coefficients, fitted to a survey's ensemble structure function."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from qsosift.arrays import Floats
from qsosift.classifier.folds import MIN_PER_CLASS
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.estimators.butler_bloom import PIVOT_MAG, apparent_mag
from qsosift.graham2014.selection.cross_validation import jackknife_error

LAG_EDGES = np.geomspace(1, 1e4, 17)  # days
_MAG_BIN = 0.5
_MIN_OBJECTS = 3  # in a bin of magnitude and lag
_START = (-4.0, 0.0, 2.7, 0.0)
_BOUNDS = ((-9, -1, 0, -1), (0, 1, 5, 1))


def fit_coefficients(cleaned: Iterable[RawCurve], fold_of: Mapping[str, int]) -> dict[str, Any]:
    """The coefficients of all the quasars in `fold_of`, their errors, and those without each fold.

    Empty if they are too few. A coefficient is `constrained` if no fit leaves it on a bound.
    """
    quasars = sorted(
        (raw.id, *_own_structure_function(Curve(raw.time, raw.mag, raw.mag_err)))
        for raw in cleaned
        if raw.id in fold_of and not raw.problem
    )
    if len(quasars) < MIN_PER_CLASS:
        return {}
    ids, mag, lag, excess = map(np.array, zip(*quasars, strict=True))
    fold = np.array([fold_of[name] for name in ids])
    whole = _fit(mag, lag, excess)
    without = {int(k): _fit(mag[fold != k], lag[fold != k], excess[fold != k]) for k in set(fold)}
    refits = [refit for _, refit in sorted(without.items()) if refit]
    if whole is None or len(refits) < len(without):
        return {}
    room = np.abs(np.array([whole, *refits])[:, None] - _BOUNDS).min(axis=(0, 1))
    return {
        "coefficients": whole,
        "error": jackknife_error(refits).tolist(),
        "constrained": (room > 1e-3).tolist(),
        "without_fold": without,
    }


def _own_structure_function(curve: Curve) -> tuple[float, Floats, Floats]:
    """The median magnitude, and each lag bin's mean lag and noise-corrected squared difference."""
    sums = pair_sums(curve, LAG_EDGES)
    pairs = np.where(sums.pairs > 0, sums.pairs, np.nan)
    return apparent_mag(curve), sums.lag / pairs, sums.excess / pairs


def _fit(mag: Floats, lag: Floats, excess: Floats) -> list[float] | None:
    """Least squares in log SF^2. Each quasar counts once in a bin, however many pairs it has."""
    cells = []
    mag_bin = np.floor(mag / _MAG_BIN)
    for value in np.unique(mag_bin):
        for column in range(lag.shape[1]):
            rows = (mag_bin == value) & np.isfinite(lag[:, column])
            if rows.sum() >= _MIN_OBJECTS and (squared := excess[rows, column].mean()) > 0:
                cells.append((mag[rows].mean(), lag[rows, column].mean(), squared, rows.sum()))
    if len(cells) < 2 * len(_START):
        return None
    cell_mag, cell_lag, cell_squared, objects = np.transpose(cells)

    def residuals(a: Floats) -> Floats:
        sigma2 = 10 ** (a[0] + a[1] * (cell_mag - PIVOT_MAG))
        tau = 10 ** (a[2] + a[3] * (cell_mag - PIVOT_MAG))
        model = -sigma2 * tau * np.expm1(-cell_lag / tau)
        # The last two terms hold the slopes at zero if the quasars fill one magnitude bin only.
        return np.append(np.sqrt(objects) * np.log(model / cell_squared), a[[1, 3]])

    return least_squares(residuals, _START, bounds=_BOUNDS).x.tolist()
