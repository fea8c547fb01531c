from dataclasses import replace

import pandas as pd
import pytest

from qsosift.classifier.folds import assign_folds
from qsosift.curves.raw import RawCurve, chunked
from qsosift.graham2014.selection.our_classifier import (
    held_out_examples,
    survey_predictions,
    training_examples,
)
from qsosift.settings.classifier import SelectorSettings
from qsosift.settings.population import MockSettings

SETTINGS = SelectorSettings(trees=30, learning_rate=0.3, variants=80)


def tables_of(objects, curves, chunk_size=1000):
    chunks = list(chunked(curves, chunk_size))
    training = (training_examples(chunk, objects, SETTINGS, 1) for chunk in chunks)
    held_out = (held_out_examples(chunk, chunk, objects, MockSettings(), 1) for chunk in chunks)
    return pd.concat(training), pd.concat(held_out)


@pytest.fixture(scope="module")
def objects(survey):
    return survey[0].assign(fold=assign_folds(survey[0], 3, seed=1), in_sample=True, status="ok")


@pytest.fixture(scope="module")
def tables(objects, survey):
    return tables_of(objects, survey[1])


@pytest.fixture(scope="module")
def predictions(tables, objects):
    return survey_predictions(*tables, objects, SETTINGS, 1)


def test_objects_and_swap_mocks_are_classified(predictions, objects):
    real, _, swaps = predictions
    for rows in (real.merge(objects[["id", "class"]]).query("`class` != 'control'"), swaps):
        right = (rows["p_qso"] > 0.5) == (rows["class"] == "qso")
        assert right.groupby(rows["class"]).mean().min() > 0.8


def test_order_and_chunks_do_not_matter(predictions, objects, survey):
    other = survey_predictions(*tables_of(objects[::-1], survey[1][::-1], 30), objects, SETTINGS, 1)
    pd.testing.assert_frame_equal(other[0], predictions[0], check_exact=True)


def test_a_fold_is_scored_without_its_labels_or_its_mocks(predictions, tables, objects):
    training, inside = tables[0].reset_index(drop=True), objects["fold"] == 0
    of_fold = training["id"].isin(objects.loc[inside, "id"]) & training["role"].isin(
        ["real", "view", "simulated"]
    )
    training.loc[of_fold, "kind"] = training["kind"].map({"qso": "other"}).fillna("qso")
    after = survey_predictions(training, tables[1], objects, SETTINGS, 1)[0]["p_qso"]
    # Only the calibration, which is fitted to the other folds' scores, can differ.
    order = predictions[0]["p_qso"].corr(after[inside], method="spearman")
    assert order > 0.98


def test_a_survey_of_quasars_alone_is_classified_by_mocks(tables, objects):
    quasars = objects[objects["class"] == "qso"]
    table = survey_predictions(*tables, quasars, SETTINGS, 1)[0]
    assert set(table["trained_on"]) == {"mocks"}
    assert (table["p_qso"] > 0.5).mean() > 0.85


def test_the_main_band_is_scored_alone_where_there_are_several(objects, survey):
    main = survey[1][:2]
    bands = [main[0], replace(main[0], band="g"), main[1]]
    rows = held_out_examples(main, bands, objects, MockSettings(), 1)
    assert rows.loc[rows["role"] == "main_band", "id"].tolist() == [main[0].id]


def test_a_survey_without_a_usable_curve_keeps_its_rows(objects):
    one = objects[:1].assign(status="empty", in_sample=False)
    table = survey_predictions(*tables_of(one, [RawCurve(one["id"][0])]), one, SETTINGS, 1)[0]
    assert table["status"].tolist() == ["empty"]
    assert table["p_qso"].isna().all()
