import numpy as np
import pytest

from qsosift.classifier.calibration.quasar_share import share_with_interval, why_unknown


def log_odds(rng, share, count, separation):
    """Exact likelihood ratios of two unit Gaussians."""
    is_quasar = rng.random(count) < share
    return separation * rng.normal(separation * is_quasar) - separation**2 / 2


@pytest.mark.parametrize("share", [0.02, 0.1, 0.6])
def test_the_interval_covers_the_share(share):
    rng = np.random.default_rng(0)
    found = [share_with_interval(log_odds(rng, share, 1000, 3.0)) for _ in range(30)]
    assert np.mean([each.low < share < each.high for each in found]) > 0.9
    assert np.median([each.value for each in found]) == pytest.approx(share, rel=0.15)
    assert not any(why_unknown(each, 1000, log_odds(rng, 0, 1000, 3.0)) for each in found)


@pytest.mark.parametrize(
    ("separation", "bias", "reason"), [(0.2, 0.0, "allow from"), (0.3, 1.0, "shuffled")]
)
def test_curves_without_information_give_no_share(separation, bias, reason):
    rng = np.random.default_rng(0)
    real, shuffled = (log_odds(rng, share, 1000, separation) + bias for share in (0.1, 0))
    assert reason in why_unknown(share_with_interval(real), 1000, shuffled)
