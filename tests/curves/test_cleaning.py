from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.signal import medfilt

from qsosift.curves.cleaning import clip_outliers, running_median
from qsosift.settings.fitting import CleaningSettings
from tests.samples import walk, walks


def spiked(epochs):
    curve = walk(sigma2=1e-5)
    mag = curve.mag.copy()
    mag[epochs] += 1.5
    return replace(curve, mag=mag)


def test_spikes_go_and_the_rest_keep_their_measured_magnitudes():
    curve = spiked([0, 30, 79])
    clipped = clip_outliers(curve, CleaningSettings())
    assert np.flatnonzero(~clipped.kept).tolist() == [0, 30, 79]
    assert np.array_equal(clipped.curve.mag, curve.mag[clipped.kept])


def test_replacement_is_a_setting():
    curve = spiked([30])
    clipped = clip_outliers(curve, CleaningSettings(replace_with_median=True))
    assert np.array_equal(clipped.curve.mag[1:-1], medfilt(curve.mag)[1:-1])


def test_clipping_can_be_turned_off():
    assert clip_outliers(spiked([30]), CleaningSettings(enabled=False)).kept.all()


@given(walks)
def test_matches_raising_the_threshold_step_by_step(curve):
    quintic = np.polynomial.Polynomial.fit(curve.time, running_median(curve.mag), 5)
    distance = np.abs(curve.mag - quintic(curve.time))
    threshold = 0.25
    while (distance > threshold).mean() > 0.1:
        threshold += 0.01
    clipped = clip_outliers(curve, CleaningSettings())
    assert clipped.kept.mean() >= 0.9
    if len(np.unique(curve.time.round())) > 8:  # with fewer nights the quintic is ill determined
        assert clipped.threshold == pytest.approx(threshold)
        assert np.array_equal(clipped.kept, distance <= threshold)


def test_a_run_counts_only_on_one_side_and_over_several_nights():
    assert clip_outliers(spiked([10, 30, 31, 32, 50, 51]), CleaningSettings()).in_runs == 3
    assert clip_outliers(spiked([10, 30, 50]), CleaningSettings()).in_runs == 0
    for per_night, offsets in ((4, [1, 1, 1, 1]), (1, [1, -1, 1, -1])):
        curve = walk(epochs=200, sigma2=1e-5, per_night=per_night)
        curve.mag[100:104] += offsets
        clipped = clip_outliers(curve, CleaningSettings())
        assert not clipped.kept[100:104].any()
        assert clipped.in_runs == 0


def test_spikes_only_keeps_a_run():
    clipped = clip_outliers(spiked([10, 30, 31, 32]), CleaningSettings(spikes_only=True))
    assert np.flatnonzero(~clipped.kept).tolist() == [10]
