import numpy as np
import pandas as pd
import pytest

from benchmarks.calibrate_turning import SHAPES, offsets
from qsosift.population.turning_points import find_turning
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings

BINNING, SETTINGS = BinningSettings(), TimescaleSettings(bootstrap=25)


def points(shape, count=150, seed=0):
    rng = np.random.default_rng(seed)
    x = np.arange(2, 10) + rng.uniform(-0.5, 0.5, (count, 1))
    y = shape(x) + rng.normal(0, 0.5, (count, 1)) + rng.normal(0, 0.4, x.shape)
    ids = np.repeat([f"q{number}" for number in range(count)], x.shape[1])
    return pd.DataFrame({"id": ids, "log_tau": x.ravel(), "log_variance": y.ravel()})


def turning(table):
    return find_turning(table, BINNING, SETTINGS, np.random.default_rng(0))


def test_a_turning_point_is_recovered_with_an_interval_of_the_right_size():
    minima = [
        turning(points(lambda x: 0.6 * abs(x - 5.75), seed=seed)).minimum for seed in range(20)
    ]
    places = [minimum.log_tau for minimum in minima]
    assert np.mean(places) == pytest.approx(5.75, abs=0.1)
    assert 0.6 < np.mean([minimum.error for minimum in minima]) / np.std(places) < 1.7


@pytest.mark.parametrize("name", SHAPES)
def test_the_turning_point_is_unbiased_on_lopsided_curves(name):
    assert abs(offsets(SHAPES[name], size=400, seeds=4).mean()) < 0.13


def test_sparse_end_bins_move_nothing():
    table = points(lambda x: abs(x - 6))
    odd = pd.DataFrame({"id": list("abcdef"), "log_tau": 0.2, "log_variance": -5.0})
    assert turning(pd.concat([table, odd])).minimum.log_tau == turning(table).minimum.log_tau


def test_a_peak_beyond_the_minimum_is_found():
    result = turning(points(lambda x: np.cos((x - 8) * np.pi / 3.5)))
    assert (result.minimum.log_tau, result.maximum.log_tau) == pytest.approx((4.5, 8), abs=0.25)


@pytest.mark.parametrize("shape", [np.negative, np.positive, lambda x: -abs(x - 6)])
def test_a_curve_without_a_minimum_has_none(shape):
    assert not turning(points(shape)).minimum.found


def test_too_few_quasars_give_none():
    assert not turning(points(lambda x: abs(x - 6), count=3)).minimum.found
