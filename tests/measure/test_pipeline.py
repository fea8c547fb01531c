import pandas as pd
import pytest

from qsosift import fit_car1, slepian_variance
from qsosift.curves.raw import RawCurve
from qsosift.graham2014.timescales.car1_mocks import mock_wavelet_table
from qsosift.measure import fits
from qsosift.measure.chains import sample_curves
from qsosift.measure.pipeline import cleaned_wavelet_table, feature_table
from qsosift.measure.screening import clean_curves
from qsosift.settings.config import Config
from qsosift.settings.fitting import McmcSettings
from tests.samples import awkward_curves, walk

SETTINGS = Config()
GOOD = [RawCurve(name, *walk(seed, sigma2=2e-5).arrays) for seed, name in enumerate(["007", "7"])]
MIXED = [GOOD[0], *awkward_curves(), RawCurve("no_match", problem="no_match"), GOOD[1]]
STATUSES = ["ok", *(raw.id for raw in MIXED[1:-1]), "ok"]


def test_every_object_keeps_its_row_with_a_reason():
    features = feature_table(MIXED, SETTINGS)
    assert features["id"].tolist() == [raw.id for raw in MIXED]
    assert features["status"].tolist() == STATUSES
    assert features.iloc[[0, -1]].notna().all(axis=None)
    assert features.iloc[1:-1][["sf_gamma", "car1_tau", "swv_chi2_qso"]].isna().all(axis=None)
    assert features["car1_tau"].iloc[-1] == fit_car1(GOOD[1].time, GOOD[1].mag, GOOD[1].mag_err).tau
    counted = features[["n_obs", "n_invalid", "n_duplicate", "n_merged", "n_clipped"]].sum(axis=1)
    assert counted.tolist() == [len(raw.time) for raw in MIXED]


def test_the_wavelet_table_keeps_them_too():
    table = cleaned_wavelet_table(MIXED, SETTINGS, 1)
    assert table.drop_duplicates("id")["status"].tolist() == STATUSES
    expected = slepian_variance(GOOD[0].time, GOOD[0].mag, GOOD[0].mag_err)
    assert table.loc[table["id"] == "007", "variance"].tolist() == expected.variance.tolist()


@pytest.mark.parametrize("curves", [[], awkward_curves()], ids=["none", "none usable"])
def test_column_types_do_not_depend_on_the_chunk(curves):
    assert feature_table(curves, SETTINGS).dtypes.equals(feature_table(GOOD, SETTINGS).dtypes)


def test_an_unforeseen_failure_becomes_a_status(monkeypatch):
    monkeypatch.setattr(fits, "best_car1", lambda *_: 1 / 0)
    assert set(feature_table(GOOD, SETTINGS)["status"]) == {"failed: ZeroDivisionError"}


def test_random_results_do_not_depend_on_an_objects_company():
    def results(curves):
        cleaned, _ = clean_curves(curves, SETTINGS.cleaning)
        chains = sample_curves(cleaned, SETTINGS.fit, McmcSettings(steps=20), seed=1)
        redshifts = dict.fromkeys(["007", "7", "empty", "constant"], 1.0)
        mocks = mock_wavelet_table(curves, redshifts, SETTINGS.mocks, SETTINGS.cleaning, seed=1)
        return [table[table["id"] == "7"].reset_index(drop=True) for table in (chains, mocks)]

    for alone, among in zip(results(GOOD[1:]), results(MIXED), strict=True):
        assert len(alone) >= 4
        pd.testing.assert_frame_equal(alone, among)
