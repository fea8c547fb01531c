import astropy.units as u
import numpy as np
import pytest
from astropy.table import MaskedColumn
from hypothesis import given
from hypothesis import strategies as st

from qsosift import InputError, UnusableCurveError
from qsosift.curves.gate import admit, screen, screen_together
from tests.samples import awkward_curves, walk, walks


def test_sentinels_are_dropped_and_counted():
    time, mag, err = (column.copy() for column in walk().arrays)
    mag[:3] = -99, 99.99, np.nan
    err[3:7] = 0, -1, 99.999, np.inf
    time[7:10] = np.nan, -2409998.5, 2.9e-5
    curve = admit(time, mag, err)
    assert curve.n_invalid == 10
    assert np.array_equal(curve.time, time[10:])


def test_negative_magnitudes_and_a_time_of_zero_are_valid():
    time, mag, err = walk().arrays
    assert len(admit(time - time[0], mag - 25, err)) == len(time)


def test_copies_are_dropped_and_repeats_merged_by_inverse_variance():
    curve = screen([2, 1, 1, 1], [5, 10, 10, 13], [0.3, 0.1, 0.1, 0.2])
    assert (curve.n_duplicate, curve.n_merged) == (1, 1)
    assert curve.mag == pytest.approx([10.6, 5])
    assert curve.mag_err == pytest.approx([125**-0.5, 0.3])


@pytest.mark.parametrize("raw", awkward_curves(), ids=lambda raw: raw.id)
def test_unusable_curves_say_why(raw):
    with pytest.raises(UnusableCurveError) as caught:
        admit(raw.time, raw.mag, raw.mag_err)
    assert caught.value.status == raw.id


def test_masked_entries_are_invalid():
    time, mag, err = walk().arrays
    assert admit(time, MaskedColumn(mag, mask=np.arange(len(mag)) < 4), err).n_invalid == 4


def test_quantities_are_converted_to_days_and_magnitudes():
    time, mag, err = walk().arrays
    curve = admit(time * 24 * u.hour, mag * u.mag, err * 1000 * u.mmag)
    assert curve.time == pytest.approx(time)
    assert curve.mag_err == pytest.approx(err)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (([1, 2], [1], [1, 2]), "differ in length"),
        (([[1, 2]], [1, 2], [1, 2]), "time must have one dimension"),
        (([1, 2], ["a", "b"], [1, 2]), "mag must hold numbers"),
        (([1, 2] * u.m, [1, 2], [1, 2]), "time must hold numbers"),
    ],
)
def test_malformed_arguments_are_named(columns, message):
    with pytest.raises(InputError, match=message):
        screen(*columns)


@given(walks, st.randoms())
def test_row_order_and_copies_change_nothing(curve, random):
    rows = [*range(len(curve)), 0, 5, 5]
    random.shuffle(rows)
    again = admit(*(column[rows] for column in curve.arrays))
    assert np.array_equal(again.arrays, curve.arrays)
    assert again.n_duplicate == 3


@given(st.lists(st.tuples(st.floats(), st.floats(), st.floats()), max_size=30))
def test_every_row_is_accounted_for(rows):
    curve = screen(*np.reshape(rows, (-1, 3)).T)
    assert len(curve) + curve.n_invalid + curve.n_duplicate + curve.n_merged == len(rows)
    assert np.isfinite(curve.arrays).all()
    assert (np.diff(curve.time) > 0).all()


_ROWS = st.tuples(
    st.sampled_from([1.0, 2.0, 3.0, 50.0, 58_000.0, np.nan]),
    st.sampled_from([18.0, 19.0, 99.0]),
    st.sampled_from([0.1, 0.2, 0.0]),
)


@given(st.lists(st.lists(_ROWS, max_size=4), max_size=6))
def test_curves_screened_together_are_as_if_screened_alone(curves):
    arrays = [tuple(np.reshape(rows, (-1, 3)).T) for rows in curves]
    for together, own in zip(screen_together(arrays), arrays, strict=True):
        np.testing.assert_equal(vars(together), vars(screen(*own)))
