"""Which features a model reads, and the settings under which they are measured."""

from collections.abc import Iterable, Sequence
from typing import Literal, Self

import pandas as pd

from qsosift.classifier.features.joint import JOINT_FEATURES, Gate, joint_table
from qsosift.curves.raw import RawCurve, by_object
from qsosift.settings.base import Settings
from qsosift.settings.config import Config
from qsosift.settings.fitting import CleaningSettings, FitSettings
from qsosift.settings.selection import WaveletLawSettings

FeatureSetName = Literal["joint", "sky", "combined", "selector", "paper"]
DEFAULT_FEATURES: FeatureSetName = "joint"
# How a curve was observed. This can flag an object as unfamiliar, but the trees never see it.
SAMPLING = ("log_epochs", "log_baseline", "log_error")


class FeatureSet(Settings):
    features: FeatureSetName = DEFAULT_FEATURES
    # Only the sets that clip outliers depend on these.
    cleaning: CleaningSettings = CleaningSettings()
    fit: FitSettings = FitSettings()
    wavelet_laws: WaveletLawSettings = WaveletLawSettings()

    @classmethod
    def of(cls, settings: Config, features: FeatureSetName = DEFAULT_FEATURES) -> Self:
        return cls(
            features=features,
            cleaning=settings.cleaning,
            fit=settings.fit,
            wavelet_laws=settings.wavelet_laws,
        )

    @property
    def clips_outliers(self) -> bool:
        """The oldest sets measure the longest band, cleaned as in the paper."""
        return self.features not in ("joint", "sky")

    @property
    def names(self) -> tuple[str, ...]:
        if self.features == "joint":
            return JOINT_FEATURES
        from qsosift._compat.features.older_sets import NAMES

        return NAMES[self.features]

    def measure(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """A row per object: id, status, n_obs, the features and SAMPLING."""
        return self.measure_objects(list(by_object(curves)))

    def measure_objects(
        self, objects: Sequence[Sequence[RawCurve]], gate: Gate = RawCurve.screened
    ) -> pd.DataFrame:
        """The same, from each object's bands. Several objects may have one id."""
        if self.features == "joint":
            return joint_table(objects, gate)
        from qsosift._compat.features.older_sets import older_table

        settings = Config(**self.model_dump(exclude={"features"}))
        return older_table(self.features, objects, gate, settings)
