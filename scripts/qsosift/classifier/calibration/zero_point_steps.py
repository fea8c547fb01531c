"""Steps in the zero point, which many objects take on one date and which pass for variability."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qsosift.arrays import Floats, upper_median
from qsosift.classifier.features.nights import Nights
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.curves.times import as_mjd, has_mjd
from qsosift.kernels.nightly import jumps_between
from qsosift.ragged import Ragged

_SIDE = 8  # nights that are averaged on each side of a date
_LONG_SIDE = 100  # the same, to tell a step from a few bad weeks
_FEWEST_NIGHTS = 3
_FEWEST_OBJECTS, _MOST_OBJECTS = 8, 400  # in a band
_DATES = 1500  # tried; at least a day apart
_SMALLEST = 0.03  # mag
_LARGE = 0.06  # mag; what is left of a smaller step is less than the training data's own drifts
_SIGNIFICANT = 5.5  # standard errors, allowing for the dates tried
_LEAST_SHARE = 0.6  # of the steadier objects; below it, one field's bad season passes for a step
_MOST_STEPS = 4


@dataclass(frozen=True)
class Step:
    band: str
    time: float  # days; an MJD where the input has JD or MJD
    size: float  # mag, positive if fainter afterwards
    share: float  # of the objects observed on both sides

    def __str__(self) -> str:
        date = f"time {self.time:.1f}"
        if has_mjd(np.array([self.time])):
            date = f"MJD {self.time:.1f} ({np.datetime64('1858-11-17') + int(self.time)})"
        band = f" in {self.band}" if self.band else ""
        return f"{self.share:.0%} of the objects step by {self.size:+.2f} mag{band} at {date}"


def find_steps(curves: Iterable[RawCurve]) -> list[Step]:
    """Sources vary independently, so a change that many share is the survey's."""
    by_band: dict[str, list[Curve]] = {}
    for raw in curves:
        kept = by_band.setdefault(raw.band, [])
        if len(kept) < _MOST_OBJECTS and (nights := _nights(raw.screened())):
            kept.append(nights)
    steps = []
    for band, nights_of in sorted(by_band.items()):
        for _ in range(_MOST_STEPS if len(nights_of) >= _FEWEST_OBJECTS else 0):
            if (step := _largest_step(band, nights_of)) is None:
                break
            steps.append(step)
            nights_of = [_levelled(nights, step, _own_size(nights, step)) for nights in nights_of]
    return steps


def without_steps(curve: Curve, band: str, steps: Sequence[Step]) -> tuple[Curve, bool]:
    """The curve less the steps that it shares, and whether it was observed across a large one."""
    own = [step for step in steps if step.band == band]
    if not own or not (nights := _nights(curve)):
        return curve, False
    spanned = [step for step in own if nights.time[0] < step.time < nights.time[-1]]
    for step in spanned:
        if size := _own_size(nights, step):
            curve, nights = _levelled(curve, step, size), _levelled(nights, step, size)
    return curve, any(abs(step.size) >= _LARGE for step in spanned)


def with_steps(raw: RawCurve, steps: Sequence[Step]) -> RawCurve:
    """A simulated curve as the survey would have recorded it."""
    shifts = (step.size * (as_mjd(raw.time) > step.time) for step in steps if step.band == raw.band)
    return replace(raw, mag=raw.mag + sum(shifts))


def _levelled(curve: Curve, step: Step, size: float) -> Curve:
    return replace(curve, mag=curve.mag - size * (as_mjd(curve.time) > step.time))


def _nights(curve: Curve) -> Curve | None:
    if len(curve) < 2 * _FEWEST_NIGHTS:
        return None
    _, time, mag, variance, *_ = Nights.of(Ragged([len(curve)]), *curve.arrays)
    return Curve(time, mag, np.sqrt(variance)) if len(time) >= 2 * _FEWEST_NIGHTS else None


def _jumps(nights: Curve, dates: Floats | float, side: int = _SIDE) -> tuple[Floats, float]:
    """The change of the mean magnitude across each date, and its typical size by chance."""
    jumps = jumps_between(nights.mag, side, _FEWEST_NIGHTS)
    chance = 1.48 * upper_median(np.abs(jumps[_FEWEST_NIGHTS:-_FEWEST_NIGHTS])) + 0.005
    return jumps[nights.time.searchsorted(dates)], chance


def _largest_step(band: str, objects: Sequence[Curve]) -> Step | None:
    times = np.unique(np.concatenate([nights.time for nights in objects]))
    gaps = np.flatnonzero(np.diff(times // 1))
    dates = ((times[gaps] + times[gaps + 1]) / 2)[:: 1 + len(gaps) // _DATES]
    if not len(dates):
        return None
    jumps, chances = map(np.array, zip(*(_jumps(nights, dates) for nights in objects), strict=True))
    scores, count = np.clip(jumps / chances[:, None], -4, 4), np.isfinite(jumps).sum(axis=0)
    total = np.nansum(scores, axis=0)
    # Against the scores' own spread, since seasons' gaps widen it for every variable source.
    spread = np.sqrt(np.nansum((scores - total / np.maximum(count, 1)) ** 2, axis=0) + 1)
    significance = np.abs(total) / np.maximum(spread, np.sqrt(count)) * (count >= _FEWEST_OBJECTS)
    lasting = np.array([_jumps(nights, dates, _LONG_SIDE)[0] for nights in objects])
    lasting_total = np.nansum(np.clip(lasting / chances[:, None], -4, 4), axis=0)
    significance *= lasting_total * np.sign(total) > 0.6 * np.abs(total)
    best = int(np.argmax(np.abs(total) * (significance > _SIGNIFICANT)))
    if significance[best] <= _SIGNIFICANT:
        return None
    known = np.isfinite(jumps[:, best])
    steady = known & (chances <= np.median(chances[known]))
    size = float(min(np.median(jumps[steady, best]), np.median(lasting[steady, best]), key=abs))
    if abs(size) < _SMALLEST:
        return None
    share = float(np.mean(jumps[steady, best] / size > 0.5))
    return Step(band, float(dates[best]), size, share) if share >= _LEAST_SHARE else None


def _own_size(nights: Curve, step: Step) -> float:
    """Nothing for an object that clearly lacks the step, which not all need share."""
    jump, chance = _jumps(nights, step.time)
    lacks_it = jump / step.size < 0.5 and abs(jump - step.size) > 2 * chance
    return 0.0 if lacks_it else step.size
