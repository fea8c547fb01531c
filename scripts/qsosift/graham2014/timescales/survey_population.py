"""The population fit of one survey, and of CAR(1) mocks with its times and errors."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.population.timescale.null_mocks import null_curves
from qsosift.population.timescale.sample_selection import Plan, sampling_rank
from qsosift.population.variability.analysis import analyse_population
from qsosift.settings.config import Config

_WITH_LUMINOSITY = 0.8  # the share of the quasars that a slope with abs_mag needs


def fit_survey(
    curves: Callable[[], Iterable[RawCurve]],
    objects: pd.DataFrame,
    band: str | None,
    config: Config,
) -> dict[str, Any]:
    """`analyse_population`, without the quasars that were chosen for how they vary.

    `curves` gives a new stream each time. The mocks' spectrum is under `null`.
    """

    def at_most(rows: pd.DataFrame, limit: int) -> pd.DataFrame:
        placed = rows[rows["redshift"] > 0]
        without_curves = placed.loc[placed["n_obs"] == 0, "id"]
        rank = sampling_rank(placed["id"], without_curves, config.seed, "law")
        return rows.drop(placed.index[rank >= limit])

    listed = objects[objects["class"] == "qso"]
    unbiased = listed[~listed["subclass"].isin(config.timescales.set_apart)]
    quasars = at_most(unbiased, config.noise.max_quasars)
    mags = quasars.loc[quasars["redshift"] > 0, "abs_mag"]
    against = ["abs_mag"] if mags.nunique() > 1 and mags.notna().mean() >= _WITH_LUMINOSITY else []
    result = analyse_population(curves(), quasars, config, against=against, band=band)
    result["sample"]["set_apart"] = len(listed) - len(unbiased)
    if not result["power_spectrum"]:
        return result | {"null": None}

    mocked, main = at_most(quasars, config.noise.branch.null_objects), result["band"]
    plan = Plan(mocked.set_index("id")["redshift"].dropna().to_dict(), frozenset(), main, None)
    mocks = null_curves((raw for raw in curves() if raw.band == main), plan, config)
    null = analyse_population(mocks, mocked, config)
    return result | {
        "null": {
            key: null[key] for key in ("sample", "power_spectrum", "power_spectrum_covariance")
        }
    }
