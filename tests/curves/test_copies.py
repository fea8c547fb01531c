import numpy as np

from qsosift.curves.copies import may_have_copies
from qsosift.curves.raw import RawCurve


def test_only_curves_with_rounded_pairs_of_their_own_are_suspected_of_copies():
    rng = np.random.default_rng(0)
    time = np.sort(rng.uniform(58_000, 59_000, 20))
    doubled = np.append(time, time.round(3))
    # The last epoch of one curve and the first of the next are no pair.
    times = [time, [], rng.permutation(doubled), time[::-1], np.sort(doubled), *[[58_000.0]] * 5]
    curves = [RawCurve("a", np.array(own)) for own in times]
    assert np.flatnonzero(may_have_copies(curves)).tolist() == [2, 4]
