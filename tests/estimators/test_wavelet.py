import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.signal.windows import dpss

from qsosift import InputError, slepian_variance
from qsosift.curves.gate import admit
from qsosift.estimators.wavelet_dense import dense_level
from tests.samples import real_curves, spread, walk, walks


def assert_equals_dense(curve, largest=256, **options):
    result = slepian_variance(*curve.arrays, **options)
    for k, size in enumerate(np.round(2**result.level).astype(int)):
        if size <= largest:
            power, noise = dense_level(curve, size)
            assert result.windows[k] == len(power)
            assert result.variance[k] == pytest.approx(power.mean(), rel=1e-5)
            assert result.noise_variance[k] == pytest.approx(noise.mean(), rel=1e-5)


@given(walks)
def test_equals_the_dense_solution(curve):
    assert_equals_dense(curve)


def test_finer_scales_equal_the_dense_solution_and_include_the_octaves():
    curve = walk(epochs=90)
    assert_equals_dense(curve, scales_per_octave=3)
    fine, octaves = (
        slepian_variance(*curve.arrays, scales_per_octave=3),
        slepian_variance(*curve.arrays),
    )
    assert len(fine.tau) > 2 * len(octaves.tau)
    assert np.array_equal(fine.variance[np.isin(fine.tau, octaves.tau)], octaves.variance)


@pytest.mark.parametrize(
    "time",
    [
        np.arange(150.0),
        np.append(np.arange(400) / 10, 9000 + np.arange(400) / 10),
        np.append(np.arange(100) / 1440, np.linspace(30, 3000, 40)),
        (365.25 * np.arange(4)[:, None] + np.arange(150) / 2).ravel(),
    ],
    ids=["regular", "one huge gap", "one dense night", "dense seasons"],
)
def test_equals_the_dense_solution_on_hard_samplings(time):
    rng = np.random.default_rng(1)
    time = time + rng.uniform(0, 1e-4, len(time))
    assert_equals_dense(admit(time, rng.normal(19, 0.1, len(time)), np.full(len(time), 0.1)), 64)


def test_white_noise_gives_its_variance_over_twice_the_scale():
    rng = np.random.default_rng(2)
    result = slepian_variance(
        rng.uniform(0, 3000, 20_000), rng.normal(0, 0.2, 20_000), np.full(20_000, 0.2)
    )
    np.testing.assert_allclose(result.noise_variance, 0.04 / (2 * result.tau), rtol=1e-7)
    np.testing.assert_allclose(result.variance[:5], result.noise_variance[:5], rtol=0.1)


def test_a_sinusoid_peaks_in_the_band_of_its_frequency():
    time = np.sort(np.random.default_rng(3).uniform(0, 2000, 2000))
    result = slepian_variance(time, np.sin(2 * np.pi * time / 45), np.full(2000, 0.01))
    assert 45 / 4 < result.tau[result.variance.argmax()] < 45 / 2


def test_errors_are_the_multitaper_estimate():
    curve = walk(epochs=71)  # the last level has the fewest windows allowed
    result = slepian_variance(*curve.arrays)
    assert result.windows[-1] == 8
    for level, error in zip(result.level, result.variance_err, strict=True):
        power, _ = dense_level(curve, int(2**level))
        tapers = dpss(len(power), 3.5, 5)
        j, areas = tapers @ power, tapers.sum(axis=1)
        residual = j - (j @ areas) / (areas @ areas) * areas
        assert error == pytest.approx(np.sqrt(np.mean(residual**2) / len(power)), rel=1e-5)


@pytest.mark.parametrize("scales", [0, 1.5, 1000])
def test_a_bad_number_of_scales_is_refused(scales):
    with pytest.raises(InputError, match="scales_per_octave"):
        slepian_variance(*walk().arrays, scales_per_octave=scales)


@pytest.mark.parametrize(("survey", "count"), [("crts", 12), ("stripe82", 40), ("macho", 2)])
def test_real_curves_equal_the_dense_solution(real_data, survey, count):
    for curve in spread(real_curves(real_data, survey), count):
        # Enough for windows of 512, each of which costs the reference an eigensolve.
        assert_equals_dense(curve.select(np.arange(len(curve)) < 560), largest=512)


def test_real_curves_agree_with_ocean(real_data):
    """ocean leaves out the first and the last window, which explains the small differences."""
    reference = pd.read_csv(real_data / "reference" / "swv_ocean.csv", dtype={"id": str})
    differences = []
    for name, rows in reference.groupby("id"):
        result = slepian_variance(*real_curves(real_data, "crts")[name].arrays)
        rows = rows[rows["level"] <= len(result.level)]
        levels = rows["level"] - 1
        np.testing.assert_allclose(np.log2(result.tau[levels]), rows["log2_tau"], atol=1e-3)
        differences += list(abs(np.log2(result.variance[levels]) - rows["log2_variance"]))
    assert len(differences) > 200
    assert (np.percentile(differences, [50, 95, 100]) < [0.012, 0.07, 0.2]).all()
