import numpy as np
import pytest
from hypothesis import given

from qsosift.curves.gate import screen
from qsosift.estimators.butler_bloom import butler_bloom
from tests.samples import car1_covariance, walk, walks

R_BAND = (-4.34, 0.20, 3.12, -0.15)


def test_matches_cesiums_output():
    time, mag = (
        [0, 10, 40, 100, 300, 400, 700, 1100],
        [19, 19.02, 18.95, 19.08, 19.2, 19.15, 18.9, 18.8],
    )
    result = butler_bloom(screen(time, mag, [0.02] * 8), R_BAND, 19)
    assert (result.chi2_qso, result.chi2_null) == pytest.approx((2.017634, 7.839462), abs=1e-6)
    assert (result.signif_qso, result.signif_not_qso) == pytest.approx((2.09575, 1.37119), abs=1e-5)
    assert result.signif_vary == pytest.approx(16.51, abs=0.005)
    assert result.verdict == "ambiguous"


@given(walks)
def test_matches_the_dense_inverse(curve):
    offset = np.median(curve.mag) - 19
    covariance = car1_covariance(
        curve.time, 10 ** (3.12 - 0.15 * offset), 10 ** (-4.34 + 0.2 * offset)
    )
    inverse = np.linalg.inv(covariance + np.diag(curve.mag_err**2))
    residual = curve.mag - inverse.sum(axis=0) @ curve.mag / inverse.sum()
    result, freedom = butler_bloom(curve, R_BAND), len(curve) - 1
    assert result.chi2_qso == pytest.approx(residual @ inverse @ residual / freedom, rel=1e-6)
    assert result.chi2_null == pytest.approx(
        curve.mag.var() * np.trace(inverse) / freedom, rel=1e-6
    )


@pytest.mark.parametrize(
    ("tau", "sigma2", "verdict"),
    [(1300, 4.6e-5, "qso"), (0.01, 20, "not_qso"), (100, 1e-9, "ambiguous")],
)
def test_the_three_classes(tau, sigma2, verdict):
    assert butler_bloom(walk(1, 100, tau, sigma2), R_BAND).verdict == verdict


def test_significances_keep_rising_past_underflow():
    results = [
        butler_bloom(walk(1, 600, 0.01, sigma2, 0.01), R_BAND)
        for sigma2 in np.geomspace(0.01, 100, 12)
    ]
    for values in np.transpose([(r.signif_not_qso, r.signif_vary) for r in results]):
        assert 40 < values[-1] < np.inf
        assert (np.diff(values) > 0).all()


def test_instrumental_magnitudes_are_tested_at_the_pivot():
    time, mag, err = walk(1, 100, 1300, 4.6e-5).arrays
    instrumental = butler_bloom(screen(time, mag - 27, err), R_BAND)
    assert vars(instrumental) == pytest.approx(
        vars(butler_bloom(screen(time, mag, err), R_BAND, 19))
    )
