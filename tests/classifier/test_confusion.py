import math

import pytest

from qsosift.classifier.confusion import Confusion


def test_calling_everything_a_quasar_flatters_f1_but_not_matthews():
    baseline = Confusion(10293, 0, 857, 0)
    assert (baseline.f1, baseline.mcc) == pytest.approx((0.96, 0), abs=0.001)


def test_purity_is_undefined_without_stars():
    assert math.isnan(Confusion(50, 9, 0, 0).purity)
