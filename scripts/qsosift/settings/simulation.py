"""Settings of a simulated survey."""

from typing import Literal

from pydantic import Field, NonNegativeInt

from qsosift.settings.base import Settings


class SimulationSettings(Settings):
    cadence: Literal["crts", "stripe82", "macho"] | None = None  # by default the survey's name
    quasars: NonNegativeInt = 100
    stars: NonNegativeInt = 100
    controls: NonNegativeInt = 0
    control_quasar_fraction: float = Field(default=0.15, ge=0, le=1)
    colours: bool = True
