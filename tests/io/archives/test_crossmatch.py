import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import SkyCoord

from qsosift.errors import InputError
from qsosift.io.archives.crossmatch import crossmatch_catalogs
from qsosift.io.archives.sky import offsets
from qsosift.io.archives.wise import add_wise
from tests.io.archives.checks import positions_of
from tests.io.archives.mock_sky import ARCSEC

ASTROMETRY = ["parallax", "parallax_err", "pmra", "pmra_err", "pmdec", "pmdec_err"]


def test_each_id_gets_what_the_three_catalogues_list(archives, configure):
    sky = archives.sky
    bodies = sky.quasars + sky.rr_lyrae
    settings = configure(wise={"batch_size": 40})
    matches = crossmatch_catalogs(positions_of(bodies), settings)

    assert matches["id"].tolist() == [body.name for body in bodies]
    wise = np.array([(*w, 0.03, 0.04) if (w := sky.wise(b)) else [np.nan] * 6 for b in bodies])
    gaia = np.array([sky.gaia(body) or [np.nan] * 6 for body in bodies])
    assert np.isnan(gaia).any() and (np.isnan(wise[:, 3]) & ~np.isnan(wise[:, 2])).any()
    np.testing.assert_array_equal(matches[["w1", "w2", "w3", "w3_err", "w1_err", "w2_err"]], wise)
    np.testing.assert_array_equal(matches[ASTROMETRY], gaia)
    assert matches["known_as"].tolist() == [q.name for q in sky.quasars] + [""] * 28

    again = crossmatch_catalogs(positions_of(bodies[::-1]), settings)
    pd.testing.assert_frame_equal(again[::-1].reset_index(drop=True), matches)
    add_wise(positions_of(bodies), settings)
    assert len(archives.requests) == 6


def test_only_confirmed_objects_are_known(sky, configure):
    labels = ["QR", "AX", "B", "K", "N", "L", "q", "qRX", "X", "R2"]
    bodies = [sky.add(label, 10.0 + n, 5.0, label=label) for n, label in enumerate(labels)]
    sky.add("beside the candidate", 16.0, 5.0 + 3 * ARCSEC, label="Q")
    known_as = crossmatch_catalogs(positions_of(bodies), configure())["known_as"]
    assert known_as.tolist() == labels[:6] + [""] * 4


def test_a_fast_star_is_followed_and_a_neighbour_is_not_taken(sky, configure):
    fast = sky.add("fast", 359.9999, 70.0)
    fast.astrometry = (20.0, 0.1, 300.0, 0.1, -250.0, 0.1)  # 6 arcsec from 2000 to 2016
    faint = sky.add("faint", 20.0, 5.0)
    faint.astrometry = ()
    sky.add("slow", 20.0, 5.0 + 2.5 * ARCSEC).astrometry = (1.0, 0.1, 5.0, 0.1, 5.0, 0.1)
    sky.add("passing", 20.0, 5.0 - 3 * ARCSEC).astrometry = (9.0, 0.1, 300.0, 0.1, 0.0, 0.1)
    unsolved = sky.add("unsolved", 30.0, 5.0)
    unsolved.astrometry = (np.nan,) * 6
    sky.add("beside", 30.0, 5.0 + 1.2 * ARCSEC).astrometry = (1.0, 0.1, 5.0, 0.1, 5.0, 0.1)
    matches = crossmatch_catalogs(positions_of([fast, faint, unsolved]), configure())
    np.testing.assert_array_equal(matches["parallax"], [20, np.nan, np.nan])


def test_ids_without_a_position_or_a_match_keep_one_row(archives, configure, caplog):
    positions = pd.DataFrame({"id": ["a", "b", "b"], "ra": [None, None, 1.0], "dec": 80.0})
    assert crossmatch_catalogs(positions[:1], configure())["id"].tolist() == ["a"]
    assert not archives.requests
    matches = crossmatch_catalogs(positions, configure()).set_index("id")
    assert matches.pop("known_as").to_dict() == {"a": "", "b": ""}
    assert matches.isna().all(axis=None)
    assert "1 object without a position" in caplog.text


@pytest.mark.parametrize("service", ["wise", "gaia", "milliquas"])
@pytest.mark.parametrize("fault", ["500", "html", "short", "row_limit"])
def test_a_failure_never_passes_for_no_match(archives, configure, service, fault):
    archives.inject(service, fault)
    with pytest.raises(InputError, match=f"(?i){service}"):
        crossmatch_catalogs(positions_of(archives.sky.quasars[:12]), configure(retries=0))


@pytest.mark.parametrize(("ra", "dec"), [(0.0, 0.0), (359.9999, -60.0), (120.0, 89.9995)])
def test_offsets_agree_with_astropy(ra, dec):
    place = SkyCoord(ra, dec, unit="deg").spherical_offsets_by(4 * u.arcsec, -3 * u.arcsec)
    places = pd.DataFrame({"ra": [place.ra.deg], "dec": [place.dec.deg]})
    np.testing.assert_allclose(offsets(places, ra, dec), [[4], [-3]], atol=1e-5)
