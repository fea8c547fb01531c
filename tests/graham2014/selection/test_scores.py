import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from qsosift.classifier.confusion import Confusion
from qsosift.classifier.decisions import verdicts
from qsosift.graham2014.selection.scores import scaled_score, score_row


@given(st.lists(st.tuples(st.booleans(), st.booleans())))
def test_scores_equal_scikit_learns(pairs):
    truth, selected = np.transpose([*pairs, (True, True), (False, False)])
    row = score_row(truth, verdicts(selected, True))
    assert row["completeness"] == pytest.approx(metrics.recall_score(truth, selected))
    assert row["purity"] == pytest.approx(metrics.precision_score(truth, selected))
    assert row["f1"] == pytest.approx(metrics.f1_score(truth, selected))
    assert row["mcc"] == pytest.approx(metrics.matthews_corrcoef(truth, selected))
    assert row["false_positive_rate"] == pytest.approx(1 - metrics.recall_score(~truth, ~selected))


def test_undecided_objects_are_counted_apart():
    row = score_row([True, True, True, False], ["qso", "ambiguous", "", "not_qso"])
    assert (row["completeness"], row["ambiguous_qso"], row["no_verdict"]) == (1, 1, 1)


def test_scaling_to_another_mix_keeps_the_rates():
    matrix = Confusion(80, 20, 100, 900)
    assert scaled_score(matrix, (1000, 1000), "purity")[0] == pytest.approx(0.8 / 0.9)
    assert scaled_score(matrix, (1000, 1000), "tp") == pytest.approx((800, 40), rel=0.01)
