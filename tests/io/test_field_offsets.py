import warnings

import numpy as np
import pytest

import qsosift
from qsosift.curves.raw import RawCurve
from tests.samples import long_table, walk


def two_fields(offset):
    table = long_table(RawCurve(f"q{seed}", *walk(seed, epochs=200).arrays) for seed in range(10))
    field = np.random.default_rng(0).integers(2, size=len(table))
    return table.assign(field=621 + field, mag=table["mag"] + offset * field)


def test_fields_that_are_fitted_as_one_curve_warn_of_their_offset():
    with pytest.warns(qsosift.InputWarning, match=r"q0.* differ by 0\.(09|10|11) mag"):
        assert len(qsosift.read(two_fields(0.1))) == 2000


@pytest.mark.parametrize(("function", "offset"), [(qsosift.read, 0.0), (qsosift.classify, 0.1)])
def test_level_fields_and_the_classifier_need_no_warning(function, offset):
    with warnings.catch_warnings(action="error", category=qsosift.InputWarning):
        assert function(two_fields(offset))["id"].nunique() == 10
