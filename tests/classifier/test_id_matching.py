"""Which ids are one source."""

import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from qsosift.classifier.id_matching import MOST_IDS, Neighbours
from qsosift.io.archives.sky import unit_vectors

ARCSEC = 1 / 3600


def names(ra, dec, ids=None, radius=1.0, are_different=lambda *_: False):
    ids = ids or [f"{number:03}" for number in range(len(ra))]
    neighbours = Neighbours(np.array(ra, float), np.array(dec, float), radius)
    return [ids[least] for least in neighbours.sources(ids, are_different)]


@pytest.mark.parametrize("centre", [(150, 20), (0, 0), (0, 90), (200, -89.9999)])
def test_a_crowded_field_gives_the_clusters_of_complete_linkage(centre):
    import astropy.units as u

    rng = np.random.default_rng(1)
    stars = SkyCoord(*centre, unit="deg").directional_offset_by(
        rng.uniform(0, 360, 150) * u.deg, 5 * np.sqrt(rng.random(150)) * u.arcsec
    )
    apart = stars[:, None].separation(stars[None]).arcsec
    found = np.array(names(stars.ra.deg, stars.dec.deg))
    together = found[:, None] == found
    assert apart[together].max() <= 1
    # No two sources could be one, and there are about as many as by the textbook's method.
    members = [np.flatnonzero(found == name) for name in np.unique(found)]
    assert all(apart[np.ix_(a, b)].max() > 1 for a in members for b in members if a is not b)
    textbook = fcluster(linkage(squareform(apart, checks=False), "complete"), 1, "distance")
    assert len(members) == pytest.approx(textbook.max(), rel=0.15)


def test_a_row_of_neighbours_does_not_chain():
    dec = np.array([0, 0.7, 1.5, 2.4, 3.0]) * ARCSEC
    assert names([10] * 5, dec, list("abcde")) == list("aacdd")


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=14), st.randoms())
def test_the_order_of_the_ids_does_not_matter_even_with_ties(cells, random):
    rows = [(10 + x * 0.4 * ARCSEC, y * 0.4 * ARCSEC, f"s{k}") for k, (x, y) in enumerate(cells)]

    def by_id(rows):
        ra, dec, ids = ([row[column] for row in rows] for column in range(3))
        return dict(zip(ids, names(ra, dec, ids), strict=True))

    assert by_id(rows) == by_id(random.sample(rows, len(rows)))


def test_different_stars_are_not_joined_through_a_third_id():
    dec = np.array([0, 0.2, 0.5]) * ARCSEC
    found = names([10] * 3, dec, list("abc"), are_different=lambda *pair: set(pair) == {0, 2})
    assert found == list("aac")


def test_no_position_and_no_radius_match_nothing():
    assert names([np.nan] * 2, [np.nan] * 2, list("ab")) == list("ab")
    assert names([10] * 2, [5] * 2, list("ab"), radius=0) == list("ab")
    assert names([10] * 2, [5] * 2, list("ba")) == list("aa")


@pytest.mark.parametrize("scatter", [0, 0.01])
def test_a_position_that_very_many_ids_share_is_no_source(scatter):
    dec = 5 + np.random.default_rng(0).normal(0, scatter * ARCSEC, 20 * MOST_IDS)
    assert Neighbours(np.full(len(dec), 10.0), dec, 1.0).is_crowded.all()
    assert len(set(names([10] * len(dec), dec, list(map(str, range(len(dec))))))) == len(dec)


@pytest.mark.parametrize("centre", [(150, 20), (0, 0), (0, 89.99)])
def test_a_crowd_and_its_outskirts_are_matched_alike_whole_and_by_group(centre):
    rng = np.random.default_rng(2)
    offsets = rng.normal(0, np.repeat([0.1, 0.5, 4], [500, 100, 200]) * ARCSEC, (2, 800))
    ra, dec = centre[0] + offsets[0] / np.cos(np.radians(centre[1])), centre[1] + offsets[1]
    ra, ids = ra % 360, np.arange(800).astype(str)
    neighbours = Neighbours(ra, dec, 1.0)
    near = squareform(pdist(unit_vectors(ra, dec))) <= np.radians(ARCSEC)
    np.testing.assert_array_equal(neighbours.is_crowded, near.sum(axis=1) > MOST_IDS)

    whole, groups = np.array(names(ra, dec, ids.tolist())), neighbours.groups()
    assert (whole != ids).sum() > 10
    for own in groups == np.unique(groups)[:, None]:
        assert names(ra[own], dec[own], ids[own].tolist()) == whole[own].tolist()
        alone = Neighbours(ra[own], dec[own], 1.0)
        np.testing.assert_array_equal(alone.is_crowded, neighbours.is_crowded[own])
