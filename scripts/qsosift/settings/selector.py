"""Settings of the calibrated selector."""

from qsosift.settings.base import Settings


class SelectorSettings(Settings):
    pass
