"""CAR(1) mocks of a chunk's quasars, through the same cleaning and estimator as the data."""

from collections.abc import Iterable, Mapping

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.measure.screening import clean_curves
from qsosift.measure.wavelet_table import wavelet_table
from qsosift.seeds import generator
from qsosift.settings.fitting import CleaningSettings
from qsosift.settings.population import MockSettings
from qsosift.simulate.published_car1 import observed_parameters
from qsosift.simulate.random_walk import car1_mock


def mock_wavelet_table(
    curves: Iterable[RawCurve],
    redshifts: Mapping[str, float],
    settings: MockSettings,
    cleaning: CleaningSettings,
    seed: int,
) -> pd.DataFrame:
    """One mock for each curve in `redshifts`, on its own times and errors as read."""

    def mock(raw: RawCurve) -> RawCurve:
        curve = raw.screened()
        if raw.problem or not len(curve):
            return raw
        tau, sigma2 = observed_parameters(settings, redshifts[raw.id])
        return RawCurve(
            raw.id, *car1_mock(curve, tau, sigma2, generator(seed, "mock", raw.id)).arrays
        )

    cleaned, _ = clean_curves((mock(raw) for raw in curves if raw.id in redshifts), cleaning)
    return wavelet_table(cleaned)
