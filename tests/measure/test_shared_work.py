import pickle

from qsosift.measure.shared_work import SharedWork


def test_tasks_that_bring_the_same_work_share_one_copy():
    seen = []
    sent = pickle.dumps(SharedWork.of(lambda item: seen.append(item) or list(seen)))
    assert [pickle.loads(sent)(item) for item in "ab"] == [["a"], ["a", "b"]]
    assert seen == []


def test_different_work_is_kept_apart():
    sent = [pickle.dumps(SharedWork.of(lambda x, power=power: x**power)) for power in (2, 3)]
    assert [pickle.loads(each)(2) for each in sent] == [4, 8]
