from astropy.coordinates import SkyCoord
from hypothesis import given
from hypothesis import strategies as st

from qsosift.classifier.targets.coordinates import sexagesimal


@given(st.floats(0, 360), st.floats(-90, 90))
def test_sexagesimal_positions_read_back(ra, dec):
    written = SkyCoord(*sexagesimal(ra, dec), unit=("hourangle", "deg"))
    assert written.separation(SkyCoord(ra, dec, unit="deg")).arcsec < 0.1
