"""One survey's diagnostic: from its quasars' tables to curves, trends, the test and findings."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from qsosift.graham2014.secondary_diagnostic.findings import judge
from qsosift.graham2014.secondary_diagnostic.noise_subtraction import subtracted_curve
from qsosift.graham2014.secondary_diagnostic.object_measurements import SUBTRACTED_CURVES
from qsosift.graham2014.secondary_diagnostic.significance import (
    mean_excess,
    p_value,
    resampled_rate,
)
from qsosift.graham2014.secondary_diagnostic.trends import COMPARED, PROPERTIES, Curves
from qsosift.measure.wavelet_laws import log_points
from qsosift.population.timescale.verdict import CANNOT_TELL
from qsosift.seeds import generator
from qsosift.settings.config import Config


def analyse_diagnostic(
    chosen: pd.DataFrame, excesses: pd.DataFrame, wavelets: pd.DataFrame, config: Config
) -> dict[str, Any]:
    """From `choose_quasars` and the tables of `measure_quasars`, whose chunks come in any order."""
    settings = config.noise
    excesses, wavelets = (table.sort_values("id", kind="stable") for table in (excesses, wavelets))
    quasars = chosen.merge(excesses[excesses["kind"] == "quasars"], on="id")
    counts = {"limit": settings.diagnostic_limit, "chosen": len(chosen), "tested": len(quasars)}
    if len(quasars) < settings.min_quasars:
        reasons = (
            f"The test needs {settings.min_quasars} quasars with a redshift and enough nights, "
            f"and this survey has {len(quasars)}."
        )
        return {"verdict": CANNOT_TELL, "reasons": reasons, "noise_sample": counts}

    tables = dict(iter(wavelets.groupby(["curve", "cleaning"])))
    by_id = quasars.set_index("id")
    points = {
        name: log_points(table, by_id["redshift"])
        for (name, cleaning), table in tables.items()
        if cleaning == "paper"
    }
    curves = Curves(points, quasars, config)
    turning_points = {name: curves.overall(name) for name in points}
    trends = {
        column: {name: curves.trend(name, column) for name in COMPARED} for column in PROPERTIES
    }
    test = _test(excesses, config)
    return judge(test, turning_points, trends["median_err"], settings) | {
        "noise_sample": counts,
        "error_factor": _error_factor(quasars["error_factor"], settings.error_factor_range),
        "excess_test": test,
        "curves": turning_points,
        "trends": trends,
        "luminosity_relations": {name: curves.luminosity(name) for name in COMPARED},
        "noise_subtracted": {
            errors: {
                name: _subtract(tables[name, "spikes"], by_id, errors == "fitted", config)
                for name in SUBTRACTED_CURVES
            }
            for errors in ("quoted", "fitted")
        },
    }


def _test(excesses: pd.DataFrame, config: Config) -> dict[str, Any]:
    data, free, null, broken = (
        excesses.loc[excesses["kind"] == kind, "excess"].dropna().to_numpy()
        for kind in ("quasars", "free_errors", "null_trial", "break_trial")
    )
    level, rng = config.noise.level, generator(config.seed, "noise trials")
    return {
        "quasars": len(data),
        "level": level,
        "excess": asdict(mean_excess(data, level)),
        "p_value": p_value(data),
        "free_error_excess": asdict(mean_excess(free, level)),
        "break_excess": asdict(mean_excess(broken, level)),
        "trial_quasars": len(null),
        "false_alarm_rate": asdict(resampled_rate(null, len(data), level, rng)),
        "power": asdict(resampled_rate(broken, len(data), level, rng, excess_only=True)),
    }


def _error_factor(factors: pd.Series, bounds: tuple[float, float]) -> dict[str, float]:
    low, median, high = np.percentile(factors, [15.87, 50, 84.13])
    at_limit = np.isclose(factors, bounds[1]).mean()
    return {"median": median, "low": low, "high": high, "share_at_limit": at_limit}


def _subtract(
    wavelets: pd.DataFrame, quasars: pd.DataFrame, rescale: bool, config: Config
) -> dict[str, Any]:
    noise = wavelets["noise_variance"] * (wavelets["exposure_factor"] ** 2 if rescale else 1)
    wavelets, quasars = wavelets.assign(noise_variance=noise), quasars.assign(error_factor=1.0)
    width, rng = 1 / config.noise.scales_per_octave, generator(config.seed, "noise subtracted")
    return asdict(
        subtracted_curve(
            wavelets, quasars, width, config.binning.min_points, config.noise.bootstrap, rng
        )
    )
