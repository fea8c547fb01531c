"""The limit on what one kind of evidence can say."""

import numpy as np

from qsosift.arrays import Floats


def bounded(log_ratio: Floats, quasars_unlike: float, others_alike: float) -> Floats:
    """The log likelihood ratio, if these shares of each class look like the other class.

    It lies between about ln(`quasars_unlike`) and -ln(`others_alike`), and 0 stays 0.
    """
    change = np.expm1(np.clip(log_ratio, -50, 50))
    return np.log1p((1 - quasars_unlike) * change) - np.log1p(others_alike * change)
