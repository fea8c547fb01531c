"""The shape of a series of nights: its innovations, structure function, distribution and power."""

from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats
from qsosift.classifier.features.joint_fit import Columns, JointFit
from qsosift.kernels import nightly
from qsosift.kernels.event_shapes import event_shapes
from qsosift.ragged import Ragged

_LAG_EDGES = np.array([0.0, 6, 25, 100, 400, 1e5])  # days
_LAGS = ("days", "weeks", "months", "year", "years")
_FASTEST, _SLOW = 0.125, 0.025  # per day
_FAINTEST = 1e-3  # mag^2; where variances turn from logarithmic to linear
_EVENTS = (
    "log_path", "fading_share", "quiet_range", "bright_share", "peak_asymmetry", "peak_width",
    "rebrightening", "gap_innovations",
)  # fmt: skip
SHAPES = (
    *(f"innovation_{name}" for name in ("skewness", "kurtosis", "memory", "clustering", "bulk")),
    *(f"variance_{lag}" for lag in _LAGS), *(f"share_{lag}" for lag in _LAGS),
    "rise_weeks", "rise_months", "trend",
    "log_rms", "log_core", "von_neumann", "inner_skew", "outer_skew", "bright_tail", "faint_tail",
    "core_share", "slow_skewness", "slow_kurtosis", "slow_concentration", "step_concentration",
    "log_brightest", "log_faintest",
    "slow_power", "slow_cycles", "slow_sharpness", "fast_power", "yearly_power", *_EVENTS,
)  # fmt: skip


class Series(NamedTuple):
    """A series of nights for each source, end to end. Bright is negative."""

    each: Ragged
    time: Floats  # days
    mag: Floats  # with lone spikes clipped
    unclipped: Floats
    noise: Floats  # each night's white variance, over its source's

    @property
    def span(self) -> Floats:
        return self.time[self.each.last] - self.time[self.each.first]


