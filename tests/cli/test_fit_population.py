import json

import pytest
from click.testing import CliRunner

import qsosift
from qsosift.cli.main import main
from qsosift.io.picking import long_table
from tests.population.variability.quasars import quasars

pytestmark = pytest.mark.filterwarnings("ignore::qsosift.errors.InputWarning")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, (curves, catalog) = tmp_path_factory.mktemp("population"), quasars(60, bands="gr")
    long_table(curves).to_csv(folder / "curves.csv", index=False)
    catalog = catalog.drop(columns="class").rename(columns={"x": "log M_BH", "redshift": "z"})
    catalog.loc[0, "z"], catalog.loc[1, "log M_BH"] = None, -999
    catalog.assign(note="text").to_csv(folder / "catalog.csv", index=False)
    return folder / "curves.csv", folder / "catalog.csv"


def run(files, *options):
    words = ["fit-population", files[0], "--catalog", files[1], *options]
    return CliRunner().invoke(main, [*map(str, words)], catch_exceptions=False)


def test_the_command_and_the_function_agree_against_any_column(files, tmp_path):
    figure = tmp_path / "fit.png"
    result = run(files, "--against", "log M_BH", "--periods", "20,60,200", "--figure", figure)
    found = json.loads(result.stdout)
    with pytest.warns(qsosift.InputWarning, match="1 object without a redshift"):
        assert qsosift.fit_population(*files, ["log M_BH"], [20, 60, 200]) == found
    assert list(found["car1"]["log_tau"]["slopes"]) == ["log M_BH", "log_rest_wavelength"]
    assert (found["sample"]["without_redshift"], found["car1"]["quasars"]) == (1, 58)
    assert [row["period_high"] for row in found["power_spectrum"]] == [60, 200]
    assert figure.stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--against", "mass"), "no column is called 'mass'"),
        (("--against", "abs_mag"), "no column is called 'abs_mag'"),
        (("--against", "note"), "note"),
        (("--against", "id"), "not a numeric column"),
        (("--main-band", "K"), "no rows are in band 'K'"),
        (("--periods", "10;30"), "periods"),
        (("--figure", "fit.txt"), "must end in"),
    ],
)
def test_bad_options_get_a_clear_error(files, options, message):
    result = run(files, *options)
    assert result.exit_code == 1
    assert message in result.stderr
