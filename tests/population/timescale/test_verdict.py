"""The rule that turns the unexplained shares into a verdict and its reasons."""

from itertools import product
from math import nan

import pytest

from qsosift.population.timescale.noise_budget import CONTROLS, TWO_BANDS, WITHIN_NIGHTS, Share
from qsosift.population.timescale.verdict import decide
from qsosift.settings.noise import NoiseSettings

SETTINGS = NoiseSettings()
BELOW, ACROSS, ABOVE, UNKNOWN = (
    Share(40, value, value - 0.1, value + 0.1, 0.05, 0.01, 0.005) for value in (0, 0.2, 0.6, nan)
)


@pytest.mark.parametrize("unknown", [UNKNOWN, Share(40, 0.6, nan, nan, nan, 0.01, 0.006)])
def test_a_measurement_without_a_share_is_named_as_the_reason(unknown):
    result = decide({CONTROLS: unknown, WITHIN_NIGHTS: ABOVE}, SETTINGS)
    assert result["verdict"] == "cannot tell"
    assert "That is above 25%. There is no share by control sources" in result["reasons"]
    assert "the 40 quasars of that measurement show no significant" in result["reasons"]


def test_every_combination_of_shares_gets_its_verdict_and_only_true_reasons():
    for values in product([None, BELOW, ACROSS, ABOVE, UNKNOWN], repeat=3):
        named = zip((WITHIN_NIGHTS, CONTROLS, TWO_BANDS), values, strict=True)
        shares = {name: share for name, share in named if share}
        result, found = decide(shares, SETTINGS), set(shares.values())
        is_intrinsic = found == {ABOVE} and shares.keys() != {WITHIN_NIGHTS}
        expected = "noise" if BELOW in found else "intrinsic" if is_intrinsic else "cannot tell"
        assert result["verdict"] == expected
        reasons = result["reasons"]
        assert ("either side" in reasons) == (ACROSS in found and BELOW not in found)
        assert ("no significant" in reasons) == (UNKNOWN in found and BELOW not in found)
        assert "nan" not in reasons
