"""Each survey's power spectrum and CAR(1) law."""

import math
from functools import partial

import pandas as pd

from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.simulate.broken_spectrum import published_car1_spectrum, published_spectrum
from qsosift.simulate.power_spectrum import variance_between

_LACK = "no survey has enough quasars with redshifts"


def power_ratios(results: Results) -> pd.DataFrame:
    car1, implied = (
        partial(spectrum, config=results.settings)
        for spectrum in (published_car1_spectrum, published_spectrum)
    )

    def rows(survey: Survey) -> Rows:
        fit = survey["population"]
        spectra = {
            "measured": fit["power_spectrum"],
            "cross": fit["cross_spectrum"],
            "null": (fit["null"] or {}).get("power_spectrum"),
        }
        for k, own in enumerate(fit["power_spectrum"]):
            ends = own["period_low"], own["period_high"]
            unit = variance_between(car1, *ends)
            row = {"periods": "{:g} to {:g}".format(*ends)}
            values: dict[str, float | None] = {"paper": variance_between(implied, *ends)}
            for name, spectrum in spectra.items():
                found = spectrum[k] if spectrum else {}
                values |= {name: found.get("variance"), f"{name}_err": found.get("variance_err")}
            values["fitted_law"] = own["car1_variance"]
            yield row | {name: math.nan if v is None else v / unit for name, v in values.items()}

    return results.table(rows, _LACK)


def population_law(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        if not (law := survey["population"]["car1"]):
            return
        terms = {"intercept": None, **law["medians"], "scatter": None}
        for term, median in terms.items():
            row = {"quasars": law["quasars"], "term": term, "median": median}
            for name in ("log_sigma2", "log_tau"):
                pair = law[name][term] if median is None else law[name]["slopes"][term]
                row |= {name: pair["value"], f"{name}_err": pair["error"]}
            yield {key: math.nan if value is None else value for key, value in row.items()}

    return results.table(rows, _LACK)
