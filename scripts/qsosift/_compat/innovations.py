"""The released name and argument of `innovation_shapes`."""

from qsosift.arrays import Floats
from qsosift.kernels.band_shapes import Values, innovation_shapes


def miss_shapes(miss: Floats) -> Values:
    return innovation_shapes(miss)
