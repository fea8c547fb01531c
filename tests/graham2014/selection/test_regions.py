import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

from qsosift.graham2014.selection.regions import gamma_floor, region_verdicts
from qsosift.settings.selection import RegionSettings


def fits(**columns):
    return pd.DataFrame(columns).reindex(
        columns=["sf_amplitude", "sf_gamma", "car1_tau", "car1_sigma2"]
    )


def test_schmidts_region_has_its_published_corners():
    floor = gamma_floor(np.array([0.01, 0.07039, 0.1, 0.12883, 1]), RegionSettings())
    assert floor == pytest.approx([1.75, 0.055, 0.055, 0.055, 0.5], abs=1e-4)
    said = region_verdicts(
        fits(sf_amplitude=[0.1, 0.1, np.nan], sf_gamma=[0.3, 0.05, np.nan]), RegionSettings()
    )
    assert said["sf"].tolist() == ["qso", "not_qso", ""]


def test_the_two_car1_regions():
    said = region_verdicts(fits(car1_tau=[0.5, 5, 50, np.nan], car1_sigma2=1e-4), RegionSettings())
    assert said["car1"].tolist() == ["not_qso", "qso", "qso", ""]
    assert said["car1_strict"].tolist() == ["not_qso", "not_qso", "qso", ""]


def test_a_polygon_agrees_with_matplotlibs():
    corners = ((0.5, -5), (4, -6), (2, -4), (4, -2), (0.5, -2))
    points = np.random.default_rng(0).uniform((0, -7), (5, -1), (500, 2))
    said = region_verdicts(
        fits(car1_tau=10 ** points[:, 0], car1_sigma2=10 ** points[:, 1]),
        RegionSettings(car1_polygon=corners),
    )
    assert np.array_equal(said["car1"] == "qso", Path(corners).contains_points(points))
