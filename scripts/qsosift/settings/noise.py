"""Settings of the test of the timescale against noise."""

from qsosift.settings.base import Settings


class NoiseSettings(Settings):
    pass
