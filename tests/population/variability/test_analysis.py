"""Small versions of benchmarks/calibrate_population.py, and samples that can say little."""

import io
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.populations import SPECTRA
from qsosift.errors import InputError
from qsosift.io.files import as_plain
from qsosift.population.variability.analysis import analyse_population
from qsosift.population.variability.figure import population_figure
from qsosift.population.variability.period_ranges import periods_from
from qsosift.settings.config import Config
from qsosift.simulate.power_spectrum import variance_between
from tests.population.variability.quasars import quasars
from tests.samples import awkward_curves


def analyse(curves, catalog, **options):
    return as_plain(analyse_population(curves, catalog, Config(), **options))


def says(result, words):
    return any(words in note for note in result["warnings"])


def assert_near(pair, truth, largest_error):
    assert abs(pair["value"] - truth) < 3 * pair["error"] < 3 * largest_error


@pytest.mark.parametrize("noise", [1.0, 1.5])
def test_the_law_comes_back_and_a_slope_that_is_not_there_is_not_found(noise):
    result = analyse(*quasars(300, noise=noise, slope=0.2), against=["x"])
    law, centre = result["car1"], result["car1"]["medians"]["x"]
    assert_near(law["log_tau"]["intercept"], 2.3, 0.06)
    assert_near(law["log_tau"]["slopes"]["x"], 0, 0.06)
    assert_near(law["log_tau"]["scatter"], 0.3, 0.1)
    assert_near(law["log_sigma2"]["intercept"], -3.7 + 0.2 * centre, 0.04)
    assert_near(law["log_sigma2"]["slopes"]["x"], 0.2, 0.03)
    assert_near(law["log_sigma2"]["scatter"], 0.2, 0.03)
    assert_near(result["noise"]["r"]["variance_over_quoted"], noise**2, 0.2 * noise**2)
    assert says(result, "noise differs") == (noise > 1)
    for row in result["power_spectrum"]:
        assert abs(row["variance"] - row["car1_variance"]) < 3 * row["variance_err"]
    structure, wavelets = result["structure_function"], result["wavelet_variance"]
    np.testing.assert_allclose(structure["squared_difference"][-7:], structure["car1"][-7:], 0.25)
    assert np.greater(wavelets["variance"], wavelets["noise_variance"]).all()


def test_two_bands_give_a_slope_with_wavelength_and_a_cross_spectrum_without_noise():
    result = analyse(*quasars(200, bands="gr", noise=2.0))
    assert_near(result["car1"]["log_sigma2"]["slopes"]["log_rest_wavelength"], -1, 0.25)
    assert_near(result["car1"]["log_tau"]["slopes"]["log_rest_wavelength"], 0, 0.5)
    for own, cross in zip(result["power_spectrum"], result["cross_spectrum"], strict=True):
        truth = own["car1_variance"] * np.sqrt(6200 / 4750)
        assert abs(cross["variance"] - truth) < 3 * cross["variance_err"] < truth


@pytest.mark.parametrize("name", SPECTRA)
def test_known_spectra_come_back(name):
    scenario = SPECTRA[name]
    result = analyse(*quasars(300, noise=scenario.noise, epochs=80, signal=scenario.draw))
    for row in result["power_spectrum"]:
        truth = variance_between(scenario.spectrum, row["period_low"], row["period_high"])
        assert row["variance"] == pytest.approx(truth, rel=0.4)
    assert says(result, "CAR(1) does not describe") != name.startswith("CAR(1)")


def test_noise_that_is_not_white_gives_negative_power_and_a_warning():
    def alternating(time, rng):
        return 0.1 * np.diff(rng.standard_normal(len(time) + 1))

    assert says(analyse(*quasars(200, signal=alternating)), "noise model is wrong")


def test_underquoted_errors_do_not_shorten_tau_where_few_nights_lie_close():
    result = analyse(*quasars(100, noise=2.0))
    assert says(result, "noise differs")
    assert_near(result["car1"]["log_tau"]["intercept"], 2.3, 0.2)


def test_pure_noise_has_no_law_and_no_power():
    result = analyse(*quasars(100, signal=lambda time, _: 0 * time))
    assert result["car1"]["log_sigma2"]["intercept"]["value"] is None
    assert says(result, "No range has significant power")
    population_figure(result).savefig(io.BytesIO(), dpi=30)


def test_short_curves_give_sigma2_alone_and_no_long_periods():
    result = analyse(*quasars(100, days=60, epochs=40))
    assert result["car1"]["log_tau"]["intercept"]["value"] is None
    assert_near(result["car1"]["log_sigma2"]["intercept"], -3.7, 0.1)
    assert [row["variance"] is None for row in result["power_spectrum"]] == [0, 1, 1, 1]
    assert says(result, "too short")


def test_every_object_is_counted_and_a_small_sample_is_told_so():
    curves, catalog = quasars(25)
    curves[:6] = [replace(raw, id=str(k)) for k, raw in enumerate(awkward_curves())]
    catalog.loc[22:, "redshift"] = [np.nan, 0, -0.01]
    result = analyse(curves, catalog)
    counts = result["sample"]
    assert (counts["without_redshift"], counts["measured"]) == (3, 16)
    assert counts["not_measured"] == {raw.id: 1 for raw in awkward_curves()}
    assert (result["car1"], result["power_spectrum"]) == (None, [])
    assert says(result, "Too few quasars")


def test_spikes_go_and_the_order_of_the_objects_does_not_matter():
    curves, catalog = quasars(40)
    clean = analyse(curves, catalog)
    assert analyse(curves[::-1], catalog[::-1]) == clean
    for raw in curves:
        raw.mag[20] += 2
    for one, other in zip(
        clean["power_spectrum"], analyse(curves, catalog)["power_spectrum"], strict=True
    ):
        assert abs(one["variance"] - other["variance"]) < one["variance_err"]


def test_columns_that_give_no_slope_are_refused_and_doubtful_ones_named():
    curves, catalog = quasars(40)
    with pytest.raises(InputError, match="same value"):
        analyse(curves, catalog.assign(y=1.0), against=["y"])
    with pytest.raises(InputError, match="follows from"):
        analyse(curves, catalog.assign(y=2 * catalog["x"]), against=["x", "y"])
    catalog.loc[:2, "x"] = [np.nan, np.nan, 50]
    result = analyse(curves, catalog, against=["x"])
    assert result["car1"]["quasars"] == 38
    assert says(result, "2 quasars without x")
    assert says(result, "far from its median in 1 quasar")


@pytest.mark.parametrize("periods", ["10", "ten,30", "10,10", "0,10", "10,inf", [np.nan, 5], 30])
def test_bad_periods_are_refused(periods):
    with pytest.raises(InputError, match="periods"):
        periods_from(periods)
