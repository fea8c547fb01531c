"""A model together with what has been measured of one survey."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.calibration.adaptation import Adaptation
from qsosift.classifier.calibration.zero_point_steps import Step, without_steps
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.model import Model
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve, batched_by_epochs, by_object, longest_bands
from qsosift.measure.objects import OK

_EPOCHS_HELD = 200_000  # of simulated curves, before they are measured


@dataclass(frozen=True)
class CalibratedModel:
    """An object's result depends on its own curves and on these fields, and on nothing else."""

    model: Model
    colour: bool = False
    steps: Sequence[Step] = ()
    adaptation: Adaptation | None = None
    share: float | None = None  # of quasars, as estimated
    # By bin of magnitude: `faintest`, `brightest`, `injected`, and the share `selected`.
    completeness: Sequence[dict[str, float]] = field(default_factory=tuple)
    share_interval: tuple[float, float] | None = None  # 95%
    stated_share: float | None = None  # the user's, where the input is too small to estimate one
    why_no_share: str = ""
    shuffled_odds: Floats = field(default_factory=lambda: np.empty(0))  # at equal priors
    with_catalog: bool = False  # whether the share and the false alarms include its evidence
    # By source and its number of rows: the results of the sample, which was measured already.
    sample_results: pd.DataFrame | None = field(default=None, repr=False, compare=False)

    def classify(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """A row per object."""
        curves = list(curves)
        return self.results(curves, *self.measure(curves))

    def classify_input(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """`classify`, for the very input that the sample was drawn from."""
        objects, known = list(by_object(curves)), self.sample_results
        places = [self._sample_places.get(source_key(bands), -1) for bands in objects]
        is_new = np.equal(places, -1)
        rows = self.classify(chain.from_iterable(compress(objects, is_new)))
        if known is None or is_new.all():
            return rows
        order = np.where(is_new, len(known) + is_new.cumsum() - 1, places)
        return pd.concat([known, rows]).take(order).reset_index(drop=True)

    def results(
        self, curves: list[RawCurve], table: pd.DataFrame, stepped: set[str]
    ) -> pd.DataFrame:
        """`classify`, from what `measure` made of these curves."""
        rows = self.model.predict(table, self.log_odds(table))
        if stepped:
            is_stepped = rows["id"].isin(stepped) & (rows["status"] == OK)
            reasons = (rows["unfamiliar_in"] + " zero_point_step").str.strip()
            rows.loc[is_stepped, "unfamiliar_in"] = reasons
            rows["unfamiliar"] |= is_stepped
        mags = table.get("median_mag")
        if mags is None:
            mags = [
                np.median(raw.screened().mag) if ok else np.nan
                for raw, ok in zip(longest_bands(curves), rows["status"] == OK, strict=True)
            ]
        return rows.assign(median_mag=mags)

    def measure(self, curves: Iterable[RawCurve]) -> tuple[pd.DataFrame, set[str]]:
        """The features, and the objects that were observed across a large step."""
        stepped: set[str] = set()

        def levelled(raw: RawCurve) -> Curve:
            curve, spans = without_steps(raw.screened(), raw.band, self.steps)
            if spans:
                stepped.add(raw.id)
            return curve

        objects, feature_set = list(by_object(curves)), self.model.feature_set
        if feature_set.clips_outliers and self.steps:
            for raw in chain(*objects):
                levelled(raw)  # Only for the flag: these sets measure the curves as they are.
        return feature_set.measure_objects(
            objects, levelled if self.steps else RawCurve.screened
        ), stepped

    def measure_each(self, sources: Iterable[Bands]) -> pd.DataFrame:
        """A row of features for each source, whatever its id, in bounded memory."""
        tables = []
        for batch in batched_by_epochs(sources, _EPOCHS_HELD):
            curves = [
                RawCurve(str(number), raw.time, raw.mag, raw.mag_err, raw.problem, raw.band)
                for number, bands in enumerate(batch)
                for raw in bands or [RawCurve("")]
            ]
            tables.append(self.measure(curves)[0])
        return pd.concat(tables or [self.measure([])[0]], ignore_index=True)

    @property
    def share_for_purity(self) -> float | None:
        return self.share or self.stated_share

    def log_odds(self, table: pd.DataFrame, *, capped: bool = True) -> Floats:
        odds = self.model.log_odds(table, colour=self.colour, capped=capped)
        return self.adaptation.corrected(table, odds) if self.adaptation else odds

    def odds_for_share(self, table: pd.DataFrame, added: Floats | float = 0.0) -> Floats:
        """Without the cap, which would bias the share, and against sources of the field."""
        return self.model.calibration.against_field(self.log_odds(table, capped=False)) + added

    @property
    def can_adapt(self) -> bool:
        """Whether the model's features allow steps to be removed, and adaptation."""
        return not self.model.feature_set.clips_outliers

    is_sky = can_adapt  # its released name

    @cached_property
    def _sample_places(self) -> dict[tuple[str, int], int]:
        keys = () if self.sample_results is None else self.sample_results.index
        return {key: place for place, key in enumerate(keys)}


def source_key(bands: Bands) -> tuple[str, int]:
    """With its rows, since in a damaged catalogue the sample may have joined two of one name."""
    return bands[0].id, sum([len(raw.time) for raw in bands])
