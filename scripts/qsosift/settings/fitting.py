"""Settings of the cleaning and of the per-object estimators."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, PositiveInt

from qsosift.settings.base import Ascending, Settings

_Gamma = Annotated[float, Field(ge=-1, le=10)]


class CleaningSettings(Settings):
    enabled: bool = True
    spikes_only: bool = False
    threshold: PositiveFloat = 0.25  # mag
    threshold_step: PositiveFloat = 0.01  # mag
    max_fraction: float = Field(default=0.1, ge=0, lt=0.5)
    replace_with_median: bool = False


class StructureFunctionSettings(Settings):
    optimiser: Literal["profile", "nelder-mead"] = "profile"
    amplitude_range: Annotated[tuple[PositiveFloat, PositiveFloat], Ascending] = (1e-5, 1.0)  # mag
    gamma_range: Annotated[tuple[_Gamma, _Gamma], Ascending] = (0.0, 10.0)


class Car1Settings(Settings):
    tau_range: Annotated[tuple[PositiveFloat, PositiveFloat], Ascending] = (1e-3, 1e5)  # days
    jitter: bool = False


class FitSettings(Settings):
    structure_function: StructureFunctionSettings = StructureFunctionSettings()
    car1: Car1Settings = Car1Settings()


class McmcSettings(Settings):
    objects: PositiveInt | Literal["all"] = 4
    walkers: int = Field(default=16, ge=4)
    steps: int = Field(default=2000, ge=20)
    burn_in: float = Field(default=0.2, ge=0, le=0.8)  # fraction of the steps
