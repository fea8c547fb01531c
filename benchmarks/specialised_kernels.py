"""Each specialised kernel against the shared code that could replace it, in CPU time.

It fails if the two disagree. A specialisation that is not clearly faster should be deleted.
"""

import numpy as np

from benchmarks.curves import hardware, typical_curves
from benchmarks.speed import Work, timed
from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.nights import NIGHT_GAP, average_nights
from qsosift.kernels import nightly
from qsosift.kernels.jit import kernel
from qsosift.kernels.kalman_filter import (
    chi_squared,
    decays,
    initial_state,
    likelihood_terms,
    next_state,
    variance_step,
)
from qsosift.kernels.lane_math import log
from qsosift.kernels.lanes import WIDTH, splat, total

LONGEST_NIGHT = 0.6  # days
EVALUATIONS = 50  # of the likelihood in one call, about as many as in a fit


@kernel
def _fractional_likelihoods(time: Floats, mag: Floats, noise: Floats) -> float:
    decay, weight, summed = decays(time, 300.0), 1 / noise, 0.0
    for k in range(EVALUATIONS):
        state, log_determinant = likelihood_terms(mag, weight, decay, splat(0.001 * (k + 1)))
        summed += total(chi_squared(state) + log_determinant)
    return summed


@kernel
def _plain_likelihoods(time: Floats, mag: Floats, noise: Floats) -> float:
    decay, summed = decays(time, 300.0), 0.0
    for k in range(EVALUATIONS):
        forecast_variance = variance = splat(0.001 * (k + 1))
        state, product, log_determinant = initial_state(splat(0.0)), splat(1.0), splat(0.0)
        for i in range(len(mag)):
            precision, gain, forecast_variance = variance_step(
                forecast_variance, noise[i], decay[i], variance
            )
            state = next_state(state, mag[i], precision, gain, decay[i])
            product *= precision * noise[i]
            if i % WIDTH == WIDTH - 1:
                log_determinant, product = log_determinant - log(product), splat(1.0)
        summed += total(chi_squared(state) + log_determinant - log(product))
    return summed


def _centred(curve: Curve) -> tuple[Floats, Floats, Floats]:
    return curve.time, curve.mag - curve.mag[0], curve.mag_err**2


def _compiled_nightly_means(curve: Curve) -> Floats:
    offsets = np.array([0, len(curve)])
    (size,), nights, _ = nightly.weighted_nights(offsets, *curve.arrays, NIGHT_GAP, LONGEST_NIGHT)
    return nights[1, :size]


PAIRS: dict[str, tuple[Work, Work]] = {
    "nightly.weighted_nights, against curves.nights": (
        _compiled_nightly_means,
        lambda curve: average_nights(curve, weighted=True, longest=LONGEST_NIGHT).mag,
    ),
    "likelihood_terms, against variance_step": (
        lambda curve: _fractional_likelihoods(*_centred(curve)),
        lambda curve: _plain_likelihoods(*_centred(curve)),
    ),
}


def main() -> None:
    curves, origin = typical_curves(100)
    print(f"{len(curves)} {origin}; {hardware()}\n")
    print("| Kernel | Specialised (µs) | Shared (µs) | Ratio |\n|---|---|---|---|")
    for name, pair in PAIRS.items():
        for curve in curves:
            np.testing.assert_allclose(pair[0](curve), pair[1](curve), 1e-7, 1e-9, err_msg=name)
        sides = timed(*((work, 3 * curves) for work in pair))
        specialised, shared = (1e6 * seconds for seconds, _ in sides)
        print(f"| {name} | {specialised:.1f} | {shared:.1f} | {shared / specialised:.2f} |")


if __name__ == "__main__":
    main()
