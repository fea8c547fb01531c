"""The feature set "joint": a source's features, from all its bands as one signal.

None is an epoch count, date, position, mean magnitude or raw error. docs/classifier.md defines
each. Stored models depend on the definitions, so a changed feature needs a new name.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from qsosift.arrays import Flags, Floats, Ints
from qsosift.classifier.features.between_bands import BETWEEN_BANDS, between_bands
from qsosift.classifier.features.joint_fit import Columns, JointFit, fit_jointly
from qsosift.classifier.features.nights import MIN_NIGHTS, Nights, Segments
from qsosift.classifier.features.shapes import SHAPES, Series, measure_shapes
from qsosift.curves.bands import parse_band
from qsosift.curves.gate import MIN_EPOCHS, Curve, require_measurable, screen_together
from qsosift.curves.nights import FEWEST_REPEATS
from qsosift.curves.raw import RawCurve, batched_by_epochs
from qsosift.measure.objects import OK, attempt

JOINT_FEATURES = (
    "red_gain", "red_evidence", "slow_over_fast", "long_over_month", "gain_per_night",
    "log_tau", "log_tau_spread", "log_red_rms", "log_drift", "red_to_white", "white_excess",
    *SHAPES, "spike_share", "within_excess", "within_to_white", *BETWEEN_BANDS,
)  # fmt: skip
# How a source was observed, and its colour. The trees never see these.
DESCRIPTIONS = (
    "log_epochs", "log_baseline", "log_error", "log_information", "bands", "median_mag", "colour",
)  # fmt: skip
Bands = list[RawCurve]  # the curves of one source; a band may have several, one for each field
Gate = Callable[[RawCurve], Curve]
_Screened = list[tuple[RawCurve, Curve]]  # a source's curves, each with its screened rows
_COLUMNS = (*JOINT_FEATURES, *DESCRIPTIONS)
_ALWAYS_DEFINED = (
    "red_gain",
    "log_tau",
    "log_rms",
    "innovation_bulk",
    "slow_power",
    "log_baseline",
)
_TOO_FEW = "too_few_visits"


def joint_table(
    sources: Iterable[Sequence[RawCurve]], gate: Gate = RawCurve.screened
) -> pd.DataFrame:
    """A row per source: id, status, n_obs, JOINT_FEATURES and DESCRIPTIONS."""
    heads, blocks = [], [np.empty((0, len(_COLUMNS)))]
    for some in batched_by_epochs(sources):
        batch = _screened(some, gate)
        statuses, epochs, values = _measure_batch(batch)
        blocks.append(values)
        heads += [
            (curves[0][0].id, *((OK, used) if status == OK else _why_not(curves, status)))
            for curves, status, used in zip(batch, statuses, epochs.tolist(), strict=True)
        ]
    head = pd.DataFrame(heads, columns=["id", "status", "n_obs"])
    head = head.astype({"id": str, "status": str, "n_obs": "int64"})
    return pd.concat([head, pd.DataFrame(np.concatenate(blocks), columns=_COLUMNS)], axis=1)


def _screened(sources: list[Sequence[RawCurve]], gate: Gate) -> list[_Screened]:
    every = [raw for raws in sources for raw in raws]
    curves = iter(
        screen_together([(raw.time, raw.mag, raw.mag_err) for raw in every])
        if gate is RawCurve.screened
        else map(gate, every)
    )
    return [[(raw, next(curves)) for raw in raws] for raws in sources]


def _measure_batch(batch: list[_Screened]) -> tuple[np.ndarray, Ints, Floats]:
    """For each source: its status, or "" if it has too little; the epochs used; its `_COLUMNS`."""
    statuses, epochs = np.full(len(batch), "", object), np.zeros(len(batch), np.int64)
    values = np.full((len(batch), len(_COLUMNS)), np.nan)
    listed = [
        (number, raw.band, curve)
        for number, curves in enumerate(batch)
        for raw, curve in curves
        if len(curve.time) > 1 and not (raw.problem or curve.mixes_times)
    ]
    if not listed:
        return statuses, epochs, values
    usable = _usable(Segments.of(*zip(*listed, strict=True)))
    statuses[usable.source] = _TOO_FEW  # unless enough nights are left once they are merged
    is_alone = np.bincount(usable.source)[usable.source] == 1
    with np.errstate(all="ignore"):  # A feature that the sampling does not allow is NaN.
        for group in (is_alone, ~is_alone):
            if measured := _measure_sources(usable.select(group)):
                segments, columns = measured
                rows = np.unique(segments.source)
                epochs[rows] = segments.by_source.sum(segments.epochs)
                values[rows] = np.transpose([columns[name] for name in _COLUMNS])
                is_sound = np.isfinite([columns[name] for name in _ALWAYS_DEFINED]).all(axis=0)
                statuses[rows] = np.where(is_sound, OK, "failed: FloatingPointError").tolist()
                values[rows[~is_sound]] = np.nan
    return statuses, epochs, values


def _usable(segments: Segments) -> Segments:
    """Those that vary about their mean, of the sources that have enough of them together.

    They come by source, in an order that does not depend on the input's.
    """
    nights, source = segments.nights, segments.source
    varies = nights.each.max(nights.mag) - nights.each.min(nights.mag) > 1e-9
    has_epochs = np.bincount(source, varies * segments.epochs) >= MIN_EPOCHS
    has_nights = np.bincount(source, varies * (nights.each.sizes - 1)) >= MIN_NIGHTS - 1
    order = np.lexsort((segments.median, nights.time[nights.each.first], segments.band, source))
    return segments.select(order[(varies & (has_epochs & has_nights)[source])[order]])


def _why_not(curves: _Screened, status: str) -> tuple[str, int]:
    """The status of a source that was not measured, and its epochs, by its longest curve."""
    raw, longest = max(curves, key=lambda pair: len(pair[1]))
    status = status or raw.problem or attempt(raw.id, require_measurable, longest)[0]
    return _TOO_FEW if status == OK else status, len(longest)


def _measure_sources(segments: Segments) -> tuple[Segments, Columns] | None:
    """The sources have one segment each, or all have several. Those with too few nights go."""
    if not len(segments.source):
        return None
    fit, sources = fit_jointly(segments), segments.by_source
    is_merged = sources.sizes[0] > 1
    series = _merged_nights(fit) if is_merged else Series(*fit[:5])
    has_nights: Flags = series.each.sizes >= MIN_NIGHTS
    if not has_nights.all():
        return _measure_sources(segments.select(sources.repeat(has_nights)))

    nights, information = segments.nights, segments.information
    repeats = sources.sum(segments.epochs) - fit.each.sizes
    repeats = np.where(repeats >= FEWEST_REPEATS, repeats, np.nan)
    chi2 = sources.sum(nights.within_chi2[segments.curve]) / repeats
    squares = sources.sum(nights.within_squares[segments.curve]) / repeats
    best = sources.argmax(information)
    is_new_band = segments.band != np.roll(segments.band, 1)
    is_new_band[sources.first] = True
    unknown = dict.fromkeys(BETWEEN_BANDS, np.full(len(sources), np.nan))
    return segments, {
        **fit.features,
        **measure_shapes(series, fit),
        **(between_bands(segments, fit) if is_merged else unknown),
        "within_excess": np.log10(chi2 + 1e-3),
        "within_to_white": np.log10(squares / fit.white + 1e-3),
        "log_epochs": np.log10(series.each.sizes),
        "log_baseline": np.log10(series.span),
        "log_error": np.log10(segments.median_err[best]),
        "log_information": np.log10(sources.sum(information * (1 - 1 / segments.night_counts))),
        "bands": sources.sum(is_new_band),
        "median_mag": segments.median[best],
        "colour": _median_in("g", segments) - _median_in("r", segments),
    }


def _merged_nights(fit: JointFit) -> Series:
    """Each source's segments, averaged into one series."""
    error = np.sqrt(fit.noise)
    clipped, unclipped = (Nights.of(fit.each, fit.time, x, error) for x in (fit.mag, fit.unclipped))
    return Series(clipped.each, clipped.time, clipped.mag, unclipped.mag, clipped.variance)


def _median_in(band: str, segments: Segments) -> Floats:
    """Of each source's best segment in this band, or NaN."""
    is_own = np.array([parse_band(name).filter == band for name in segments.band.tolist()])
    best = segments.by_source.argmax(is_own * segments.information)
    return np.where(is_own[best], segments.median[best], np.nan)
