"""Released names of the classifier whose defaults, methods or arguments' names have changed."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self

from qsosift.classifier import prediction
from qsosift.classifier.calibration import sample
from qsosift.classifier.features.feature_set import FeatureSet, FeatureSetName
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.summary import Summary
from qsosift.curves.raw import RawCurve, by_object
from qsosift.io.files import PathLike
from qsosift.settings.config import Config

Replay = Callable[[], Iterator[RawCurve]]


class Recipe(FeatureSet):
    features: FeatureSetName = "selector"

    @classmethod
    def of(cls, settings: Config, features: FeatureSetName = "selector") -> Self:
        return super().of(settings, features)


class Sample(sample.Sample):
    def passing(self, curves: Iterable[RawCurve]) -> Iterator[RawCurve]:
        """Add each object of a stream, and pass it on."""
        for bands in by_object(curves):
            self.add(bands)
            yield from bands


def sum_up(tally: Summary) -> dict[str, Any]:
    return prediction.log_summary(tally)


def write_report(path: PathLike, tally: Summary, objects: Iterable[Bands]) -> None:
    prediction.write_report(path, tally, objects)


def purity_at(share: float, completeness: float, accepted: float) -> float:
    """Of a selection that takes these fractions of the quasars and of the others."""
    return share * completeness / (share * completeness + (1 - share) * accepted)
