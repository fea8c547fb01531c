"""Structure-function and CAR(1) fits of a chunk, with their posteriors by quadrature."""

from collections.abc import Iterable
from itertools import chain

import pandas as pd

from qsosift.curves.gate import Curve
from qsosift.curves.raw import RawCurve
from qsosift.estimators.car1 import Limits, best_car1, car1_posterior
from qsosift.estimators.jitter import with_jitter
from qsosift.estimators.posterior import PARAMETERS, Interval
from qsosift.estimators.structure_function import PairLikelihood
from qsosift.measure.objects import object_table
from qsosift.settings.fitting import FitSettings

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
