"""The feature set "joint": a source's features, from all its bands as one signal.

None is an epoch count, date, position, mean magnitude or raw error. docs/classifier.md defines
each. Stored models depend on the definitions, so a changed feature needs a new name.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.features.between_bands import BETWEEN_BANDS, between_bands
from qsosift.classifier.features.joint_fit import JointFit, fit_jointly
from qsosift.classifier.features.nights import LONGEST_NIGHT, MIN_NIGHTS, Segment
from qsosift.classifier.features.shapes import INNOVATIONS, POWER, STRUCTURE, measure_shapes
from qsosift.curves.bands import parse_band
from qsosift.curves.gate import MIN_EPOCHS, Curve, require_measurable
from qsosift.curves.nights import FEWEST_REPEATS, NIGHT_GAP
from qsosift.curves.raw import RawCurve
from qsosift.errors import UnusableCurveError
from qsosift.kernels import band_shapes, nightly
from qsosift.kernels.event_shapes import event_shapes
from qsosift.measure.objects import attempt

JOINT_FEATURES = (
    "red_gain", "red_evidence", "slow_over_fast", "long_over_month", "gain_per_night",
    "log_tau", "log_tau_spread", "log_red_rms", "log_drift", "red_to_white", "white_excess",
    *(f"innovation_{name}" for name in INNOVATIONS), *STRUCTURE, *POWER, "yearly_power",
    "log_path", "fading_share", "quiet_range", "bright_share", "peak_asymmetry", "peak_width",
    "rebrightening", "gap_innovations",
    "spike_share", "within_excess", "within_to_white", *BETWEEN_BANDS,
)  # fmt: skip
# How a source was observed, and its colour. The trees never see these.
DESCRIPTIONS = (
    "log_epochs", "log_baseline", "log_error", "log_information", "bands", "median_mag", "colour",
)  # fmt: skip
Bands = list[RawCurve]  # the curves of one source; a band may have several, one for each field
Gate = Callable[[RawCurve], Curve]


def joint_table(
    sources: Iterable[Sequence[RawCurve]], gate: Gate = RawCurve.screened
) -> pd.DataFrame:
    """A row per source: id, status, n_obs, JOINT_FEATURES and DESCRIPTIONS."""
    columns = [*JOINT_FEATURES, *DESCRIPTIONS]
    heads, rows, missing = [], [], (math.nan,) * len(columns)
    for raws in sources:
        curves = [(raw, gate(raw)) for raw in raws]
        status, result = attempt(raws[0].id, measure_source, curves)
        epochs, values = result or (max(len(curve) for _, curve in curves), missing)
        heads.append((raws[0].id, status, epochs))
        rows.append(values)
    head = pd.DataFrame(heads, columns=["id", "status", "n_obs"])
    head = head.astype({"id": str, "status": str, "n_obs": "int64"})
    values = pd.DataFrame(np.array(rows).reshape(-1, len(columns)), columns=columns)
    return pd.concat([head, values], axis=1)


def measure_source(curves: Sequence[tuple[RawCurve, Curve]]) -> tuple[int, tuple[float, ...]]:
    """The epochs used, and the features and descriptions, from each curve and its screened rows."""
    segments = _segments(curves)
    fit = fit_jointly(segments)
    time, mag, unclipped, noise = _merged_nights(fit) if len(segments) > 1 else fit[:4]
    if len(time) < MIN_NIGHTS:
        raise UnusableCurveError("too_few_visits", f"{len(time)} nights, of {MIN_NIGHTS} needed")
    innovations, smooth = nightly.innovations(
        time, mag, fit.white * noise, fit.tau, fit.red_variance
    )
    ordered, weight = np.sort(unclipped), 1 / noise
    median, total_weight = ordered[len(ordered) // 2], weight.sum()
    white = fit.white * len(time) / total_weight
    shapes = measure_shapes(
        time, mag - median, ordered - median, smooth, weight / total_weight, white
    )

    epochs, best = (
        sum(each.epochs for each in segments),
        max(segments, key=lambda each: each.information),
    )
    repeats, within = epochs - len(fit.time), (math.nan, math.nan)
    if repeats >= FEWEST_REPEATS:
        chi2 = sum(each.within_chi2 for each in segments) / repeats
        squares = sum(each.within_squares for each in segments) / repeats
        within = math.log10(chi2 + 1e-3), math.log10(squares / fit.white + 1e-3)
    bands = len({each.band for each in segments})
    information = sum(each.information * (1 - 1 / len(each.time)) for each in segments)
    return epochs, (
        *map(math.asinh, fit.gains),
        math.asinh(100 * fit.gains[0] / len(fit.time)),
        *fit.posterior,
        math.log10(fit.white / fit.quoted),
        *band_shapes.innovation_shapes(innovations),
        *shapes.structure,
        *shapes.power,
        shapes.yearly_power,
        *event_shapes(time, smooth, innovations),
        fit.spikes / len(fit.time),
        *within,
        *(between_bands(segments, fit) if bands > 1 else [math.nan] * len(BETWEEN_BANDS)),
        *map(math.log10, (len(time), time[-1] - time[0], best.median_err, information)),
        bands,
        best.median,
        _median_in("g", segments) - _median_in("r", segments),
    )


def _segments(curves: Sequence[tuple[RawCurve, Curve]]) -> list[Segment]:
    """Those that vary about their mean, in an order that does not depend on the input's.

    Raises `UnusableCurveError` if together they are too few, with the longest curve's reason.
    """
    candidates = (
        Segment.of(raw.band, curve)
        for raw, curve in curves
        if len(curve) > 1 and not (raw.problem or curve.mixes_times)
    )
    segments = [each for each in candidates if each.mag.max() - each.mag.min() > 1e-9]
    freedom = sum(len(each.time) - 1 for each in segments)
    if sum(each.epochs for each in segments) >= MIN_EPOCHS and freedom >= MIN_NIGHTS - 1:
        return sorted(segments, key=lambda each: (each.band, each.time[0], each.median))
    raw, longest = max(curves, key=lambda pair: len(pair[1]))
    if raw.problem:
        raise UnusableCurveError(raw.problem, "it has no rows to measure")
    require_measurable(longest)
    raise UnusableCurveError("too_few_visits", f"{MIN_NIGHTS} nights are needed")


def _merged_nights(fit: JointFit) -> tuple[Floats, Floats, Floats, Floats]:
    """The segments averaged into one series: time, mag, unclipped mag and relative noise."""
    error = np.sqrt(fit.noise)
    time, mag, noise, *_ = nightly.average_nights(
        fit.time, fit.mag, error, NIGHT_GAP, LONGEST_NIGHT
    )
    unclipped = nightly.average_nights(fit.time, fit.unclipped, error, NIGHT_GAP, LONGEST_NIGHT)[1]
    return time, mag, unclipped, noise


def _median_in(band: str, segments: Sequence[Segment]) -> float:
    own = [each for each in segments if parse_band(each.band).filter == band]
    return max(own, key=lambda each: each.information).median if own else math.nan
