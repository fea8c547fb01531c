import numpy as np
import pytest

from qsosift.curves.gate import screen
from qsosift.estimators.stetson import stetson_j
from tests.samples import walk


def test_a_case_worked_by_hand():
    # Residuals +1, +1, -1, -1 errors; gaps 1, 4 and 1 days, whose mean is 2.
    curve = screen([0, 1, 5, 6], [1.1, 1.1, 0.9, 0.9], [0.1] * 4)
    near, far = np.exp(-0.5), np.exp(-2)
    assert stetson_j(curve) == pytest.approx(np.sqrt(4 / 3) * (2 * near - far) / (2 * near + far))


def test_noise_gives_zero_and_correlated_variation_does_not():
    assert stetson_j(walk(epochs=800, sigma2=1e-12)) == pytest.approx(0, abs=0.1)
    assert stetson_j(walk(epochs=800)) > 2
