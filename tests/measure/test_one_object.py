"""The options and warnings of `features`, `swv` and `plot` that concern one object's fit."""

import io
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.curves.raw import RawCurve
from tests.samples import long_table, walk

FLARE = Path(__file__).parents[1] / "io/cases/flare.csv"
CURVES = long_table(
    RawCurve(name, *walk(seed, sigma2=5e-5).arrays) for seed, name in enumerate("abc")
)
CATALOG = pd.DataFrame({"id": ["b", "a", "unobserved"], "redshift": [None, 1.5, 2.0]})


def test_columns_equal_the_fit_of_the_arrays():
    row = qsosift.features(CURVES, no_clean=True).iloc[0]
    fit = qsosift.fit_car1(*walk(0, sigma2=5e-5).arrays)
    for name in ("tau_min", "tau_max", "sigma2_min", "sigma2_max", "p_value"):
        assert row[f"car1_{name}"] == getattr(fit, name)
    assert row["car1_sf_inf"] == pytest.approx((fit.tau * fit.sigma2) ** 0.5)


def test_rest_frame_values_are_those_of_the_curve_in_rest_frame_days(caplog):
    table = qsosift.features(CURVES, catalog=CATALOG).set_index("id")
    shortened = qsosift.features(CURVES.assign(time=CURVES["time"] / 2.5)).iloc[0]
    rest = table.filter(like="_rest")
    assert rest.shape == (3, 7)
    for name, value in rest.loc["a"].items():
        assert value == pytest.approx(shortened[name.removesuffix("_rest")], rel=0.01)
    assert rest.loc[["b", "c"]].isna().all(axis=None)
    assert "1 object without a redshift" in caplog.text
    assert "1 light curve not in the catalogue: 'c'" in caplog.text
    assert not any(name.endswith("_rest") for name in shortened.index)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"catalog": CATALOG[["id"]].assign(ra=1.0)}, "no positive redshift"),
        ({"catalog": CATALOG[2:]}, "share no id"),
        ({"no_clean": True, "spikes_only": True}, "choose one"),
    ],
)
def test_options_that_cannot_work_are_refused(options, message):
    with pytest.raises(qsosift.InputError, match=message):
        qsosift.features(CURVES, **options)


@pytest.mark.parametrize("function", [qsosift.features, qsosift.swv, qsosift.plot])
def test_cutting_a_flare_is_told(function, caplog):
    function(FLARE, spikes_only=True)
    assert "probably real" not in caplog.text
    assert not getattr(function(FLARE), "attrs", None)
    assert caplog.text.count("probably real") == 1
    assert "--spikes-only" in caplog.text


def test_the_command_keeps_the_flare_which_fails_the_test_either_way(tmp_path):
    (catalog := tmp_path / "catalog.csv").write_text("id,redshift\nflare,1\n")
    arguments = ["features", str(FLARE), "--spikes-only", "--catalog", str(catalog)]
    kept = pd.read_csv(io.StringIO(CliRunner().invoke(main, arguments).stdout)).iloc[0]
    cut = qsosift.features(FLARE).iloc[0]
    assert (cut["n_clipped_in_runs"], kept["n_clipped"]) == (25, 0)
    assert kept["car1_sigma2"] > 2.5 * cut["car1_sigma2"]
    assert max(cut["car1_p_value"], kept["car1_p_value"]) < 1e-6
    assert kept["car1_tau_rest"] == pytest.approx(kept["car1_tau"] / 2)


@pytest.mark.parametrize("ending", ["csv", "parquet", "ecsv", "fits", "vot"])
def test_an_open_limit_is_written_as_infinity(tmp_path, ending):
    from astropy.table import Table

    path = tmp_path / f"features.{ending}"
    qsosift.features(CURVES.assign(mag_err=1.0), output=path)
    table = pd.read_parquet(path) if ending == "parquet" else Table.read(path)
    assert list(table["car1_tau_max"]) == [float("inf")] * 3


def test_a_lazy_catalogue_gets_the_same_rest_frame_values(tmp_path):
    lsdb = pytest.importorskip("lsdb")
    from nested_pandas import NestedFrame

    objects = NestedFrame({"id": list("abc"), "ra": [1.0, 2, 3], "dec": 0.0}, index=list("abc"))
    nested = objects.join_nested(CURVES.set_index("id"), "lc").reset_index(drop=True)
    survey = lsdb.from_dataframe(nested, margin_threshold=None)
    with pytest.warns(qsosift.InputWarning, match="3 objects without a redshift"):
        qsosift.features(survey, catalog=CATALOG.assign(id=CATALOG["id"] + "?"), output=tmp_path)
    lazy = qsosift.features(survey, catalog=CATALOG)
    found = lazy.compute().set_index("id")["car1_tau_rest"].dropna()
    assert found.to_dict() == pytest.approx({"a": qsosift.features(CURVES)["car1_tau"][0] / 2.5})
