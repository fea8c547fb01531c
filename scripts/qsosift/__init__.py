"""Select quasars by how they vary, after Graham et al. 2014 (MNRAS 439, 703)."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from qsosift._compat.import_hook import OldNames

if TYPE_CHECKING:
    from qsosift.api import (
        classify,
        features,
        fetch,
        fit_population,
        inspect,
        load_model,
        plot,
        read,
        swv,
        targets,
        timescale,
        train,
    )
    from qsosift.errors import InputError, InputWarning, UnusableCurveError
    from qsosift.estimators.car1 import fit_car1
    from qsosift.estimators.structure_function import fit_structure_function
    from qsosift.estimators.wavelet import slepian_variance
    from qsosift.simulate.random_walk import simulate_car1
    from qsosift.simulate.tables import simulate_survey

__version__ = "0.3.0"
__all__ = [
    "InputError",
    "InputWarning",
    "UnusableCurveError",
    "classify",
    "features",
    "fetch",
    "fit_car1",
    "fit_population",
    "fit_structure_function",
    "inspect",
    "load_model",
    "plot",
    "read",
    "simulate_car1",
    "simulate_survey",
    "slepian_variance",
    "swv",
    "targets",
    "timescale",
    "train",
]

# Loaded on first use, so that no stage pays for, or needs, another stage's dependencies.
_HOMES = dict.fromkeys(__all__, "api") | {
    **dict.fromkeys(("InputError", "InputWarning", "UnusableCurveError"), "errors"),
    "fit_car1": "estimators.car1",
    "fit_structure_function": "estimators.structure_function",
    "slepian_variance": "estimators.wavelet",
    "simulate_car1": "simulate.random_walk",
    "simulate_survey": "simulate.tables",
}
sys.meta_path.insert(0, OldNames())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'qsosift' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"qsosift.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
