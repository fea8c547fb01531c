import numpy as np
import pandas as pd
from astropy.cosmology import FlatLambdaCDM

from qsosift.graham2014.timescales.absolute_magnitudes import absolute_magnitudes


def test_absolute_magnitudes_prefer_the_catalogue():
    quasars = pd.DataFrame(
        {
            "median_mag": [19, 19, 19, -6],
            "redshift": [1, 1, np.nan, 1],
            "abs_mag": [-23, *[np.nan] * 3],
        }
    )
    modulus = FlatLambdaCDM(70.4, 0.272).distmod(1).value
    expected = [-23, 19 - modulus + 1.25 * np.log10(2), np.nan, np.nan]
    np.testing.assert_allclose(absolute_magnitudes(quasars, -0.5), expected, atol=2e-3)
