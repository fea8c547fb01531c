"""A model together with what has been measured of one survey."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.calibration.adaptation import Adaptation
from qsosift.classifier.calibration.zero_point_steps import Step, without_steps
from qsosift.classifier.model import Model
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve, by_object
from qsosift.measure.objects import OK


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

        objects, feature_set = list(by_object(curves)), self.model.feature_set
        if feature_set.clips_outliers and self.steps:
            for raw in chain(*objects):
                levelled(raw)  # Only for the flag: these sets measure the curves as they are.
        return feature_set.measure_objects(objects, levelled), stepped

    def log_odds(self, table: pd.DataFrame) -> Floats:
        odds = self.model.log_odds(table, colour=self.colour)
        return self.adaptation.corrected(table, odds) if self.adaptation else odds

    @property
    def is_sky(self) -> bool:
        """Whether the model's features allow steps to be removed, and adaptation."""
        return not self.model.feature_set.clips_outliers
