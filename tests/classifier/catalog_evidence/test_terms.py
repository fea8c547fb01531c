import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import multivariate_normal

from qsosift.classifier.catalog_evidence.astrometry import astrometry_log_odds
from qsosift.classifier.catalog_evidence.evidence import Evidence
from qsosift.classifier.catalog_evidence.fit_wise import (
    fit_mixture,
    fit_wise_model,
    labelled_colours,
)
from qsosift.classifier.catalog_evidence.wise import Component, bundled_wise_model, log_likelihood
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.errors import InputWarning
from qsosift.io.catalog_evidence import AB_MINUS_VEGA, read_evidence

ERRORS = {"w1_err": 0.04, "w2_err": 0.06, "w3_err": 0.15}


def colours(w1_w2, w2_w3=np.nan, **columns):
    mags = {"w1": 14 + w1_w2, "w2": 14.0, "w3": 14 - w2_w3}
    return Colours.of(pd.DataFrame([mags | ERRORS | columns]))


def wise(*arguments, **columns):
    return bundled_wise_model().log_odds(colours(*arguments, **columns))[0]


def astrometry(parallax, pmra, pmdec, error):
    values = {"parallax": parallax, "pmra": pmra, "pmdec": pmdec}
    return astrometry_log_odds(pd.DataFrame([values | {f"{k}_err": error for k in values}]))[0]


def test_the_likelihood_is_a_gaussian_with_the_errors_and_a_limit_is_its_integral():
    component = Component(1, 0.9, 2.8, 0.2, 0.5, 0.4)

    def textbook(variances):
        differences = np.array([[1, -1, 0], [0, 1, -1]])
        noise = differences @ np.diag(variances[0]) @ differences.T
        return multivariate_normal([0.9, 2.8], np.array([[0.04, 0.04], [0.04, 0.25]]) + noise)

    measured, limited = colours(0.7, 3.1), colours(0.7, 3.1, w3_limit=True)
    expected = textbook(measured.variances).logpdf([0.7, 3.1])
    assert log_likelihood([component], measured)[0] == pytest.approx(expected)
    below = quad(lambda y: textbook(limited.variances).pdf([0.7, y]), -5, 3.1)[0]
    assert log_likelihood([component], limited)[0] == pytest.approx(np.log(below))


def test_a_fit_recovers_true_colours_from_noisy_ones():
    rng = np.random.default_rng(0)
    true = np.column_stack(
        [14 + rng.normal(1, 0.15, 2000), np.full(2000, 14), rng.normal(11, 0.4, 2000)]
    )
    noisy = pd.DataFrame(rng.normal(true, 0.15), columns=["w1", "w2", "w3"])
    (fitted,) = fit_mixture(Colours.of(noisy.assign(**dict.fromkeys(ERRORS, 0.15))), 1)
    assert (fitted.w1_w2, fitted.w1_w2_spread) == pytest.approx((1, 0.15), abs=0.025)


def test_colours_favour_quasars_and_do_not_rule_out_blue_ones():
    assert wise(1.1, 3.0) > wise(1.1) > 2.5
    assert wise(0.0, 0.1) < -3
    assert wise(0.35) > -1.5 and wise(0.35, 3.0) > -0.5  # a quasar beyond redshift 3
    assert wise(0.6, 1.7) < 0  # a young star
    assert np.isnan(wise(np.nan))


def test_large_errors_and_limits_say_less():
    assert abs(wise(1.1, w1_err=1.5, w2_err=1.5)) < 0.4
    assert wise(0.1, 3.5, w3_limit=True) == pytest.approx(wise(0.1), abs=0.3)
    assert wise(1.1, w2_limit=True) < 0 < wise(0.9, w1_limit=True)
    assert np.isnan(wise(1.1, w1_limit=True, w2_limit=True))


def test_both_terms_are_bounded_for_any_values():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.uniform(-5, 40, (5000, 3)), columns=["w1", "w2", "w3"])
    for name in ("parallax", "pmra", "pmdec"):
        table[name] = rng.standard_cauchy(5000) ** 3
    for name in list(table):
        table[f"{name}_err"] = 10 ** rng.uniform(-4, 1, 5000)
    assert pd.Series(bundled_wise_model().log_odds(Colours.of(table))).between(-3.3, 4.6).all()
    assert pd.Series(astrometry_log_odds(table)).between(-5.3, 2.31).all()


def test_astrometry_asks_for_consistency_with_zero():
    assert astrometry(0.1, -0.2, 0.1, 0.2) > 2
    assert astrometry(0.5, 0.6, -0.5, 0.2) > 0  # errors that are too small
    assert astrometry(0.5, 6, -4, 0.2) < -5
    assert abs(astrometry(30, 90, -60, 100)) < 0.1
    assert astrometry(np.nan, 30, 20, np.nan) < -5
    for unsolved in ((3, 20, 5, 0), (0, 0, 0, np.nan), (np.nan, np.nan, np.nan, 0.1)):
        assert np.isnan(astrometry(*unsolved))


@pytest.mark.parametrize("bands", [["w1", "w2", "w3"], ["w1", "w2"]])
@pytest.mark.parametrize("w2", [11.0, 15.0])
def test_ab_magnitudes_are_left_out_with_a_warning(bands, w2):
    vega = pd.DataFrame(
        {
            "w1": w2 + np.tile([0, 0.05, 0.1, 1], 10),
            "w2": w2,
        }
    )
    vega["w3"] = w2 - np.tile([0, 0.1, 1, 3], 10)
    vega = vega[bands].assign(id=range(40), **ERRORS)
    assert Evidence.of(vega).has_terms
    with pytest.warns(InputWarning, match="AB and not Vega"):
        assert not Evidence.of(
            vega.assign(**{b: vega[b] + AB_MINUS_VEGA[b] for b in bands})
        ).has_terms


def test_real_astrometry_keeps_the_agn_and_rejects_the_stars(real_data):
    path = real_data / "wise/chandra_wise_gaia.csv"
    odds = pd.Series(astrometry_log_odds(read_evidence(path))).dropna()
    kept = (odds > -2).groupby(pd.read_csv(path)["class"]).mean()
    assert len(odds) > 1000 and kept["qso"] >= 0.97 and kept["star"] <= 0.08


def test_the_bundled_model_is_what_the_real_colours_give(real_data):
    rows = labelled_colours(real_data)
    refitted, stored = (
        model.log_odds(Colours.of(rows)) for model in (fit_wise_model(rows), bundled_wise_model())
    )
    assert np.abs(refitted - stored).mean() < 0.1
