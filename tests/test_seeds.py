import numpy as np

from qsosift.seeds import shuffled_rank


def test_random_ranks_follow_the_id_and_the_seed_but_not_the_order():
    ids = [f"object {number}" for number in range(50)]
    ranks = shuffled_rank(ids, 1, "test")
    assert sorted(ranks) == list(range(50))
    assert np.array_equal(shuffled_rank(ids[::-1], 1, "test"), ranks[::-1])
    assert not np.array_equal(shuffled_rank(ids, 2, "test"), ranks)
