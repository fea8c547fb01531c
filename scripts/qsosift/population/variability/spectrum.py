"""A sample's mean power spectrum, by a quadratic estimator that gaps do not bias.

The spectrum is a fiducial CAR(1) times a factor that is linear in log(period) between knots, and
constant beyond them. A curve's covariance is then sum(p_a K_a), with a term for each knot and two
for the noise. With W the inverse of the fiducial covariance, less its projection on the mean, the
sums over objects of q_a = y'W K_a W y and F_ab = tr(W K_a W K_b) obey F p = q on average.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import fft
from scipy.linalg import lapack

from qsosift.arrays import Floats, Ints
from qsosift.curves.gate import Curve
from qsosift.kernels.population import interpolate_lags
from qsosift.simulate.power_spectrum import car1_spectrum, variance_between

# The fiducial model weights the data, and gives the spectrum's shape beyond the knots.
_TAU, _SIGMA2 = 300.0, 0.23**2 / 300  # rest-frame days and mag^2/day
_NOISE_FLOOR = 0.01**2  # mag^2; keeps an implausibly small error from taking all the weight
_KNOT_RATIO = 3.0
_ALWAYS_COVERED = (10.0, 700.0)  # days
_MOST_NIGHTS = 128  # in one matrix
_SAME_NIGHT = 0.1  # rest-frame days
QUOTED, WHITE = -2, -1  # the terms for a factor on the quoted variances, and a constant in mag^2


def fiducial_spectrum(frequency: Floats) -> Floats:
    return car1_spectrum(frequency, _TAU, _SIGMA2)


@dataclass(frozen=True)
class Basis:
    knots: Floats  # rest-frame periods in days, ascending
    longest_lag: float  # days

    @classmethod
    def covering(cls, periods: Sequence[float], baselines: Floats) -> "Basis":
        """Knots at the periods, within wide ranges, and beyond both ends to take the leakage."""
        knots = [float(periods[0])]
        for low, high in pairwise(periods):
            pieces = math.ceil(math.log(high / low, 1.2 * _KNOT_RATIO))
            knots += np.geomspace(low, high, pieces + 1)[1:].tolist()
        # Periods below the sampling mimic noise, so the knots are closer there.
        while knots[0] > min(periods[0], _ALWAYS_COVERED[0]) / 3:
            knots.insert(0, knots[0] / (2 if knots[0] <= _ALWAYS_COVERED[0] else _KNOT_RATIO))
        while knots[-1] < max(periods[-1], _ALWAYS_COVERED[1]) * 2:
            knots.append(knots[-1] * _KNOT_RATIO)
        # The data cannot tell apart periods far beyond their baseline.
        count = int(np.searchsorted(knots, np.quantile(baselines, 0.9))) + 1
        return cls(np.array(knots[: max(count, 2)]), float(baselines.max()))

    def spectrum(self, frequency: Floats, factors: Floats) -> Floats:
        """In mag^2 day, with these factors at the knots."""
        log_period = -np.log(np.maximum(frequency, 1e-30))
        return fiducial_spectrum(frequency) * np.interp(log_period, np.log(self.knots), factors)

    def variances(self, shortest: float, longest: float) -> Floats:
        """What each term adds to the variance (mag^2) between two periods."""
        knots = [
            variance_between(lambda f, unit=unit: self.spectrum(f, unit), shortest, longest)  # type: ignore[misc]
            for unit in np.eye(len(self.knots))
        ]
        return np.array([*knots, 0.0, 0.0])

    def covariances(self, first: Floats, second: Floats) -> Floats:
        """[knot, i, j]: K between two sets of times, in mag^2."""
        return interpolate_lags(first / self._step, second / self._step, self._table)

    @property
    def _step(self) -> float:
        return float(self.knots[0] / 20)

    @cached_property
    def _table(self) -> Floats:
        """[lag, knot]: the cosine transforms of the knots' spectra."""
        size = fft.next_fast_len(
            int(2 * max(self.longest_lag, 5 * _TAU, self.knots[-1]) / self._step)
        )
        spacing, rows = 1 / (2 * size * self._step), int(self.longest_lag / self._step) + 2
        frequency = spacing * np.arange(size + 1)
        table = np.empty((rows, len(self.knots)))
        for k, unit in enumerate(np.eye(len(self.knots))[1:], start=1):
            table[:, k] = fft.dct(self.spectrum(frequency, unit), type=1)[:rows] * spacing / 2
        # The first knot's spectrum has no highest frequency, but the sum of all is known.
        whole = _TAU * _SIGMA2 / 2 * np.exp(-self._step * np.arange(rows) / _TAU)
        table[:, 0] = whole - table[:, 1:].sum(axis=1)
        return table


