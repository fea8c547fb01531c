import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qsosift.ragged import Ragged


@given(st.lists(st.lists(st.integers(-9, 9).map(float), min_size=1), min_size=1))
def test_each_result_is_that_of_its_own_series(series):
    each, values = Ragged(list(map(len, series))), np.concatenate(series)
    expected = {
        each.sum: sum,
        each.max: max,
        each.min: min,
        each.upper_median: lambda own: sorted(own)[len(own) // 2],
    }
    for method, plain in expected.items():
        assert method(values).tolist() == list(map(plain, series))
    assert (each.argmax(values) - each.first).tolist() == [own.index(max(own)) for own in series]
    assert each.previous(values, 99).tolist() == [x for own in series for x in [99, *own[:-1]]]
