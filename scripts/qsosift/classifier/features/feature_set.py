"""Which features a model reads, and the settings under which they are measured."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, Self

import pandas as pd

from qsosift.classifier.features.all_bands import SKY_FEATURES, Gate, table_of
from qsosift.curves.raw import RawCurve, by_object, longest_bands
from qsosift.settings.base import Settings
from qsosift.settings.config import Config
from qsosift.settings.fitting import CleaningSettings, FitSettings
from qsosift.settings.selection import WaveletLawSettings

FeatureSetName = Literal["sky", "combined", "selector", "paper"]
DEFAULT_FEATURES: FeatureSetName = "sky"
# How a curve was observed. This can flag an object as unfamiliar, but the trees never see it.
SAMPLING = ("log_epochs", "log_baseline", "log_error")
_OF_ONE_BAND = tuple(name for name in SKY_FEATURES if not name.startswith("band_"))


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
        """The older sets measure the longest band, cleaned as in the paper."""
        return self.features != "sky"

    @property
    def names(self) -> tuple[str, ...]:
        if not self.clips_outliers:
            return SKY_FEATURES
        from qsosift._compat.features.longest_band import FEATURES, PAPER_FEATURES

        combined = (*FEATURES, *(f"sky_{name}" for name in _OF_ONE_BAND))
        return {"selector": FEATURES, "paper": PAPER_FEATURES, "combined": combined}[self.features]

    def measure(self, curves: Iterable[RawCurve]) -> pd.DataFrame:
        """A row per object: id, status, n_obs, the features and SAMPLING."""
        return self.measure_objects(list(by_object(curves)))

    def measure_objects(
        self, objects: Sequence[Sequence[RawCurve]], gate: Gate = RawCurve.screened
    ) -> pd.DataFrame:
        """The same, from each object's bands. Several objects may have one id."""
        if not self.clips_outliers:
            return table_of(objects, gate)
        from qsosift._compat.features.longest_band import paper_table, selector_table

        longest = [
            replace(next(longest_bands(bands)), id=str(k)) for k, bands in enumerate(objects)
        ]
        measure = paper_table if self.features == "paper" else selector_table
        table = measure(longest, Config(**self.model_dump(exclude={"features"})))
        table["id"] = pd.Series([bands[0].id for bands in objects], dtype=str)
        if self.features == "combined":
            return table.join(table_of(objects)[list(_OF_ONE_BAND)].add_prefix("sky_"))
        return table
