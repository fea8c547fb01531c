"""Each quasar's and control's night-to-night variance, and each quasar's wavelet variance."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.gate import Curve, admit
from qsosift.curves.nights import NightlyMeans, average_nights, scatter_within_nights, shared_nights
from qsosift.curves.raw import RawCurve, by_object
from qsosift.curves.spikes import drop_spikes
from qsosift.errors import UnusableCurveError
from qsosift.estimators.car1 import best_car1
from qsosift.estimators.wavelet import measure_wavelet_variance
from qsosift.measure.objects import attempt, typed_table
from qsosift.measure.screening import clean_curve
from qsosift.population.timescale.sample_selection import Plan
from qsosift.population.timescale.structure_function import NightPairs
from qsosift.seeds import generator
from qsosift.settings.config import Config
from qsosift.settings.fitting import Car1Settings
from qsosift.simulate.broken_spectrum import published_branch
from qsosift.simulate.random_walk import car1_signal

# A `jump` (mag^2) is a structure function's intercept, and a `slope` is in mag^2/day.
# `shared` and `paired` are of the nights that a second band has too: the covariance of the
# bands, and this band's own variance. `quoted` is what the quoted errors give, and `published`
# what the process behind the paper's curve does.
_OBJECT_VALUES = (
    "median_mag", "jump", "slope", "quoted_jump", "scatter", "quoted_scatter", "repeats",
    "shared_jump", "shared_slope", "paired_slope", "published_jump", "quoted_as_nightly",
)  # fmt: skip
# Wavelet variances in mag^2/day. `quoted` is that of the quoted errors, `nightly` that of 1 mag^2
# of offsets between nights, and `car1` that of the quasar's slow variability.
_SCALE_VALUES = ("tau", "variance", "quoted", "nightly", "car1")
_CURVE_COLUMNS = {"id": "str", "cleaning": "str", **dict.fromkeys(_SCALE_VALUES, "float64")}
_SLOW = Car1Settings(tau_range=(30.0, 1e4), jitter=True)


def measure_objects(
    curves: Iterable[RawCurve], plan: Plan, config: Config
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each planned object among `curves`, and one for each quasar, cleaning and scale.

    `cleaning` is "spikes" for the curve that is tested, or "paper" or "none".
    """
    objects, scales = [], []
    for bands in by_object(curves):
        name, by_band = bands[0].id, {raw.band: raw for raw in bands}
        if name in plan.redshifts or name in plan.controls:
            status, measured = attempt(name, _measure, name, by_band, plan, config)
            values, rows = measured or ({}, [])
            kind = "qso" if name in plan.redshifts else "control"
            objects.append((name, kind, status, *map(values.get, _OBJECT_VALUES)))
            scales += [(name, *row) for row in rows]
    columns = dict.fromkeys(("id", "class", "status"), "str") | dict.fromkeys(
        _OBJECT_VALUES, "float64"
    )
    return typed_table(objects, columns), typed_table(scales, _CURVE_COLUMNS)


def _measure(
    name: str, bands: Mapping[str, RawCurve], plan: Plan, config: Config
) -> tuple[dict[str, float], list[tuple[Any, ...]]]:
    raw = bands.get(plan.band) or next(iter(bands.values()))
    if raw.problem or raw.band != plan.band:
        raise UnusableCurveError(raw.problem or "no_rows_in_band", "it has no rows to measure")
    whole = admit(raw.time, raw.mag, raw.mag_err)
    curve, longest_lag = drop_spikes(whole, config.cleaning), config.noise.branch.longest_lag
    nights, scatter = average_nights(curve), scatter_within_nights(curve)
    pairs = NightPairs(nights.time, longest_lag)
    values = pairs.line(nights.mag)._asdict() | {
        "median_mag": float(np.median(curve.mag)),
        "quoted_jump": pairs.noise_jump(nights.variance),
        "scatter": scatter.measured,
        "quoted_scatter": scatter.quoted,
        "repeats": scatter.repeats,
    }
    if plan.second_band and (second := bands.get(plan.second_band)):
        _, shared = attempt(name, _covariance, nights, second, config)
        values |= shared or {}
    if name not in plan.redshifts:
        return values, []

    redshift, rng = plan.redshifts[name], generator(config.seed, "falling branch", name)
    settings = config.noise
    end = (
        settings.alternative.scale * (1 + redshift)
        if redshift > 0
        else settings.branch.observed_scale
    )
    stretch = end / settings.alternative.scale
    draws = [
        published_branch(nights.time, stretch, config, rng) for _ in range(settings.branch.mocks)
    ]
    values["published_jump"] = float(np.mean([pairs.line(draw).jump for draw in draws]))

    tau, variance, quoted, nightly, car1 = _wavelets(curve, nights, settings.branch.mocks, rng)
    on_branch = tau * (tau <= max(end, tau[0]))  # weights that make all octaves count equally
    # The variance between nights that would give as much of the branch as the quoted errors do.
    values["quoted_as_nightly"] = on_branch @ quoted / (on_branch @ nightly)
    rows: list[tuple[Any, ...]] = [
        ("spikes", *row) for row in zip(tau, variance, quoted, nightly, car1, strict=True)
    ]
    for cleaning, other in (("none", whole), ("paper", clean_curve(whole, config.cleaning))):
        result = measure_wavelet_variance(other)
        points = zip(result.tau, result.variance, strict=True)
        rows += [(cleaning, *point, None, None, None) for point in points]
    return values, rows


def _covariance(nights: NightlyMeans, second: RawCurve, config: Config) -> dict[str, float]:
    other = average_nights(
        drop_spikes(admit(second.time, second.mag, second.mag_err), config.cleaning)
    )
    here, there = shared_nights(nights, other)
    pairs = NightPairs(nights.time[here], config.noise.branch.longest_lag)
    shared, own = pairs.line(nights.mag[here], other.mag[there]), pairs.line(nights.mag[here])
    return {"shared_jump": shared.jump, "shared_slope": shared.slope, "paired_slope": own.slope}


def _wavelets(
    curve: Curve, nights: NightlyMeans, mocks: int, rng: np.random.Generator
) -> list[Floats]:
    def response(draws: Iterable[Floats]) -> Floats:
        mocked = (measure_wavelet_variance(replace(curve, mag=draw)) for draw in draws)
        return np.mean([result.variance for result in mocked], axis=0)

    # The errors are reduced so that the fitted jitter absorbs all fast variance, noise included.
    slow = best_car1(Curve(nights.time, nights.mag, np.sqrt(nights.variance) / 3), _SLOW)
    observed = measure_wavelet_variance(curve)
    offsets = rng.choice([-1.0, 1.0], (mocks, len(nights.time)))
    return [
        observed.tau,
        observed.variance,
        observed.noise_variance,
        response(offset[nights.number] for offset in offsets),
        response(car1_signal(curve.time, slow.tau, slow.sigma2, rng) for _ in range(mocks)),
    ]
