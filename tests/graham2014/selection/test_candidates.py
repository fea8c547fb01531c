from qsosift.graham2014.selection.candidates import qc_name, representative
from tests.graham2014.selection.objects import sample


def test_a_follow_up_list_spans_the_candidates():
    candidates = sample(1000, 18, 200, 4)
    chosen = representative(candidates, 20, 0)
    assert chosen["id"].nunique() == 20
    assert (chosen["median_mag"] < candidates["median_mag"].median()).sum() == 10
    assert len(representative(candidates[:7], 20, 0)) == 7


def test_names_are_the_papers():
    assert qc_name(3.823542, 21.585111) == "QC0015+2135"
    assert qc_name(351.118167, -0.878972) == "QC2324-0052"
