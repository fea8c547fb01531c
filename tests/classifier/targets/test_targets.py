from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from astropy.coordinates import SkyCoord
from astropy.table import Table
from click.testing import CliRunner
from scipy.special import logit

import qsosift
from qsosift import InputError, InputWarning
from qsosift.cli.main import main
from qsosift.io.output import write_table
from tests.classifier.inputs import QUICK

pytestmark = pytest.mark.filterwarnings("ignore::qsosift.errors.InputWarning")
FIRST = ["rank", "source_id", "coordinates", "ra", "dec", "median_mag", "p_qso", "known_as"]


@pytest.fixture(scope="module")
def everything(survey):
    return qsosift.targets(*survey, config=QUICK)


def test_the_terms_add_to_the_log_odds_of_variability(survey):
    curves, catalog = survey
    plain = qsosift.classify(curves, config=QUICK)
    with pytest.warns(InputWarning, match="1 id not in the catalogue: 'S47'"):
        table = qsosift.classify(curves, catalog=catalog[:-1], config=QUICK)
    assert list(table)[: plain.shape[1]] == list(plain) and "p_variability" not in plain
    np.testing.assert_array_equal(table["p_variability"], plain["p_qso"])
    added = table["log_odds_wise"] + table["log_odds_astrometry"]
    np.testing.assert_allclose(logit(table["p_qso"]) - logit(plain["p_qso"]), added, atol=1e-6)
    assert added.iloc[-1] == 0 and added[:12].median() > 4 and added[12:].median() < -4

    unknown = qsosift.classify(curves, catalog=catalog[:-1].drop(columns="known_as"), config=QUICK)
    np.testing.assert_array_equal(unknown["p_qso"], table["p_qso"])
    summary = table.attrs["summary"]
    assert plain.attrs["summary"]["completeness"] and summary["completeness"] is None
    assert "no WISE colours" in summary["why_no_completeness"]
    assert summary["false_alarm_rate"] < 0.03 and summary["expected_purity"] > 0.8


def test_the_share_counts_quasars_that_only_the_catalogue_shows(survey):
    curves, catalog = survey
    catalog = catalog.copy()
    catalog.iloc[12:24, 1:] = catalog.iloc[:12, 1:].to_numpy()
    summary = qsosift.classify(curves, catalog=catalog, prior="auto", config=QUICK).attrs["summary"]
    assert summary["prior"] == summary["estimated_share"] == pytest.approx(0.5, abs=0.1)


def test_the_ids_of_a_source_share_the_evidence_of_any_of_them(survey):
    curves, catalog = survey
    late = (curves["id"] == "Q1") & (curves["time"] > 59500)
    split = curves.assign(id=curves["id"].mask(late, "later"))
    catalog = catalog.replace({"id": {"Q1": "later"}})
    table = qsosift.classify(split, catalog=catalog, config=QUICK).set_index("id")
    shared = table.loc[["Q1", "later"], ["source_id", "p_qso", "log_odds_wise", "known_as"]]
    assert len(shared.drop_duplicates()) == 1 and shared["known_as"].iloc[0] == "known Q1"
    assert len(qsosift.targets(split, catalog, config=QUICK)) == 48


def test_a_model_that_cannot_join_ids_says_that_targets_repeat(survey):
    curves = survey[0][survey[0]["id"].isin(["Q1", "Q2"])]
    late = (curves["id"] == "Q1") & (curves["time"] > 59500)
    split = curves.assign(id=curves["id"].mask(late, "later"))
    model = Path(__file__).parents[2] / "stored" / "model_format_2_sky.json"
    with pytest.warns(InputWarning, match="2 ids within 1 arcsec of another: 'Q1', 'later'"):
        assert len(qsosift.targets(split, model=model, config=QUICK)) == 3


def test_ab_quasars_without_w3_are_noticed_by_their_variability(survey):
    catalog = pd.DataFrame({"id": survey[1]["id"][:12], "w1": 17.0, "w2": 16.65})
    with pytest.warns(InputWarning, match="AB and not Vega"):
        qsosift.classify(survey[0], catalog=catalog, config=QUICK)


def test_the_list_is_best_first(everything):
    assert list(everything)[:8] == FIRST and everything["rank"].tolist() == [*range(1, 49)]
    assert everything["p_qso"].is_monotonic_decreasing
    assert everything["source_id"][:12].str.startswith("Q").all()


@pytest.mark.parametrize("ending", ["csv", "tsv", "parquet", "ecsv", "fits", "vot"])
def test_skycoord_parses_the_coordinates_in_every_format(everything, tmp_path, ending):
    path = tmp_path / f"targets.{ending}"
    write_table([everything[:0]], path)
    write_table([everything], path)
    if ending in ("ecsv", "fits", "vot"):
        texts = Table.read(path)["coordinates"].astype(str).tolist()
    else:
        table = (
            pd.read_parquet(path)
            if ending == "parquet"
            else pd.read_csv(path, sep="\t,"[ending == "csv"])
        )
        texts = table["coordinates"].tolist()
    true = SkyCoord(everything["ra"].to_numpy(), everything["dec"].to_numpy(), unit="deg")
    assert SkyCoord(texts, unit=("hourangle", "deg")).separation(true).arcsec.max() < 0.1


