import pytest

from qsosift.classifier.folds import can_train
from qsosift.graham2014.selection.ensembles import make_learner, run_ensembles, score_combinations
from qsosift.graham2014.selection.method_names import LEARNERS
from qsosift.graham2014.selection.methods import svm_margin
from qsosift.settings.selection import EnsembleSettings, SvmSettings
from tests.graham2014.selection.objects import labelled_objects

QUICK = EnsembleSettings(trees=10, boosting_rounds=10)


def accuracy(objects, selected):
    return (selected == (objects["class"] == "qso")).mean()


def test_the_defaults_are_the_papers():
    learners = {name: make_learner(name, EnsembleSettings(), 0) for name in LEARNERS}
    assert [learner.n_estimators for learner in learners.values()] == [30, 30, 100, 100]
    assert learners["extra_trees"].max_features == "sqrt"
    assert (
        learners["gradient_boosting"].max_depth,
        learners["gradient_boosting"].learning_rate,
    ) == (3, 1)


def test_noise_is_scored_at_chance_because_scores_are_out_of_fold():
    objects = labelled_objects(300)
    table, _ = run_ensembles(objects, objects, QUICK, 0)
    for name in LEARNERS:
        assert accuracy(objects, table[f"{name}_variability"] > 0.5) == pytest.approx(0.5, abs=0.1)
    overfitting = SvmSettings(penalty=1e4)
    assert accuracy(objects, svm_margin(objects, objects, overfitting, 0) > 0) == pytest.approx(
        0.5, abs=0.1
    )


def test_the_informative_feature_is_found_and_ranked_first():
    objects = labelled_objects(separation=6)
    table, rankings = run_ensembles(objects, objects, QUICK, 0)
    assert accuracy(objects, table["p_qso"] > 0.5) > 0.95
    assert set(rankings.loc[rankings["rank"] == 1, "feature"]) == {"sf_gamma"}


def test_colour_is_used_where_an_object_has_it():
    objects = labelled_objects()
    objects.loc[:79, "w1_w2"] = (objects["class"] == "qso") * 1.0
    table, _ = run_ensembles(objects, objects, QUICK, 0)
    assert accuracy(objects[:80], table["p_qso"][:80] > 0.5) > 0.95
    assert table["p_qso"][80:].equals(table["extra_trees_variability"][80:])


def test_a_survey_of_one_class_is_classified_by_the_first_survey():
    first, quasars = labelled_objects(separation=6), labelled_objects(separation=6, seed=1)[::2]
    assert not can_train(quasars)
    table, rankings = run_ensembles(quasars, first, QUICK, 0)
    assert (table["p_qso"] > 0.5).mean() > 0.95
    assert rankings.empty
    assert (svm_margin(quasars, first, SvmSettings(), 0) > 0).mean() > 0.95
    assert run_ensembles(quasars, quasars, QUICK, 0)[0]["p_qso"].isna().all()


def test_every_combination_that_has_data_is_scored():
    table = score_combinations(labelled_objects(separation=6), QUICK, 0)
    assert len(table) == 15 + 1  # and the baseline
    assert (table["mcc"] > 0.7).equals(table["methods"].str.contains("sf"))
