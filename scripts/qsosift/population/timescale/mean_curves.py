"""A sample's wavelet variance beside its measured noise, as curves against scale."""

from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats

_RESAMPLES = 200
_LEAST_COVERAGE = 0.2  # of the quasars, for an octave to be shown


def mean_curves(
    scales: pd.DataFrame, quasars: pd.DataFrame, rng: np.random.Generator
) -> dict[str, Any]:
    """Weighted means by octave, in days and mag^2/day, with a 68% band on what remains.

    `quasars` has `weight`, `factor2`, `nightly_error` and `stretch` (1 + z), by id. Negative values
    are kept and no logarithm is taken, since otherwise the remainder would be biased upward.
    """
    rows = scales[(scales["cleaning"] == "spikes") & scales["id"].isin(quasars.index)]
    owner = quasars.index.get_indexer(rows["id"])
    own = quasars.iloc[owner].set_axis(rows.index)
    exposure, nightly = own["factor2"] * rows["quoted"], own["nightly_error"] * rows["nightly"]
    variances = {
        "observed": rows["variance"],
        "within_nights": exposure,
        "noise": exposure + nightly,
        "remains": rows["variance"] - exposure - nightly,
        "car1": rows["car1"],
    }
    log_tau, weight = np.log2(rows["tau"] / own["stretch"]).to_numpy(), own["weight"].to_numpy()
    _, bins, count = np.unique(np.floor(log_tau), return_inverse=True, return_counts=True)
    shown = count >= max(5, _LEAST_COVERAGE * len(quasars))

    def means(values: Floats, copies: Floats | float = 1.0) -> Floats:
        total = np.bincount(bins, weight * copies)
        return (np.bincount(bins, weight * copies * values) / np.where(total, total, np.nan))[shown]

    stretched = {name: (values * own["stretch"]).to_numpy() for name, values in variances.items()}
    size = len(quasars)
    copies = rng.multinomial(size, np.full(size, 1 / size), _RESAMPLES)
    resampled = [means(stretched["remains"], each[owner]) for each in copies]
    low, high = np.nanpercentile(resampled, [15.87, 84.13], axis=0)
    curves = {name: means(values) for name, values in stretched.items()}
    return {"days": 2 ** means(log_tau), **curves, "remains_low": low, "remains_high": high}
