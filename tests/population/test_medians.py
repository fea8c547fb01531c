import numpy as np
import pandas as pd

from qsosift.population.medians import binned_medians
from qsosift.settings.selection import BinningSettings

BINNING = BinningSettings()


def test_medians_leave_out_thin_bins():
    table = pd.DataFrame({"log_tau": [3.1] * 5 + [8.0], "log_variance": [1, 2, 3, 5, 50, 0]})
    curve = binned_medians(table, BINNING)
    assert (curve.log_variance.tolist(), curve.deviation.tolist(), curve.count.tolist()) == (
        [3],
        [2],
        [5],
    )


def test_medians_equal_those_of_pandas():
    table = pd.DataFrame(
        np.random.default_rng(0).normal(6, 2, (300, 2)), columns=["log_tau", "log_variance"]
    )
    groups = table.groupby(np.floor(table["log_tau"] / BINNING.width))
    expected = groups[["log_tau", "log_variance"]].median()[groups.size() >= BINNING.min_points]
    curve = binned_medians(table, BINNING)
    np.testing.assert_array_equal([curve.log_tau, curve.log_variance], expected.T)