def measure_shapes(series: Series, fit: JointFit) -> Columns:
    each, time = series.each, series.time
    innovations, smooth = filtered(
        each, time, series.mag, each.repeat(fit.white) * series.noise, fit
    )
    ordered = each.sorted(series.unclipped)
    median = each.repeat(ordered[each.first + each.sizes // 2])
    mag, weight = series.mag - median, 1 / series.noise
    summed_weight = each.sum(weight)
    weight /= each.repeat(summed_weight)

    # A straight line is fitted, and taken out before the periodogram.
    offset, change = (values - each.repeat(each.sum(weight * values)) for values in (time, mag))
    weighted_offset, weighted_change = weight * offset, weight * change
    time_time, time_mag = each.sum(weighted_offset * offset), each.sum(weighted_offset * change)
    mag_mag = each.sum(weighted_change * change)
    residual = weighted_change - weighted_offset * each.repeat(time_mag / time_time)
    variance = mag_mag + 1e-12
    return {
        "trend": np.abs(time_mag) / np.sqrt(time_time * mag_mag + 1e-24),
        "log_rms": np.log10(variance) / 2,
        "von_neumann": np.log10(each.mean(_squared_steps(each, mag)) / variance + 1e-6),
        **_innovation_shapes(each, innovations),
        **_lag_shapes(each, time, mag, weight, variance, fit.white * each.sizes / summed_weight),
        **_quantile_shapes(each, ordered - median),
        **_slow_shapes(each, smooth),
        **_power_shapes(each, offset, residual, variance, series.span),
        **dict(zip(_EVENTS, event_shapes(each.offsets, time, smooth, innovations), strict=True)),
    }


def filtered(each: Ragged, time: Floats, mag: Floats, noise: Floats, fit: JointFit) -> Floats:
    """Under each source's fitted CAR(1), with these variances of the noise (mag^2): the
    standardised innovations, and the smoothed magnitudes."""
    models = zip(each.slices, fit.tau.tolist(), fit.red_variance.tolist(), strict=True)
    parts = [nightly.innovations(time[x], mag[x], noise[x], *model) for x, *model in models]
    return np.concatenate(parts, axis=1)


def _innovation_shapes(each: Ragged, innovations: Floats) -> Columns:
    """CAR(1) has independent Gaussian innovations; outbursts and periodic stars do not."""
    value = innovations - each.repeat(each.mean(innovations))
    second, third, fourth, first = _moments(each, value)
    scale, size = np.sqrt(second) + 1e-12, np.abs(value) - each.repeat(first)
    clustering, spread = each.sum(size * each.previous(size, 0)), each.sum(size * size)
    return {
        "innovation_skewness": np.arcsinh(third / scale**3),
        "innovation_kurtosis": np.log10(fourth / scale**4 + 1e-9),
        "innovation_memory": each.mean(value * each.previous(value, 0)) / scale**2,
        "innovation_clustering": clustering / (spread + 1e-12 * scale**2),
        "innovation_bulk": first / scale,
    }


def _lag_shapes(
    each: Ragged, time: Floats, mag: Floats, weight: Floats, variance: Floats, white: Floats
) -> Columns:
    """In each bin of lag: the variance less the `white` one, its share of the whole `variance`,
    and the asymmetry of the changes."""
    moments = [nightly.lag_moments(time[x], mag[x], weight[x], _LAG_EDGES) for x in each.slices]
    pairs, summed, squares, cubes = np.transpose(moments, (1, 2, 0)).copy()
    half_square = np.where(pairs >= 4, np.maximum(squares / summed, 1e-12) / 2, np.nan)
    shapes = {
        "variance": np.arcsinh((half_square - white) / _FAINTEST),
        "share": np.log10(half_square / variance),
        "rise": np.arcsinh(cubes / summed / (2 * half_square) ** 1.5),
    }
    return {
        f"{name}_{lag}": rows[k] for name, rows in shapes.items() for k, lag in enumerate(_LAGS)
    }


def _quantile_shapes(each: Ragged, ordered: Floats) -> Columns:
    """From the nights with their spikes, sorted and about their median."""
    levels = np.array([[0.02], [0.1], [0.25], [0.75], [0.9], [0.98]])
    places = each.first + np.rint(levels * (each.sizes - 1)).astype(int)
    q02, q10, q25, q75, q90, q98 = ordered[places]
    core, wings = q75 - q25 + 1e-4, q90 - q10 + 1e-4
    return {
        "log_core": np.log10(core),
        "inner_skew": (q75 + q25) / core,
        "outer_skew": (q90 + q10) / wings,
        "bright_tail": np.log10(1e-2 - q02 / core),
        "faint_tail": np.log10(1e-2 + q98 / core),
        "core_share": core / wings,
        "log_brightest": np.log10(1e-3 - ordered[each.first]),
        "log_faintest": np.log10(1e-3 + ordered[each.last]),
    }


def _slow_shapes(each: Ragged, smooth: Floats) -> Columns:
    second, third, fourth, first = _moments(each, smooth - each.repeat(each.mean(smooth)))
    spread, steps = second + 1e-14, _squared_steps(each, smooth)
    return {
        "slow_skewness": np.arcsinh(third / spread**1.5),
        "slow_kurtosis": np.log10(fourth / spread**2 + 1e-3),
        "slow_concentration": first / np.sqrt(spread),
        "step_concentration": each.max(steps) / (each.sum(steps) + 1e-14),
    }


def _power_shapes(
    each: Ragged, offset: Floats, residual: Floats, variance: Floats, span: Floats
) -> Columns:
    """The share of the `variance` in the best slow and fast sinusoids, and in that of a year."""
    step = 1 / (2.5 * span.clip(200, 6000))
    frequencies = Ragged((_FASTEST / step).astype(int))
    grids = zip(each.slices, step.tolist(), frequencies.sizes.tolist(), strict=True)
    power = np.concatenate([nightly.fourier_power(offset[x], residual[x], *y) for x, *y in grids])
    first, slow = frequencies.first, (_SLOW / step).astype(int)
    peak = np.array([power[x : x + n].argmax() for x, n in zip(first, slow, strict=True)])
    # The largest of each source's powers up to the peak's flank, of those between, and of the fast.
    edges = np.column_stack([first, first + np.maximum(peak - 3, 1), first + slow]).ravel()
    slower, _, fast = np.maximum.reduceat(power, edges).reshape(-1, 3).T
    yearly = np.maximum(np.rint(1 / 365.25 / step).astype(int) - 1, 0)
    return {
        "slow_power": 2 * power[first + peak] / variance,
        "slow_cycles": np.log10((peak + 1) / 2.5),
        "slow_sharpness": slower / (power[first + peak] + 1e-30),
        "fast_power": 2 * fast / variance,
        "yearly_power": 2 * power[first + yearly] / variance,
    }


def _moments(each: Ragged, values: Floats) -> tuple[Floats, ...]:
    """About zero: the second, third and fourth, and the absolute first."""
    square = values * values
    return tuple(map(each.mean, (square, square * values, square * square, np.abs(values))))


def _squared_steps(each: Ragged, values: Floats) -> Floats:
    return (values - each.previous(values, values[each.first])) ** 2