def test_filters_come_before_the_cut(survey, everything):
    limits = {"min_dec": -10, "max_dec": 40, "min_mag": 17.5, "max_mag": 19}
    table = qsosift.targets(*survey, top=5, exclude_known=True, config=QUICK, **limits)
    allowed = everything.query("-10 <= dec <= 40 and 17.5 <= median_mag <= 19 and known_as == ''")
    assert table["source_id"].tolist() == allowed["source_id"][:5].tolist()
    assert table["rank"].tolist() == [1, 2, 3, 4, 5]
    assert qsosift.targets(*survey, top=5, min_dec=89, config=QUICK).empty


@pytest.mark.parametrize("purity", [0.5, 0.8])
def test_a_purity_is_reached(survey, purity):
    table = qsosift.targets(*survey, purity=purity, config=QUICK)
    assert purity <= table.attrs["summary"]["targets"]["expected_purity"]
    longer = qsosift.targets(*survey, config=QUICK)["expected_purity"][len(table) :]
    assert longer.max() < purity
    assert purity <= table["source_id"].str.startswith("Q").mean() < purity + 0.4


def test_a_purity_that_cannot_be_known_is_refused(survey):
    few = survey[0][survey[0]["id"].isin(["Q0", "S20"])]
    with pytest.raises(InputError, match="no purity can be estimated: it takes 30"):
        qsosift.targets(few, purity=0.8, config=QUICK)


def test_a_catalogue_gives_positions_and_a_bad_curve_keeps_its_row(survey, tmp_path):
    curves = pd.concat([survey[0].query("id in ['Q0', 'S20']"), survey[0].query("id == 'Q5'")[:2]])
    positions = pd.DataFrame({"id": ["Q0"], "ra": [359.9999999], "dec": [-0.5]})
    with pytest.warns(InputWarning, match="2 targets without a position"):
        table = qsosift.targets(
            curves.drop(columns=["ra", "dec"]), positions, config=QUICK, report=tmp_path / "a.html"
        )
    assert table["coordinates"].tolist() == ["00:00:00.00 -00:30:00.0", "", ""]
    assert table["status"].eq("ok").tolist() == [True, True, False]
    assert table.attrs["summary"]["completeness"]
    page = (tmp_path / "a.html").read_text()
    assert "Not classified" in page and "2 targets of 3 sources, of unknown purity; the" in page


@pytest.mark.parametrize("mocks", [False, True])
def test_curves_that_cannot_be_classified_are_not_counted_as_targets(survey, caplog, mocks):
    caplog.set_level("INFO", "qsosift")
    table = qsosift.targets(survey[0].groupby("id").head(2)[:14], mocks=mocks, config=QUICK)
    assert len(table) == 7 and table["p_qso"].isna().all()
    totals = table.attrs["summary"]["targets"]
    assert totals == {"count": 0, "unclassified": 7, "expected_purity": None}
    assert "0 targets of 7 sources; the list ends with 7 that could not be" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"top": 3, "purity": 0.5}, "not both"),
        ({"top": 0}, "--top must"),
        ({"purity": 90}, "--purity must"),
        ({"min_dec": 10, "max_dec": 0}, "is above"),
        ({"max_dec": 100}, "--max-dec must"),
        ({"exclude_known": True}, "needs --crossmatch"),
        ({"catalog": pd.DataFrame({"id": ["x"], "w1": [15.0]})}, "share no id"),
    ],
)
def test_bad_options_are_refused(survey, options, message):
    with pytest.raises(InputError, match=message):
        qsosift.targets(survey[0], **options)


@pytest.fixture(scope="module")
def hats(survey):
    lsdb = pytest.importorskip("lsdb")
    from nested_pandas import NestedFrame

    frame = NestedFrame.from_flat(survey[0], ["ra", "dec"], on="id", name="lc").reset_index()
    return lsdb.from_dataframe(frame, lowest_order=0, highest_order=0, margin_threshold=None)


def test_an_lsdb_catalogue_gives_the_same(survey, hats, everything):
    table = qsosift.targets(hats, survey[1], config=QUICK)
    pd.testing.assert_frame_equal(table, everything, check_dtype=False)


def test_the_command_on_dask_writes_what_a_serial_run_does(survey, hats, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert hats.npartitions > 1
    hats.write_catalog("hats")
    survey[1].to_csv("catalog.csv", index=False)
    Path("quick.yaml").write_text(yaml.safe_dump(QUICK))
    command = "targets hats --catalog catalog.csv --config quick.yaml --prior auto --top 20 -j 1"
    for name, options in (("serial", ""), ("dask", "--dask local")):
        done = CliRunner().invoke(main, f"{command} {options} -o {name}.csv --report {name}.html")
        assert done.exit_code == 0, done.output
    serial = pd.read_csv("serial.csv")
    assert len(serial) == 20 and serial["expected_purity"].notna().all()
    pd.testing.assert_frame_equal(pd.read_csv("dask.csv"), serial)
    assert Path("dask.html").read_text().count("<img") == 20
