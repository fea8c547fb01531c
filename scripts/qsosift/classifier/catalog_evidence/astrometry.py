"""Whether parallax and proper motion are those of something that does not move.

The distributions are stated, not fitted: the labelled stars at hand are far brighter and nearer
than those that pass for quasars.
"""

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from qsosift.arrays import Floats
from qsosift.classifier.catalog_evidence.bounds import bounded

QUANTITIES = ["parallax", "pmra", "pmdec"]
_UNSTATED_ERROR = 1.0  # mas and mas/yr; Gaia's near its faint limit
_SYSTEMATIC_ERROR = 0.03  # mas and mas/yr
# A share of the sources, and the factor by which their errors are too small.
_ERROR_FACTORS = ((0.9, 1.1), (0.1, 2.0))
# A share of the stars, their parallax and its spread (mas), and the spread of each motion (mas/yr).
_STARS = ((0.35, 0.2, 0.2, 3.0), (0.45, 0.8, 0.6, 7.0), (0.17, 3.0, 2.0, 20.0), (0.03, 10, 15, 100))
_WRONG_MATCHES = 0.005  # of the quasars
_MOTIONLESS = 0.1  # of the others: galaxies, and the most distant stars


def astrometry_log_odds(catalog: pd.DataFrame) -> Floats:
    """From `QUANTITIES` (mas, mas/yr) and their `_err`; NaN for a row without a solution."""
    values = catalog.reindex(columns=QUANTITIES).to_numpy(float)
    errors = catalog.reindex(columns=[f"{name}_err" for name in QUANTITIES]).to_numpy(float)
    # Catalogues write zeros where they have no solution.
    is_unsolved = (errors <= 0).any(axis=1) | (np.nan_to_num(values) == 0).all(axis=1)
    is_known = np.isfinite(values) & ((errors > 0) | (np.isnan(errors) & ~is_unsolved[:, None]))
    values, errors = np.where(is_known, values, 0), np.where(errors > 0, errors, _UNSTATED_ERROR)

    def log_likelihood(populations: tuple[tuple[float, ...], ...]) -> Floats:
        terms = []
        for share, parallax, spread, motion in populations:
            for weight, factor in _ERROR_FACTORS:
                intrinsic = np.square([spread, motion, motion]) + _SYSTEMATIC_ERROR**2
                variance = (factor * errors) ** 2 + intrinsic
                each = (values - [parallax, 0, 0]) ** 2 / variance + np.log(variance)
                terms.append(np.log(share * weight) - 0.5 * (each * is_known).sum(axis=1))
        return logsumexp(terms, axis=0)

    ratio = log_likelihood(((1, 0, 0, 0),)) - log_likelihood(_STARS)
    return np.where(is_known.any(axis=1), bounded(ratio, _WRONG_MATCHES, _MOTIONLESS), np.nan)
