"""Exact draws of a CAR(1) process at given times."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve
from qsosift.curves.times import as_days, as_mjd, has_mjd
from qsosift.errors import InputError
from qsosift.kernels.jit import kernel


def simulate_car1(
    time: ArrayLike,
    tau: float,
    sigma2: float,
    seed: int | np.random.Generator | None = None,
    *,
    mean: float = 0.0,
) -> Floats:
    """An exact, stationary draw of a damped random walk, at a cost linear in the epochs.

    Parameters
    ----------
    time : array_like
        Days, in any order; or dates, an astropy Time, or a quantity with a unit of time.
    tau : float
        The damping timescale (days, in the frame of `time`).
    sigma2 : float
        The driving variance (mag^2/day). The long-term variance is tau sigma2 / 2.
    seed : int or numpy.random.Generator, optional
        Makes the draw repeatable.
    mean : float, default 0
        The long-term mean (mag).

    Returns
    -------
    numpy.ndarray
        The magnitude at each time, in the order given, without measurement noise.

    Raises
    ------
    InputError
        If a time is missing, `tau` is not positive, or `sigma2` is negative.
    """
    days, tau = as_days(time), float(as_days(tau))
    if hasattr(sigma2, "unit"):
        sigma2 = sigma2.to_value("mag2 / d")  # type: ignore[attr-defined]
    if days.ndim != 1 or not np.isfinite(days).all():
        raise InputError("time must have one dimension, and no missing values")
    if not (0 < tau < np.inf and 0 <= sigma2 < np.inf):
        raise InputError(f"tau must be positive and sigma2 not negative, not {tau} and {sigma2}")
    days = as_mjd(days) if has_mjd(days) else days
    order, mag = np.argsort(days, kind="stable"), np.empty(len(days))
    mag[order] = mean + car1_signal(days[order], tau, sigma2, np.random.default_rng(seed))
    return mag


def car1_signal(time: Floats, tau: float, sigma2: float, rng: np.random.Generator) -> Floats:
    """A stationary, zero-mean draw (mag) at ascending times; tau in days, sigma2 in mag^2/day."""
    decay = np.exp(-np.diff(time, prepend=-np.inf) / tau)
    kicks = np.sqrt(tau * sigma2 / 2 * (1 - decay**2)) * rng.standard_normal(len(time))
    return _accumulate(decay, kicks)


def car1_mock(
    curve: Curve, tau: float, sigma2: float, rng: np.random.Generator, noise_scale: float = 1.0
) -> Curve:
    """The curve with its magnitudes replaced by a draw about their median, plus noise.

    The noise is `noise_scale` times the quoted errors, which the mock goes on quoting.
    """
    signal = car1_signal(curve.time, tau, sigma2, rng)
    noise = noise_scale * curve.mag_err * rng.standard_normal(len(curve))
    return replace(curve, mag=np.median(curve.mag) + signal + noise)


@kernel
def _accumulate(decay: Floats, kicks: Floats) -> Floats:
    signal = kicks.copy()
    for i in range(1, len(signal)):
        signal[i] += decay[i] * signal[i - 1]
    return signal
