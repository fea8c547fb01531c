import numpy as np
import pytest

from qsosift.classifier.model_file import bundled


def leaf_of(tree, row):
    node = 0
    while tree.left[node]:
        value = row[tree.feature[node]]
        goes_left = tree.missing_left[node] if np.isnan(value) else value <= tree.threshold[node]
        node = tree.left[node] if goes_left else tree.right[node]
    return tree.value[node]


@pytest.mark.parametrize("count", [0, 1, 67])
def test_all_nodes_at_once_give_the_leaves_at_the_end_of_each_path(count):
    model, rng = bundled(), np.random.default_rng(count)
    forest, shape = model.ensemble, (count, len(model.features))
    odd = rng.choice([np.nan, np.inf, -np.inf, forest.trees[0].threshold[0]], shape)
    matrix = np.where(rng.random(shape) < 0.2, odd, rng.normal(size=shape))
    expected = [sum(leaf_of(tree, row) for tree in forest.trees) for row in matrix]
    np.testing.assert_allclose(forest.scores(matrix) - forest.baseline, expected, atol=1e-12)
