"""The Kalman filter of a CAR(1) process with white noise, which every CAR(1) kernel shares.

A constant is filtered beside the magnitudes, so that the unknown mean can be integrated out.
`variance` is the process's long-term variance, `noise` a measurement's variance, and `decay` is
exp(-gap/tau) for the gap to the next epoch. The steps take floats or `Lanes`.
"""

import math
from typing import Any, NamedTuple

from qsosift.arrays import Floats
from qsosift.kernels.jit import helper, routine
from qsosift.kernels.lane_math import log
from qsosift.kernels.lanes import WIDTH, Lanes, splat, zeros


class State(NamedTuple):
    """With C the covariance of the epochs so far, m their magnitudes and 1 the constant."""

    mag: Any  # the forecast of the next magnitude
    one: Any  # the same of the constant
    mag_mag: Any  # m' C^-1 m
    mag_one: Any  # m' C^-1 1
    one_one: Any  # 1' C^-1 1


@helper
def initial_state(zero: Any) -> State:
    return State(zero, zero, zero, zero, zero)


@helper
def next_state(state: State, mag: float, precision: Any, gain: Any, decay: Any) -> State:
    """Take in one magnitude. `precision` is the inverse variance of its innovation."""
    mag_innovation, one_innovation = mag - state.mag, 1.0 - state.one
    return State(
        decay * (state.mag + gain * mag_innovation),
        decay * (state.one + gain * one_innovation),
        state.mag_mag + mag_innovation * precision * mag_innovation,
        state.mag_one + one_innovation * precision * mag_innovation,
        state.one_one + one_innovation * precision * one_innovation,
    )


@helper
def variance_step(forecast_variance: Any, noise: float, decay: Any, variance: Any) -> Any:
    """An epoch's precision and gain, and the variance of the next epoch's forecast."""
    precision = 1.0 / (forecast_variance + noise)
    gain = forecast_variance * precision
    return precision, gain, variance + decay * decay * (gain * noise - variance)


@helper
def chi_squared(state: State) -> Any:
    """About the generalised least-squares mean, which is mag_one / one_one."""
    return state.mag_mag - state.mag_one * state.mag_one / state.one_one


@routine
def decays(time: Floats, tau: float) -> Floats:
    """exp(-gap/tau) from each epoch to the next, and 0 after the last."""
    decay = zeros(len(time))
    for i in range(len(time) - 1):
        decay[i] = math.exp((time[i] - time[i + 1]) / tau)
    return decay


@routine
def filter_curve(
    mag: Floats, mag_err: Floats, decay: Floats, variance: float
) -> tuple[State, Floats, Floats]:
    """The last state, and each epoch's precision and gain."""
    precisions, gains = zeros(len(mag)), zeros(len(mag))
    state, forecast_variance = initial_state(0.0), variance
    for i in range(len(mag)):
        precision, gain, forecast_variance = variance_step(
            forecast_variance, mag_err[i] ** 2, decay[i], variance
        )
        state = next_state(state, mag[i] - mag[0], precision, gain, decay[i])
        precisions[i], gains[i] = precision, gain
    return state, precisions, gains


@routine
def likelihood_terms(
    mag: Floats, weight: Floats, decay: Any, variance: Lanes
) -> tuple[State, Lanes]:
    """The last state and ln(det C / det noise), for eight models at once. `weight` is 1/noise.

    This is `variance_step` with the forecast's variance carried as a fraction, so that no epoch
    waits for the last one's division. benchmarks/specialised_kernels.py times the two.
    `decay` holds floats, or `Lanes` where the models differ in tau.
    """
    state, numerator, log_determinant = initial_state(splat(0.0)), variance, splat(0.0)
    for first in range(0, len(mag), WIDTH):  # rescale every few epochs, well before overflow
        denominator = inverse = splat(1.0)
        for i in range(first, min(first + WIDTH, len(mag))):
            signal, noise = numerator * weight[i], denominator * weight[i]
            denominator += signal
            inverse, kept = 1.0 / denominator, decay[i] * decay[i]
            state = next_state(state, mag[i], noise * inverse, signal * inverse, decay[i])
            numerator = kept * numerator + variance * (1 - kept) * denominator
        numerator *= inverse
        log_determinant += log(denominator)
    return state, log_determinant
