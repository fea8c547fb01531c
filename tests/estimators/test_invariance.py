"""What must not change an answer, for each of the three public functions."""

import numpy as np
import pytest
from hypothesis import given, settings

import qsosift
from tests.samples import walk, walks

FIELDS = {
    "slepian_variance": ("tau", "variance", "variance_err", "noise_variance"),
    "fit_car1": ("tau", "sigma2"),
    "fit_structure_function": ("amplitude", "gamma"),
}
each_function = pytest.mark.parametrize("function", FIELDS)


def answer(function, *columns):
    result = getattr(qsosift, function)(*columns)
    return np.array([getattr(result, field) for field in FIELDS[function]])


@each_function
@settings(max_examples=25)
@given(walks)
def test_julian_dates_shuffled_rows_and_another_zero_point(function, curve):
    order = np.random.default_rng(0).permutation(len(curve))
    moved = (curve.time + 2_400_000.5)[order], (curve.mag - 25)[order], curve.mag_err[order]
    np.testing.assert_allclose(answer(function, *moved), answer(function, *curve.arrays), rtol=1e-4)


@each_function
def test_integer_columns_and_lists(function):
    time, mag, _ = walk().arrays
    whole = time.astype(np.uint32), np.round(30 * (mag - 19)).astype(np.int16), [1] * len(time)
    floats = [np.array(column, dtype=float) for column in whole]
    assert np.array_equal(answer(function, *whole), answer(function, *floats))


@each_function
def test_the_callers_arrays_are_left_alone(function):
    columns = [column[::-1].copy() for column in walk().arrays]
    for column in columns:
        column.flags.writeable = False
    assert np.array_equal(answer(function, *columns), answer(function, *walk().arrays))
