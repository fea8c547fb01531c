from qsosift.curves.cleaning import clip_outliers
from qsosift.curves.spikes import drop_spikes
from qsosift.settings.fitting import CleaningSettings
from tests.samples import walk


def test_spikes_are_dropped_but_large_ordinary_noise_is_kept():
    curve = walk(epochs=150, sigma2=1e-4, error=0.2)
    curve.mag[70] += 3
    kept = drop_spikes(curve, CleaningSettings())
    assert curve.time[70] not in kept.time
    assert len(kept) >= len(curve) - 3 > len(clip_outliers(curve, CleaningSettings()).curve)
    milder = clip_outliers(curve, CleaningSettings(spikes_only=True)).curve
    assert kept.time.tolist() == milder.time.tolist()
