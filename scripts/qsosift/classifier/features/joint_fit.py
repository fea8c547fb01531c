"""A source's bands as one signal: a CAR(1) process, plus white noise of a free level.

A segment is the part of a source's light curve in one band, field and instrument. Each has its own
mean, which is marginalised, so an offset between segments is never taken for variability.
"""

from typing import NamedTuple

import numpy as np

from qsosift.arrays import Floats, Ints
from qsosift.classifier.features.nights import Segments
from qsosift.curves.bands import wavelength
from qsosift.kernels.multiband import joint_grid, merge_segments
from qsosift.kernels.nightly import red_noise_grid
from qsosift.ragged import Ragged

TAUS = np.array([1.5, 5, 15, 45, 120, 300, 800, 2500])  # days
RATIOS = np.append(0, np.geomspace(0.04, 3000, 13))  # of red to white variance
AMPLITUDE_INDEX = -0.5  # a quasar's amplitude goes as this power of wavelength
USUAL_LOG_RMS = (-0.85, 0.25)  # mean and spread among quasars, in log10(mag)
_NOISE_FLOOR = 0.005**2  # mag^2
# The index of the tau nearest a month. Shorter taus count as fast, and longer ones as slow.
_MONTH = 3
Columns = dict[str, Floats]  # features by name, with a value for each source


class JointFit(NamedTuple):
    """The nights of each source in order of time, less their segments' means, at one amplitude."""

    each: Ragged
    time: Floats  # days
    mag: Floats  # with lone spikes clipped
    unclipped: Floats
    noise: Floats  # each night's white variance, over its source's `white`
    segment: Ints  # counted from 0 in each source
    # The rest have a value for each source.
    tau: Floats  # days
    red_variance: Floats  # mag^2
    white: Floats  # mag^2
    quoted: Floats  # mag^2: the same by the quoted errors
    features: Columns


def amplitudes(segments: Segments) -> Floats:
    """Each segment's amplitude, relative to that at its source's mean wavelength."""
    logs, sources = np.log([wavelength(x) for x in segments.band.tolist()]), segments.by_source
    is_known = ~np.isnan(logs)
    logs, weight = np.where(is_known, logs, 0), is_known * segments.information
    centre = sources.sum(logs * weight) / (sources.sum(weight) + 1e-300)
    is_scaled = is_known & sources.repeat(sources.sizes > 1)
    return np.exp(AMPLITUDE_INDEX * (logs - sources.repeat(centre)) * is_scaled)


def fit_jointly(segments: Segments) -> JointFit:
    """The segments are in order of source, and each source has 3 nights or more."""
    sources = segments.by_source
    each = Ragged(sources.sum(segments.night_counts))
    time, unclipped, variance, segment = _in_order_of_time(segments, sources)
    quoted = each.upper_median(variance)
    noise = variance / each.repeat(quoted)
    mag = _without_spikes(each, unclipped, noise)

    grids = [
        red_noise_grid(time[own], mag[own], noise[own], TAUS, RATIOS)
        if count == 1
        else joint_grid(time[own], mag[own], noise[own], segment[own], count, TAUS, RATIOS)
        for own, count in zip(each.slices, sources.sizes.tolist(), strict=True)
    ]
    planes = np.concatenate(grids)
    first = sources.first + 2 * np.arange(len(sources))
    gain = planes[first, 1:] - planes[first, :1, :1]
    ratio, tau = np.divmod(gain.reshape(len(gain), -1).argmax(axis=1), len(TAUS))
    features, white = _posterior_features(gain, np.log10(planes[first + 1, 1:]))
    features["white_excess"] = np.log10(white / quoted)
    features["gain_per_night"] = np.arcsinh(100 * np.sinh(features["red_gain"]) / each.sizes)
    features["spike_share"] = each.sum(mag != unclipped) / each.sizes

    best_cell = ((first + 2) * len(RATIOS) + ratio + 1) * len(TAUS) + tau
    means = planes.take(each.repeat(best_cell) + segment * planes[0].size)
    fitted = TAUS[tau], white * RATIOS[ratio + 1], white, quoted, features
    return JointFit(each, time, mag - means, unclipped - means, noise, segment, *fitted)


def _in_order_of_time(segments: Segments, sources: Ragged) -> tuple[Floats, Floats, Floats, Ints]:
    """Times, magnitudes about each segment's median, variances, and the segments' numbers."""
    nights, scale = segments.nights, 1 / amplitudes(segments)
    # Variances are shrunk halfway to the segment's usual one, since quoted errors are often wrong.
    added = segments.usual_variance + 2 * _NOISE_FLOOR
    first = nights.each.first[segments.curve]
    return merge_segments(
        sources.offsets,
        (first, first + segments.night_counts),
        (nights.time, nights.mag, nights.variance),
        (segments.median, scale, added, scale**2 / 2),
    )


def _without_spikes(each: Ragged, mag: Floats, noise: Floats) -> Floats:
    """Each night clipped to near its two neighbours: within three typical changes of their range,
    or more if its relative `noise` variance is above 1."""
    before, after = each.previous(mag, mag[each.first + 2]), np.roll(mag, -1)
    after[each.last] = mag[each.last - 2]
    typical = np.maximum(each.upper_median(np.abs(mag - before)), 1e-4)
    reach = each.repeat(3 * typical) * np.sqrt(np.maximum(noise, 1))
    low, high = np.minimum(before, after) - reach, np.maximum(before, after) + reach
    return np.minimum(np.maximum(mag, low), high)


def _posterior_features(gain: Floats, log_white: Floats) -> tuple[Columns, Floats]:
    """Also the white variance (mag^2). The arguments are by source, ratio and tau: ln L above that
    of white noise alone, and log10 of the best white variance."""

    def summed(cells: Floats) -> Floats:
        return cells.reshape(len(cells), -1).sum(axis=1)

    log_ratios, log_taus, by_tau = np.log10(RATIOS[1:, None]), np.log10(TAUS), gain.max(axis=1)
    density = np.exp(np.maximum(gain - by_tau.max(axis=1)[:, None, None], -300))
    density /= summed(density)[:, None, None]
    log_tau, log_ratio, white = (summed(density * x) for x in (log_taus, log_ratios, log_white))
    log_rms = (white + log_ratio) / 2

    slow = slice(_MONTH + 1, None)
    deviation = ((log_white[..., slow] + log_ratios) / 2 - USUAL_LOG_RMS[0]) / USUAL_LOG_RMS[1]
    weighted = (gain[..., slow] - 0.5 * deviation**2).reshape(len(gain), -1)
    peak, slow_gain = weighted.max(axis=1), by_tau[:, slow].max(axis=1)
    evidence = peak + np.log(summed(np.exp(np.maximum(weighted - peak[:, None], -300))))
    return {
        "red_gain": np.arcsinh(slow_gain),
        "red_evidence": np.arcsinh(evidence),
        "slow_over_fast": np.arcsinh(slow_gain - by_tau[:, :_MONTH].max(axis=1)),
        "long_over_month": np.arcsinh(by_tau[:, _MONTH + 2 :].max(axis=1) - by_tau[:, _MONTH]),
        "log_tau": log_tau,
        "log_tau_spread": np.sqrt(summed(density * (log_taus - log_tau[:, None, None]) ** 2)),
        "log_red_rms": log_rms,
        "log_drift": log_rms - log_tau / 2,
        "red_to_white": log_ratio,
    }, 10**white
