"""A sample's mean structure function and wavelet variance, by octave in the rest frame."""

from collections.abc import Sequence

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.gate import MIN_EPOCHS, Curve
from qsosift.estimators.binned_structure_function import pair_sums
from qsosift.estimators.wavelet import measure_wavelet_variance

_EDGES: Floats = 2.0 ** np.arange(-1, 16, dtype=np.float64)  # days
_LEAST_COVERAGE = 0.2  # of the quasars, for an octave to be shown
_POOR = 3.0  # a night's error over its curve's median
_TYPICAL_NOISE = 0.03**2  # mag^2


def structure_function(curves: Sequence[Curve], tau: Floats, sigma2: Floats) -> dict[str, Floats]:
    """The mean squared difference (mag^2) less the noise, against the lag in days.

    `tau` and `sigma2` are [draw, quasar], from the law. Their mean curve is `car1`.
    """
    curves = [*map(_without_poor_nights, curves)]
    sums = [pair_sums(curve, _EDGES) for curve in curves]
    pairs = np.array([np.where(each.pairs, each.pairs, np.nan) for each in sums])
    lag = np.array([each.lag for each in sums]) / pairs
    excess = np.array([each.excess for each in sums]) / pairs
    model = sum(
        -(t * s)[:, None] * np.expm1(-lag / t[:, None]) for t, s in zip(tau, sigma2, strict=True)
    )
    count = len(tau) or np.nan
    return _means(curves, "lag", lag, "squared_difference", excess, car1=model / count + 0 * lag)


def wavelet_variance(curves: Sequence[Curve]) -> dict[str, Floats]:
    """The Slepian wavelet variance (mag^2/day) of the nightly means, and that of their noise."""
    curves = [*map(_without_poor_nights, curves)]
    scale, variance, noise = np.full((3, len(curves), len(_EDGES) + 1), np.nan)
    for row, curve in enumerate(curves):
        if len(curve) >= MIN_EPOCHS:
            found = measure_wavelet_variance(curve)
            cells = row, np.searchsorted(_EDGES, found.tau)
            scale[cells], variance[cells] = found.tau, found.variance
            noise[cells] = found.noise_variance
    return _means(curves, "scale", scale, "variance", variance, noise_variance=noise)


def _without_poor_nights(curve: Curve) -> Curve:
    return curve.select(curve.mag_err < _POOR * np.median(curve.mag_err))


def _means(
    curves: Sequence[Curve], x_name: str, x: Floats, name: str, y: Floats, **more: Floats
) -> dict[str, Floats]:
    """Of arrays [quasar, octave], which are NaN where a quasar lacks the octave.

    Noisy quasars weigh less, or the doubt about their noise would swamp the short scales.
    """
    has = np.isfinite(x)
    shown = has.sum(axis=0) >= max(2, _LEAST_COVERAGE * len(x))
    noise = np.array([np.mean(curve.mag_err**2) for curve in curves])
    weight = has[:, shown] / (noise[:, None] + _TYPICAL_NOISE) ** 2
    weight /= weight.sum(axis=0)
    columns = {
        key: np.where(has, v, 0)[:, shown] for key, v in {x_name: x, name: y, **more}.items()
    }
    means = {key: (weight * values).sum(axis=0) for key, values in columns.items()}
    error = np.linalg.norm(weight * (columns[name] - means[name]), axis=0)
    return means | {f"{name}_err": error, "quasars": has.sum(axis=0)[shown]}
