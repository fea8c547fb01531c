from qsosift.settings.noise import SuberlakSettings


def test_suberlak_factors_hold_only_where_they_were_measured():
    factors = [SuberlakSettings().factor(mag) for mag in (16.9, 17.5, 18.2, 18.9, 19.5)]
    assert factors == [1, 0.870, 1.107, 1.288, 1]
