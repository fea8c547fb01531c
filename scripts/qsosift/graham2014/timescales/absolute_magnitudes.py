"""Absolute magnitudes of quasars."""

import numpy as np
import pandas as pd
from astropy.cosmology import WMAP7

from qsosift.arrays import Floats

_REDSHIFT_GRID = np.geomspace(1e-4, 20, 600)


def absolute_magnitudes(quasars: pd.DataFrame, spectral_index: float) -> pd.Series:
    """The catalogue's value, else one from the median magnitude and the redshift.

    An instrumental (negative) magnitude has no zero point, and gives none.
    """
    mag = quasars["median_mag"].where(quasars["median_mag"] > 0)
    redshift = quasars["redshift"].where(quasars["redshift"] > 0).to_numpy()
    return quasars["abs_mag"].fillna(mag - dimming(redshift, spectral_index))


def dimming(redshift: Floats, spectral_index: float) -> Floats:
    """WMAP7's distance modulus, plus the K-correction to z = 0 of a spectrum f_nu ~ nu^index."""
    grid = WMAP7.distmod(_REDSHIFT_GRID).value
    modulus = np.interp(np.log(redshift), np.log(_REDSHIFT_GRID), grid)
    return modulus - 2.5 * (1 + spectral_index) * np.log10(1 + redshift)
