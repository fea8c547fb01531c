import numpy as np
import pandas as pd
import pytest

from qsosift import slepian_variance
from qsosift.measure.wavelet_laws import law_chi2, law_curve, log_points
from qsosift.settings.selection import QuasarLaw, StarLaw
from tests.graham2014.selection.objects import wavelet_rows
from tests.samples import walk

SCALES = np.arange(3.3, 10)


@pytest.mark.parametrize("weighted", [False, True])
def test_chi2_equals_a_least_squares_fit_of_two_offsets(weighted):
    rng, law = np.random.default_rng(0), QuasarLaw()
    y, error = rng.normal(-12, 1, len(SCALES)), rng.uniform(0.1, 0.5, len(SCALES))
    weight = np.log(2) / error if weighted else np.ones(len(y))
    design = np.transpose([law.break_at >= SCALES, law.break_at < SCALES]) * weight[:, None]
    (squares,) = np.linalg.lstsq(design, (y - law_curve(law, SCALES)) * weight)[1]
    chi2 = law_chi2(wavelet_rows("a", SCALES, y, error), law, weighted)
    assert chi2["a"] == pytest.approx(squares / (len(y) - 2))


def test_a_shifted_law_fits_itself_and_not_the_other():
    rows = wavelet_rows(
        "a", SCALES, law_curve(QuasarLaw(), SCALES) + np.where(SCALES > 7.064, 3, -2)
    )
    assert law_chi2(rows, QuasarLaw(), False)["a"] == pytest.approx(0, abs=1e-20)
    assert law_chi2(rows, StarLaw(), False)["a"] > 0.5


def test_two_levels_astride_a_break_do_not_fit_any_law():
    rows = wavelet_rows("a", [6.5, 7.5], law_curve(StarLaw(), np.array([6.5, 7.5])))
    assert law_chi2(rows, QuasarLaw(), False)["a"] > law_chi2(rows, StarLaw(), False)["a"] + 0.1


def test_the_rest_frame_is_the_estimator_on_compressed_times():
    time, mag, err = walk().arrays
    observed, direct = slepian_variance(time, mag, err), slepian_variance(time / 2.5, mag, err)
    converted = log_points(pd.DataFrame({"id": "a", **vars(observed)}), pd.Series({"a": 1.5}))
    np.testing.assert_allclose(
        converted[["log_tau", "log_variance"]].T, np.log2([direct.tau, direct.variance]), atol=1e-6
    )
