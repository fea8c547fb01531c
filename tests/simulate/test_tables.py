import pandas as pd
import pytest

import qsosift


@pytest.fixture(scope="module")
def tables():
    return qsosift.simulate_survey(quasars=25, stars=5, controls=25)


def test_the_tables_agree_and_are_read_without_loss(tables):
    curves, catalog = tables
    assert catalog["class"].value_counts().to_dict() == {"qso": 25, "control": 25, "star": 5}
    assert catalog["redshift"].notna().equals(catalog["class"] == "qso")
    positions = curves[["id", "ra", "dec"]].drop_duplicates(ignore_index=True)
    pd.testing.assert_frame_equal(positions, catalog[["id", "ra", "dec"]])
    account = qsosift.inspect(curves)
    assert (account.objects, account.rows) == (55, len(curves))


def test_ids_say_simulated_and_hide_the_class(tables):
    _, catalog = tables
    assert catalog["id"].str.fullmatch(r"simulated-\d{4}").all()
    assert (catalog["class"] != catalog["class"].shift()).sum() > 15


def test_each_curve_behaves_as_its_class_says(tables):
    curves, catalog = tables
    p_qso = qsosift.classify(curves).set_index("id")["p_qso"][catalog["id"]]
    selected = (p_qso > 0.5).groupby(catalog["class"].to_numpy()).mean()
    assert selected["qso"] > 0.7 and selected["control"] < 0.1


@pytest.mark.parametrize(("cadence", "band"), [("crts", "V"), ("stripe82", "r"), ("macho", "b")])
def test_a_seed_repeats_a_survey_of_one_object(cadence, band):
    first, again, other = (
        qsosift.simulate_survey(quasars=0, stars=1, controls=0, cadence=cadence, seed=seed)[0]
        for seed in (1, 1, 2)
    )
    assert first.equals(again) and not first.equals(other)
    assert set(first["band"]) == {band}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"quasars": -1}, "quasars must be a whole number, 0 or more, not -1"),
        ({"stars": 2.5}, "stars must be a whole number"),
        ({"quasars": 0, "stars": 0, "controls": 0}, "at least one"),
        ({"cadence": "ztf"}, "crts, stripe82, macho, not 'ztf'"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(qsosift.InputError, match=message):
        qsosift.simulate_survey(**arguments)
