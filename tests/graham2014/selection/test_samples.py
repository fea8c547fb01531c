import numpy as np
import pytest
from scipy.stats import ks_2samp

from qsosift.graham2014.selection.samples import is_variable, match_quality, match_sample
from qsosift.settings.selection import SampleSettings
from tests.graham2014.selection.objects import sample


def test_matching_brings_a_sample_to_the_quasars_distribution():
    quasars, stars, settings = (
        sample(2000, 18.5, 250, 1),
        sample(8000, 17.7, 180, 2),
        SampleSettings(),
    )
    chosen = match_sample(stars, quasars, settings, 0)
    before, after = (match_quality(rows, quasars, settings) for rows in (stars, stars[chosen]))
    assert before["ks_magnitude"] == pytest.approx(
        ks_2samp(stars["median_mag"], quasars["median_mag"]).statistic
    )
    assert before["joint_distance"] > 0.4
    assert max(after["ks_magnitude"], after["ks_epochs"], after["joint_distance"]) < 0.13
    assert after["objects"] > 500
    assert np.array_equal(match_sample(stars[::-1], quasars, settings, 0), chosen[::-1])


def test_samples_that_do_not_overlap_match_nothing():
    assert not match_sample(
        sample(50, 10, 250, 2), sample(50, 20, 250, 1), SampleSettings(), 0
    ).any()


def test_variability_is_judged_against_objects_of_like_magnitude():
    objects = sample(6000, 18, 200, 3)
    varies = np.arange(6000) % 20 == 0
    objects["stetson_j"] = np.random.default_rng(0).normal(
        0.3 * objects["median_mag"] + 0.8 * varies, 0.1
    )
    found = is_variable(objects, sigmas=3)
    assert found[varies].mean() > 0.95
    assert found[~varies].mean() < 0.02
