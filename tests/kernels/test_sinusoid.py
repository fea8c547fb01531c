import numpy as np
import pytest
from scipy import stats

from qsosift.kernels.sinusoid import log_bayes_factor
from tests.samples import walk


def test_the_evidence_for_a_sinusoid_matches_dense_algebra():
    time, _, mag_err = walk().arrays
    angle = 2 * np.pi * 7.25 * (time - time[0]) / np.ptp(time)
    mag = 0.05 * np.sin(angle + 1) + np.random.default_rng(0).normal(0, mag_err)
    noise = np.diag(mag_err**2) + 100  # a wide prior on the mean
    waves = 0.3**2 * np.cos(angle[:, None] - angle)
    with_it, without = (
        stats.multivariate_normal.logpdf(mag, cov=cov) for cov in (noise + waves, noise)
    )
    found = log_bayes_factor(time, mag, mag_err, np.inf)
    assert found == pytest.approx(with_it - without - np.log(4 * 256), abs=1e-3)
