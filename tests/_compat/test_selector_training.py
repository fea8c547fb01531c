import numpy as np
import pandas as pd
import pytest

from qsosift._compat.classifying import Recipe
from qsosift._compat.selector_training.examples import (
    deal_pairs,
    real_examples,
    sample_hosts,
    swap_examples,
    training_examples,
    with_labels,
)
from qsosift._compat.selector_training.training import survey_predictions
from qsosift.classifier.folds import assign_folds
from qsosift.curves.raw import RawCurve, chunked
from qsosift.settings.classifier import SelectorSettings
from qsosift.settings.population import MockSettings

SETTINGS = SelectorSettings(trees=30, learning_rate=0.3)


def examples_of(catalog, curves, chunk_size):
    objects = catalog.assign(fold=assign_folds(catalog, 3, seed=1), in_sample=True)
    hosts = objects[objects["id"].isin([raw.id for raw in curves if len(raw.time)])]
    pairs = deal_pairs(hosts, 150, seed=1)
    classes = hosts[hosts["class"] != "control"].set_index("id")["class"].to_dict()
    parts = []
    for chunk in chunked(curves, chunk_size):
        parts += [
            real_examples(chunk, Recipe()),
            training_examples(chunk, pairs, Recipe(), 1),
            swap_examples(chunk, classes, MockSettings(), Recipe(), 1),
        ]
    return with_labels(parts, objects)


def predict(examples, settings=SETTINGS):
    return survey_predictions(examples, Recipe(), settings, seed=1)


@pytest.fixture(scope="module")
def examples(survey):
    return examples_of(*survey, chunk_size=1000)


def test_examples_ignore_order_and_chunks(survey, examples):
    catalog, curves = survey
    other = examples_of(catalog[::-1], curves[::-1], chunk_size=6)
    pd.testing.assert_frame_equal(other, examples, check_exact=True)


def test_objects_and_swap_mocks_are_classified(examples):
    right = (predict(examples)["p_qso"] > 0.5) == (examples["class"] == "qso")
    known = examples["class"] != "control"
    assert right[known].groupby([examples["role"], examples["class"]]).mean().min() > 0.8


def test_a_fold_is_scored_without_its_labels_or_its_mocks(examples):
    inside = examples["fold"] == 0
    swapped = examples["class"].replace({"qso": "star", "star": "qso"})
    spoiled = examples.assign(**{"class": swapped.where(inside, examples["class"])})
    scored = inside & (examples["class"] != "control")
    before, after = (predict(table)["p_qso"][scored] for table in (examples, spoiled))
    # The calibration may differ, but it only ever stretches or mirrors the order.
    assert abs(before.corr(after, method="spearman")) == pytest.approx(1)


def test_the_prior_scales_the_odds(examples):
    even = predict(examples)["p_qso"]
    rare = predict(examples, SETTINGS.model_copy(update={"prior": 0.1}))["p_qso"]
    assert (rare / (1 - rare)).to_numpy() == pytest.approx((even / (1 - even)).to_numpy() / 9)


def test_a_survey_without_stars_is_classified_by_mocks(examples):
    quasars = (examples["role"] == "real") & (examples["class"] == "qso")
    table = predict(examples.assign(labelled=quasars))
    assert set(table["trained_on"]) == {"mocks"}
    assert (table.loc[quasars, "p_qso"] > 0.5).mean() > 0.85


def test_a_survey_without_a_usable_curve_keeps_its_rows():
    catalog = pd.DataFrame({"id": ["a"], "class": "qso", "subclass": ""})
    table = predict(examples_of(catalog, [RawCurve("a")], 10))
    assert table["status"].tolist() == ["empty"]
    assert table["p_qso"].isna().all()


def test_hosts_are_a_bounded_sample_whatever_the_order(survey):
    curves = [RawCurve(f"empty {number}") for number in range(50)] + survey[1]
    forward, backward = ([raw.id for raw in sample_hosts(c, 9, 1)] for c in (curves, curves[::-1]))
    assert forward == backward
    assert len(forward) == 9
    assert not any(name.startswith("empty") for name in forward)


def test_a_host_does_not_keep_its_chunk_in_memory(survey):
    chunk = np.array([survey[1][0].time, survey[1][0].mag, survey[1][0].mag_err])
    (host,) = sample_hosts([RawCurve("view", *chunk)], 1, 1)
    assert not any(np.shares_memory(own, chunk) for own in (host.time, host.mag, host.mag_err))


def test_classes_host_equal_shares_of_mocks(survey):
    catalog = survey[0]
    pairs = catalog["id"].map(deal_pairs(catalog, 90, seed=1))
    assert pairs.groupby(catalog["class"]).sum().tolist() == [30, 30, 30]
