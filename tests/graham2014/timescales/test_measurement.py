import numpy as np
import pandas as pd
import pytest

from qsosift.graham2014.timescales.measurement import luminosity_relation, measure_timescales
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings
from tests.graham2014.selection.objects import wavelet_rows

BINNING, SETTINGS = BinningSettings(), TimescaleSettings(bootstrap=50)


def test_an_injected_luminosity_relation_is_recovered():
    rng = np.random.default_rng(0)
    quasars = pd.DataFrame(
        {
            "id": [f"q{number}" for number in range(500)],
            "abs_mag": rng.uniform(-28, -23, 500),
            "redshift": rng.uniform(0.5, 3, 500),
        }
    )
    mag, stretch = quasars[["abs_mag"]].to_numpy(), np.log2(1 + quasars[["redshift"]].to_numpy())
    x = np.arange(2, 10) + rng.uniform(-0.5, 0.5, mag.shape)
    y = 0.2 * (x - 0.3 * mag - 13.4) ** 2 + rng.normal(0, 0.1, x.shape)
    ids = np.repeat(quasars["id"].to_numpy(), x.shape[1])
    wavelets = wavelet_rows(ids, (x + stretch).ravel(), (y - stretch).ravel())
    bins = measure_timescales(quasars, wavelets, wavelets[:0], BINNING, SETTINGS, 0)[
        "luminosity_bins"
    ]
    fit = luminosity_relation(bins)
    assert fit["slope"] == pytest.approx(0.3, abs=0.03)
    assert luminosity_relation(bins[:2])["status"] == "none found"
