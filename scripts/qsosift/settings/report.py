"""Settings of the figures and tables."""

from pydantic import Field, PositiveInt

from qsosift.settings.base import Settings


class PlotSettings(Settings):
    dpi: int = Field(default=160, ge=30, le=1200)
    font_size: float = Field(default=9.0, ge=4, le=24)


class FollowUpSettings(Settings):
    size: PositiveInt = 20
