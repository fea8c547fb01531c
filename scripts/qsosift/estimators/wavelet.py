"""Slepian wavelet variance of an irregularly sampled light curve (section 2.3, appendix)."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve, admit
from qsosift.errors import InputError
from qsosift.estimators.tapers import mean_and_error
from qsosift.kernels.slepian import filter_windows
from qsosift.settings.docstrings import with_shared_docs

MIN_WINDOWS = 8


@dataclass(frozen=True)
class WaveletVariance:
    """The wavelet variance, with one entry for each scale.

    Attributes
    ----------
    level : numpy.ndarray
        log2 of the number of epochs in a window.
    tau : numpy.ndarray
        The scale (days, observed frame).
    variance : numpy.ndarray
        In mag^2/day: white noise of variance s^2 gives s^2 / (2 tau).
    variance_err : numpy.ndarray
        Its standard error (mag^2/day).
    noise_variance : numpy.ndarray
        What the quoted errors alone contribute (mag^2/day). It is not subtracted.
    windows : numpy.ndarray
        The number of windows averaged.
    """

    level: Floats
    tau: Floats
    variance: Floats
    variance_err: Floats
    noise_variance: Floats
    windows: Ints


@with_shared_docs
def slepian_variance(
    time: ArrayLike, mag: ArrayLike, mag_err: ArrayLike, *, scales_per_octave: int = 1
) -> WaveletVariance:
    """The Slepian wavelet variance of an irregularly sampled light curve.

    Parameters
    ----------
    {curve}
    scales_per_octave : int, default 1
        From 1 to 64. Above 1, scales between the paper's octaves are added. Each still covers a
        band one octave wide, so neighbours overlap and are correlated.

    Returns
    -------
    WaveletVariance
        With arrays of the scale `tau` (days), and of `variance`, `variance_err` and
        `noise_variance` (mag^2/day).

    {curve_errors}
    """
    return measure_wavelet_variance(admit(time, mag, mag_err), scales_per_octave)


def measure_wavelet_variance(curve: Curve, scales_per_octave: int = 1) -> WaveletVariance:
    """`slepian_variance` of a curve that has passed the gate."""
    sizes = window_sizes(len(curve), scales_per_octave)
    spacing = curve.span / (len(curve) - 1)
    moments = np.empty((3, len(sizes)))
    for column, size in enumerate(sizes.tolist()):
        power, noise = filter_windows(*curve.arrays, size, 1 / (size * spacing))
        moments[:, column] = *mean_and_error(power), noise.sum() / len(noise)
    variance, variance_err, noise_variance = moments / (sizes * spacing)
    return WaveletVariance(
        level=np.log2(sizes),
        tau=sizes.astype(float) * (spacing / 2),
        variance=variance,
        variance_err=variance_err,
        noise_variance=noise_variance,
        windows=len(curve) - sizes + 1,
    )


def window_sizes(epochs: int, scales_per_octave: int = 1) -> Ints:
    """Points per window at each scale that leaves MIN_WINDOWS windows."""
    if not isinstance(scales_per_octave, Integral) or not 1 <= scales_per_octave <= 64:
        raise InputError(
            f"scales_per_octave must be a whole number from 1 to 64, not {scales_per_octave!r}"
        )
    steps = range(scales_per_octave, scales_per_octave * epochs.bit_length())
    sizes = {round(2 ** (step / scales_per_octave)) for step in steps}
    return np.array(sorted(size for size in sizes if epochs - size + 1 >= MIN_WINDOWS))