def quadratic_terms(basis: Basis, one: Curve, other: Curve | None = None) -> Floats:
    """[term, term + 1]: one object's F, with its q as the last column.

    With `other`, a second band, they are those of the cross-spectrum. There QUOTED is zero, and
    WHITE is an error that the bands share within a night.
    """
    size = len(basis.knots) + 2
    terms = np.zeros((size, size + 1))
    for here, there in _subsets(one.time, (other or one).time):
        time, noise = one.time[here], one.mag_err[here] ** 2
        own = basis.covariances(time, time)
        weight = _weight_matrix(own.sum(axis=0), noise)
        left = weight @ one.mag[here]
        if other is None:
            kernels = np.concatenate([own, [np.diag(noise), np.eye(len(time))]])
            product = np.concatenate([weight @ own, [weight * noise, weight]])
            mirrored, right = product.transpose(0, 2, 1), left
        else:
            second = other.time[there]
            covariance = basis.covariances(second, second).sum(axis=0)
            other_weight = _weight_matrix(covariance, other.mag_err[there] ** 2)
            shared = np.abs(time[:, None] - second) < _SAME_NIGHT
            kernels = np.concatenate([basis.covariances(time, second), [0 * shared, shared]])
            product, mirrored = weight @ kernels, kernels @ other_weight
            right = other_weight @ other.mag[there]
        terms[:, :-1] += product.reshape(size, -1) @ mirrored.reshape(size, -1).T
        terms[:, -1] += kernels @ right @ left
    return terms


def _weight_matrix(signal: Floats, noise: Floats) -> Floats:
    factor, _ = lapack.dpotrf(signal + np.diag(noise + _NOISE_FLOOR), lower=True)
    root, _ = lapack.dtrtri(factor, lower=True)
    inverse = root.T @ root
    sums = inverse.sum(axis=0)
    return inverse - np.outer(sums, sums / sums.sum())


def _subsets(first: Floats, second: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Nights of two curves: a selection from the whole, and the blocks of a long one.

    Any subset obeys F p = q, so this costs some precision but no bias, and keeps the work linear
    in the nights.
    """
    longer = max(first, second, key=len)
    blocks = math.ceil(len(longer) / _MOST_NIGHTS)
    cuts = longer[np.arange(1, blocks) * len(longer) // blocks] - _SAME_NIGHT
    inner = pairwise([-math.inf, *cuts, math.inf]) if blocks > 1 else ()
    for ends in [(-math.inf, math.inf), *inner]:
        here, there = (_thinned(*np.searchsorted(time, ends)) for time in (first, second))
        if min(len(here), len(there)) > 1:
            yield here, there


def _thinned(start: int, stop: int) -> Ints:
    count = min(stop - start, _MOST_NIGHTS)
    return start + np.arange(count) * (stop - start - 1) // max(count - 1, 1)


@dataclass(frozen=True)
class SpectrumFit:
    factors: Floats  # p, with zero for a term that was left out
    shifts: Floats  # [object, term]: how much each object moves them
    responses: Floats  # [object, term, term]: p is the sum of these times each object's own

    def combination(self, weights: Floats) -> tuple[float, float]:
        """A weighted sum of the factors, and its jackknife error."""
        return float(weights @ self.factors), float(np.linalg.norm(self.shifts @ weights))


def solve_spectrum(terms: Floats, without: Sequence[int] = ()) -> SpectrumFit:
    """From every object's `quadratic_terms`. The terms `without` are held at zero."""
    fisher, quadratic = terms[:, :, :-1], terms[:, :, -1]
    total = fisher.sum(axis=0)
    is_used = np.diag(total) > 0
    is_used[list(without)] = False
    scale = is_used / np.sqrt(np.where(is_used, np.diag(total), 1))
    scales, ridge = np.outer(scale, scale), 1e-11 * np.eye(len(scale))
    inverse = np.linalg.inv(total * scales + ridge) * scales
    factors = inverse @ quadratic.sum(axis=0)
    residuals = (quadratic - fisher @ factors) * scale
    shifts = np.linalg.solve((total - fisher) * scales + ridge, residuals[..., None])[..., 0]
    return SpectrumFit(factors, shifts * scale, inverse @ fisher)
