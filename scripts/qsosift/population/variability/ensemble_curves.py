"""A sample's mean structure function and wavelet variance, by octave in the rest frame."""

from collections.abc import Sequence

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import MIN_EPOCHS, Curve
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.estimators.wavelet import measure_wavelet_variance

_EDGES = 2.0 ** np.arange(-1, 16)  # days
_LEAST_COVERAGE = 0.2  # of the quasars, for an octave to be shown


def structure_function(curves: Sequence[Curve], tau: Floats, sigma2: Floats) -> dict[str, Floats]:
    """The mean squared difference (mag^2) less the noise, with each quasar weighted alike.

    `tau` and `sigma2` are [draw, quasar], from the law. Their mean curve is `car1`.
    """
    sums = [pair_sums(curve, _EDGES) for curve in curves]
    pairs = np.array([np.where(each.pairs, each.pairs, np.nan) for each in sums])
    lag = np.array([each.lag for each in sums]) / pairs
    excess = np.array([each.excess for each in sums]) / pairs
    model = sum(
        -(t * s)[:, None] * np.expm1(-lag / t[:, None]) for t, s in zip(tau, sigma2, strict=True)
    )
    count = len(tau) or np.nan
    return _means("lag", lag, "squared_difference", excess, car1=model / count + 0 * lag)


def wavelet_variance(curves: Sequence[Curve]) -> dict[str, Floats]:
    """The Slepian wavelet variance (mag^2/day) of the nightly means, and that of their noise."""
    scale, variance, noise = np.full((3, len(curves), len(_EDGES) + 1), np.nan)
    for row, curve in enumerate(curves):
        if len(curve) >= MIN_EPOCHS:
            found = measure_wavelet_variance(curve)
            cells = row, np.searchsorted(_EDGES, found.tau)
            scale[cells], variance[cells] = found.tau, found.variance
            noise[cells] = found.noise_variance
    return _means("scale", scale, "variance", variance, noise_variance=noise)


def _means(x_name: str, x: Floats, name: str, y: Floats, **more: Floats) -> dict[str, Floats]:
    """Of arrays [quasar, octave], which are NaN where a quasar lacks the octave."""
    has = np.isfinite(x)
    shown = has.sum(axis=0) >= max(2, _LEAST_COVERAGE * len(x))
    count = has.sum(axis=0)[shown]
    columns = {x_name: x, name: y, **more}
    means = {key: np.where(has, v, 0).sum(axis=0)[shown] / count for key, v in columns.items()}
    error = np.nanstd(y[:, shown], axis=0) / np.sqrt(count - 1)
    return means | {f"{name}_err": error, "quasars": count}
