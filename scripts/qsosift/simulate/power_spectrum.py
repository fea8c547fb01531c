"""Power spectra, and Gaussian signals that have them. Spectra are one-sided, in mag^2 day."""

from collections.abc import Callable

import numpy as np

from qsosift.arrays import Floats

Spectrum = Callable[[Floats], Floats]  # of frequency, in 1/day
_SINUSOIDS = 256


def car1_spectrum(frequency: Floats, tau: Floats | float, sigma2: Floats | float) -> Floats:
    """With `tau` in days and `sigma2` in mag^2/day."""
    return 2 * sigma2 * tau**2 / (1 + (2 * np.pi * frequency * tau) ** 2)


def variance_between(spectrum: Spectrum, shortest: float, longest: float) -> float:
    """What the periods in this range (days) contribute, in mag^2."""
    frequency = np.geomspace(1 / longest, 1 / shortest, 1000)
    return float(np.trapezoid(spectrum(frequency), frequency))


def spectrum_signal(
    time: Floats, spectrum: Spectrum, band: tuple[float, float], rng: np.random.Generator
) -> Floats:
    """A draw (mag) with this spectrum between the two frequencies of `band`, and none outside.

    It is a sum of sinusoids, each at a random frequency within its own slice of the band, so its
    covariance over draws is exact.
    """
    low, high = band
    step = np.log(high / low) / _SINUSOIDS
    frequency = low * np.exp(step * (np.arange(_SINUSOIDS) + rng.random(_SINUSOIDS)))
    amplitude = rng.rayleigh(np.sqrt(spectrum(frequency) * frequency * step))
    phase = np.outer(time - time[0], 2 * np.pi * frequency) + rng.uniform(0, 2 * np.pi, _SINUSOIDS)
    # Single precision is ten times faster, and good to a thousandth of a cycle over a century.
    return np.einsum("ij,j", np.cos(phase.astype(np.float32)), amplitude)
