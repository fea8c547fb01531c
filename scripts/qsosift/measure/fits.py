"""Structure-function and CAR(1) fits of a chunk, with their posteriors by quadrature."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from qsosift.curves.cleaning import clip_outliers
from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.estimators.car1 import Limits, best_car1, car1_posterior
from qsosift.estimators.jitter import with_jitter
from qsosift.estimators.posterior import PARAMETERS, Interval
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.measure.objects import OK, attempt, object_table
from qsosift.settings.fitting import Car1Settings, CleaningSettings, FitSettings

_COLUMNS = {
    "sf_amplitude": "float64",
    "sf_gamma": "float64",
    "sf_log_likelihood": "float64",
    "sf_on_bound": "boolean",
    "car1_tau": "float64",
    "car1_sigma2": "float64",
    "car1_log_likelihood": "float64",
    "car1_white_log_likelihood": "float64",
    "car1_on_bound": "boolean",
    **{f"{name}_{part}": "float64" for name in PARAMETERS for part in Interval._fields},
    "car1_needs_jitter": "boolean",
    "car1_tau_constrained": "boolean",
    **{f"car1_{name}": "float64" for name in (*Limits._fields, "sf_inf", "p_value")},
}
_CAR1_FIELDS = ("tau", "sigma2", "log_likelihood", "white_log_likelihood", "on_bound")


def fit_curves(cleaned: Iterable[RawCurve], settings: FitSettings) -> pd.DataFrame:
    def fit(_: str, curve: Curve) -> list[object]:
        pairs = PairLikelihood(curve, settings.structure_function)
        power_law, car1 = pairs.fit(), best_car1(curve, settings.car1)
        noisier = with_jitter(curve, car1.jitter)
        return [
            *vars(power_law).values(),
            *(getattr(car1, name) for name in _CAR1_FIELDS),
            *chain(*pairs.posterior(power_law), *car1_posterior(noisier, settings.car1)),
            car1.needs_jitter,
            car1.tau_constrained,
            *car1.limits,
            car1.sf_infinity,
            car1.p_value,
            *([car1.jitter] if settings.car1.jitter else []),
        ]

    jitter = {"car1_jitter": "float64"} if settings.car1.jitter else {}
    return object_table(cleaned, fit, _COLUMNS | jitter)


def p_value_with_runs(screened: Curve, cleaning: CleaningSettings, settings: Car1Settings) -> float:
    """Of CAR(1) fitted without the lone spikes only. A flare must not pass by being clipped."""
    milder = cleaning.model_copy(update={"spikes_only": True})
    return best_car1(clip_outliers(screened, milder).curve, settings).p_value


def with_runs_tested(
    features: pd.DataFrame, raws: Sequence[RawCurve], cleaning: CleaningSettings, fit: FitSettings
) -> pd.DataFrame:
    """The rows of these uncleaned curves, with `p_value_with_runs` where a run was clipped."""
    p_values = features["car1_p_value"].to_numpy(copy=True)
    is_cut = (features["n_clipped_in_runs"] > 0) & (features["status"] == OK)
    for row in np.flatnonzero(is_cut).tolist():
        raw = raws[row]
        _, p_value = attempt(raw.id, p_value_with_runs, raw.screened(), cleaning, fit.car1)
        p_values[row] = np.nan if p_value is None else p_value
    return features.assign(car1_p_value=p_values)
