import numpy as np
import pytest

from qsosift.curves.gate import Curve
from qsosift.graham2014.secondary_diagnostic.excess_power import nightly_means


def test_nights_are_averaged_by_inverse_variance():
    time = (np.arange(12.0)[:, None] + [0.0, 0.1]).ravel()
    nights = nightly_means(
        Curve(time, np.floor(time) + np.tile([0, 1], 12), np.tile([0.1, 0.2], 12))
    )
    assert nights.mag == pytest.approx(np.arange(12) + 0.2)
    assert nights.mag_err == pytest.approx(125**-0.5)
