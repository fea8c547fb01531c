"""The characteristic timescales of one survey's quasars, as the paper measures them."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.measure.rest_frame import redshifts_of
from qsosift.measure.wavelet_laws import log_points
from qsosift.population.turning_points import describe, find_turning
from qsosift.seeds import generator
from qsosift.settings.population import TimescaleSettings
from qsosift.settings.selection import BinningSettings

_FEWEST_APART = 20  # quasars, for a subclass to be reported


def measure_timescales(
    quasars: pd.DataFrame,
    wavelets: pd.DataFrame,
    mocks: pd.DataFrame,
    binning: BinningSettings,
    settings: TimescaleSettings,
    seed: int,
) -> dict[str, Any]:
    """Turning points of the quasars and of their mocks: in both frames, by luminosity, and for
    each subclass of a sample that has several."""

    def turning(name: str, points: pd.DataFrame, *, local: bool = True) -> dict[str, Any]:
        result = find_turning(
            points, binning, settings, generator(seed, "turning", name), local=local
        )
        extrema = {"minimum": describe(result.minimum), "maximum": describe(result.maximum)}
        return asdict(result) | extrema

    def frames(members: pd.DataFrame) -> dict[str, Any]:
        data, null = (table[table["id"].isin(members["id"])] for table in (wavelets, mocks))
        return {
            "observed_frame": turning("observed", log_points(data)),
            "rest_frame": turning("rest", log_points(data, redshifts)),
            "car1_mocks": turning("mocks", log_points(null, redshifts)),
            "observed_frame_mocks": turning("observed mocks", log_points(null)),
        }

    def by_luminosity(table: pd.DataFrame) -> list[dict[str, Any]]:
        rest_frame, bins = log_points(table, redshifts), []
        for bright, faint in pairwise(settings.abs_mag_edges):
            members = quasars[quasars["abs_mag"].between(bright, faint, inclusive="left")]
            points = rest_frame[rest_frame["id"].isin(members["id"])]
            if len(points):
                place = {"edges": [bright, faint], "abs_mag": members["abs_mag"].median()}
                bins.append(place | turning(f"{bright}", points, local=False))
        return bins

    redshifts = redshifts_of(quasars)
    groups = dict(iter(quasars.groupby("subclass"))) if "subclass" in quasars else {}
    return frames(quasars) | {
        "luminosity_bins": by_luminosity(wavelets),
        "mock_luminosity_bins": by_luminosity(mocks),
        "subclass_names": [name for name in groups if name],
        "subclasses": {
            name or "unnamed": frames(members)
            for name, members in groups.items()
            if _FEWEST_APART <= len(members) < len(quasars)
        },
    }


def luminosity_relation(bins: list[dict[str, Any]]) -> dict[str, Any]:
    """The weighted line of log2(turning point) against absolute magnitude."""
    found = [entry for entry in bins if entry["minimum"]["status"] == "found"]
    mag = np.array([entry["abs_mag"] for entry in found])
    if len(set(mag)) < 3:
        return {"status": "none found", "points": len(found)}
    log_tau = np.array([entry["minimum"]["log_tau"] for entry in found])
    error = np.maximum([entry["minimum"]["log_tau_err"] for entry in found], 1e-3)
    return {"status": "found", "points": len(found), **weighted_line(mag, log_tau, error)}


def weighted_line(x: Floats, y: Floats, error: Floats) -> dict[str, float]:
    """The errors are scaled up by a reduced chi-squared above 1."""
    line, covariance = np.polyfit(x, y, 1, w=1 / error, cov="unscaled")
    chi2 = np.sum(((np.polyval(line, x) - y) / error) ** 2) / (len(x) - 2)
    slope_err, intercept_err = np.sqrt(np.diag(covariance) * max(chi2, 1))
    return {
        "slope": line[0],
        "slope_err": slope_err,
        "intercept": line[1],
        "intercept_err": intercept_err,
        "reduced_chi2": chi2,
    }
