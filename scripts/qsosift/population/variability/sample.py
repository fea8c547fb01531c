"""The quasars of a population fit, as nightly means in the rest frame."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from qsosift.curves.bands import band_order
from qsosift.curves.gate import Curve, admit
from qsosift.curves.nights import average_nights
from qsosift.curves.raw import RawCurve, by_object
from qsosift.curves.spikes import drop_spikes
from qsosift.errors import InputError, UnusableCurveError
from qsosift.io.notices import examples
from qsosift.measure.objects import attempt
from qsosift.population.timescale.sample_selection import best_band
from qsosift.settings.fitting import CleaningSettings

FEWEST_NIGHTS = 8
_LONGEST_NIGHT = 1.0  # days, for runs without a gap
_DRIFT, _LONGEST_DRIFT = 2e-4, 500.0  # mag^2/day and days: a generous quasar's, observed
_MEDIAN_STEP = 0.954  # between two Gaussian draws, in standard deviations

Curves = dict[str, Curve]  # by id


@dataclass(frozen=True)
class Sample:
    """Times are rest-frame days from each quasar's first night in any band."""

    bands: dict[str, Curves]  # from blue to red, and each in the order of its ids
    band: str  # of the power spectrum
    second_band: str | None  # of the cross-spectrum
    counts: dict[str, Any]

    @property
    def curves(self) -> Curves:
        return self.bands.get(self.band, {})


def quasars_of(catalog: pd.DataFrame) -> pd.DataFrame:
    """The rows of class qso; or, if there are none, those without a class."""
    is_quasar = catalog["class"] == "qso"
    return catalog[is_quasar if is_quasar.any() else catalog["class"] == ""]


def collect_sample(
    curves: Iterable[RawCurve],
    catalog: pd.DataFrame,
    cleaning: CleaningSettings,
    band: str | None,
    fewest: int,
) -> Sample:
    """Read the curves once. A band that fewer than `fewest` quasars have is left out."""
    quasars = quasars_of(catalog).set_index("id")["redshift"]
    redshifts = quasars[quasars > 0].to_dict()
    statuses = dict.fromkeys(redshifts, "no_light_curve")
    found: dict[str, Curves] = {}
    seen: set[str] = set()
    for raws in by_object(curves):
        name, nightly = raws[0].id, {}
        seen.update(raw.band for raw in raws if len(raw.time))
        if name not in redshifts:
            continue
        for raw in raws:
            statuses[name], nights = attempt(name, _nightly, raw, cleaning)
            if nights:
                nightly[raw.band] = nights
        if nightly:
            del statuses[name]
            start = min(nights.time[0] for nights in nightly.values())
            for key, nights in nightly.items():
                time = (nights.time - start) / (1 + redshifts[name])
                found.setdefault(key, {})[name] = Curve(time, nights.mag, nights.mag_err)

    if band is not None and band not in seen:
        raise InputError(
            f"no rows are in band {band!r}; the bands are {examples(sorted(seen), 12)}"
        )
    kept = sorted((key for key in found if len(found[key]) >= fewest), key=band_order)
    totals = {key: sum(map(len, found[key].values())) for key in kept or found}
    band = (best_band(totals) or "") if band is None else band
    counts = {
        "listed": len(quasars),
        "without_redshift": len(quasars) - len(redshifts),
        "not_measured": dict(sorted(Counter(statuses.values()).items())),
        "measured": len(redshifts) - len(statuses),
        "by_band": {key: len(found[key]) for key in sorted(found, key=band_order)},
    }
    second = best_band({key: totals[key] for key in kept if key != band})
    return Sample({key: dict(sorted(found[key].items())) for key in kept}, band, second, counts)


def _nightly(raw: RawCurve, cleaning: CleaningSettings) -> Curve:
    if raw.problem:
        raise UnusableCurveError(raw.problem, "it has no rows to measure")
    curve = _without_spikes(admit(raw.time, raw.mag, raw.mag_err), cleaning)
    nights = average_nights(curve, weighted=True, longest=_LONGEST_NIGHT)
    if len(nights.time) < FEWEST_NIGHTS:
        raise UnusableCurveError("too_few_nights", f"it has fewer than {FEWEST_NIGHTS} nights")
    return Curve(nights.time, nights.mag - nights.mag.mean(), np.sqrt(nights.variance))


def _without_spikes(curve: Curve, cleaning: CleaningSettings) -> Curve:
    """`drop_spikes`, allowing for how far a quasar moves between epochs.

    By the quoted errors alone, real epochs that lie far from others count as spikes. On Stripe
    82's sampling that costs 5 to 20% of the variance at long periods.
    """
    gaps = np.diff(curve.time, prepend=-np.inf, append=np.inf)
    drift = _DRIFT * np.minimum(gaps[:-1], gaps[1:]).clip(max=_LONGEST_DRIFT)
    scatter = np.median(np.abs(np.diff(curve.mag))) / _MEDIAN_STEP
    allowed = np.sqrt(np.maximum(curve.mag_err, scatter) ** 2 + drift)
    kept = drop_spikes(replace(curve, mag_err=allowed), cleaning).time
    return curve if len(kept) == len(curve) else curve.select(np.isin(curve.time, kept))
