import pytest
from hypothesis import given
from hypothesis import strategies as st

from qsosift.io.catalog import read_catalog
from qsosift.io.positions import sexagesimal_degrees


@given(
    st.sampled_from(["+", "-", "−", ""]),
    st.tuples(st.integers(0, 89), st.integers(0, 59), st.integers(0, 5999)),
    st.sampled_from(["{}:{}:{}", "{} {} {}", "{}d{}m{}s", "{}° {}' {}\"", "{}°{}\u2032{}\u2033"]),
)
def test_sexagesimal_declinations(sign, parts, form):
    degrees, minutes, seconds = parts[0], parts[1], parts[2] / 100
    size = degrees + minutes / 60 + seconds / 3600
    cell = sign + form.format(f"{degrees:02}", f"{minutes:02}", seconds)
    expected = size if sign in "+" else -size
    assert sexagesimal_degrees(cell, is_ra=False) == pytest.approx(expected)


def test_right_ascension_is_in_hours_unless_marked():
    assert sexagesimal_degrees("01h30m00s", is_ra=True) == 22.5
    assert sexagesimal_degrees("01d30m00s", is_ra=True) == 1.5


@pytest.mark.parametrize(("unit", "degrees"), [("hr", 45), ("radians", 171.887), ("deg", 3)])
def test_a_catalogues_right_ascension_follows_its_unit(write, unit, degrees):
    catalog = read_catalog(write(f"id,ra ({unit}),dec\na,3,0.5"))
    assert catalog["ra"][0] == pytest.approx(degrees, abs=1e-3)
