"""What `classify` learns of an input from a sample of it, before it classifies anything."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle, islice
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import logit

from qsosift.arrays import Floats
from qsosift.classifier.model import Model
from qsosift.classifier.sky import variants
from qsosift.classifier.sky.adaptation import FEWEST_HOSTS, Adaptation, host_weights
from qsosift.classifier.sky.object_features import sky_table
from qsosift.classifier.sky.priors import estimate_share
from qsosift.classifier.sky.steps import Step, find_steps, with_steps, without_steps
from qsosift.classifier.sky.variants import Bands
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve, by_object
from qsosift.errors import warn
from qsosift.measure.objects import OK
from qsosift.seeds import derive_seed, generator
from qsosift.settings.config import Config

Prior = float | Literal["auto"] | None
_FEWEST_FOR_A_SHARE = 30  # objects
_INJECTIONS_A_HOST = 100  # at most
_MAG_BINS = 5


@dataclass(frozen=True)
class Classifier:
    """A model, with what it has learnt of one input. An object's result depends on nothing else."""

    model: Model
    colour: bool = False
    steps: Sequence[Step] = ()
    adaptation: Adaptation | None = None
    share: float | None = None  # of quasars, as estimated
    # By bin of magnitude: `faintest`, `brightest`, `injected`, and the share `selected`.
    completeness: Sequence[dict[str, float]] = field(default_factory=tuple)

    def classify(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """A row per object."""
        table, stepped = self.measure(curves)
        rows = self.model.predict(table, self.log_odds(table))
        is_stepped = rows["id"].isin(stepped) & (rows["status"] == OK)
        rows.loc[is_stepped, "unfamiliar_in"] = (
            rows["unfamiliar_in"] + " zero_point_step"
        ).str.strip()
        return rows.assign(unfamiliar=rows["unfamiliar"] | is_stepped)

    def measure(self, curves: Iterable[RawCurve]) -> tuple[pd.DataFrame, set[str]]:
        """The features, and the objects that were observed across a large step."""
        stepped: set[str] = set()

        def levelled(raw: RawCurve) -> Curve:
            curve, spans = without_steps(raw.screened(), raw.band, self.steps)
            stepped.update([raw.id] * spans)
            return curve

        if self.is_sky:
            return sky_table(curves, levelled), stepped
        held = list(curves)
        for raw in held if self.steps else ():
            levelled(raw)  # Only for the flag: other models keep their probabilities.
        return self.model.recipe.measure(held), stepped

    def log_odds(self, table: pd.DataFrame) -> Floats:
        odds = self.model.log_odds(table, colour=self.colour)
        return self.adaptation.corrected(table, odds) if self.adaptation else odds

    @property
    def is_sky(self) -> bool:
        return self.model.recipe.features == "sky"


class Sample:
    """A seeded subset of the objects that pass through it, whatever their order."""

    def __init__(self, size: int, seed: int) -> None:
        self._size, self._seed = size, seed
        self._kept: list[tuple[int, str, Bands]] = []

    def passing(self, curves: Iterable[RawCurve]) -> Iterator[RawCurve]:
        for bands in by_object(curves):
            entry = sample_key(bands[0].id, self._seed), bands[0].id, bands
            (heapq.heappush if len(self._kept) < self._size else heapq.heappushpop)(
                self._kept, entry
            )
            yield from bands

    @property
    def objects(self) -> list[Bands]:
        return [bands for *_, bands in sorted(self._kept)]


def sample_key(name: str, seed: int) -> int:
    """The objects with the largest keys are the sample."""
    return derive_seed(seed, "input sample", name)


def get_acquainted(
    start: Classifier, sample: Sequence[Bands], settings: Config, prior: Prior, *, adapt: bool
) -> Classifier:
    """Find steps, adapt to the quiet objects, estimate the share, and measure the completeness."""
    known = replace(start, steps=find_steps(raw for bands in sample for raw in bands))
    table, _ = known.measure(raw for bands in sample for raw in bands)
    odds = known.log_odds(table)
    is_measured = np.isfinite(odds)
    weight = (
        host_weights(table, odds, estimate_share(odds)) if known.is_sky else np.zeros(len(odds))
    )
    is_host = weight > 0.5
    if adapt and is_host.sum() >= FEWEST_HOSTS:
        hosts = [(bands, True) for bands, quiet in zip(sample, is_host, strict=True) if quiet]
        injected = _injected(known, hosts, settings, "adaptation")
        some = weight > 0
        fitted = Adaptation.fit(
            table[some], odds[some], weight[some], injected, known.log_odds(injected)
        )
        known = replace(known, adaptation=fitted)
        odds = known.log_odds(table)

    share = estimate_share(odds) if is_measured.sum() >= _FEWEST_FOR_A_SHARE else None
    if prior == "auto" and share is None:
        warn(f"--prior auto needs {_FEWEST_FOR_A_SHARE} objects; it stays {known.model.prior:g}")
    chosen = share if prior == "auto" else prior
    known = replace(
        known,
        share=share,
        model=known.model.model_copy(update={"prior": chosen or known.model.prior}),
    )
    hosts = [
        (bands, quiet) for bands, quiet, ok in zip(sample, is_host, is_measured, strict=True) if ok
    ]
    return replace(known, completeness=_completeness(known, hosts, settings) if hosts else ())


def _injected(
    known: Classifier, hosts: Sequence[tuple[Bands, bool]], settings: Config, purpose: str
) -> pd.DataFrame:
    """Features of quasars put into quiet objects as they are, or on the sampling of others."""
    count = min(settings.selector.injections, _INJECTIONS_A_HOST * len(hosts))
    curves, mags = [], []
    for number, (bands, is_quiet) in enumerate(islice(cycle(hosts), count)):
        rng, valid = generator(settings.seed, purpose, number), variants.screened(bands)
        base = valid
        if not is_quiet:
            base = [with_steps(raw, known.steps) for raw in variants.with_quoted_noise(valid, rng)]
        made = variants.with_signal(base, variants.quasar, rng)
        curves += [replace(raw, id=str(number)) for raw in made]
        mags.append(np.median(max(valid, key=lambda raw: len(raw.time)).mag))
    return known.measure(curves)[0].assign(host_mag=mags).loc[lambda rows: rows["status"] == OK]


def _completeness(
    known: Classifier, hosts: Sequence[tuple[Bands, bool]], settings: Config
) -> list[dict[str, float]]:
    injected = _injected(replace(known, colour=False), hosts, settings, "completeness")
    odds = replace(known, colour=False).log_odds(injected) + logit(known.model.prior)
    rows = pd.DataFrame({"mag": injected["host_mag"].to_numpy(), "selected": odds > 0})
    rank = rows["mag"].rank(method="min") - 1
    bins = rows.groupby(rank * min(_MAG_BINS, 1 + len(rows) // 100) // len(rows))
    table = bins.agg(
        brightest=("mag", "min"),
        faintest=("mag", "max"),
        injected=("mag", "size"),
        selected=("selected", "mean"),
    )
    return table.to_dict("records")
