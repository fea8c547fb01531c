"""The timescale test from start to finish, on one survey."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.measure.objects import OK
from qsosift.measure.wavelet_laws import log_points
from qsosift.population.timescale import noise_budget, verdict
from qsosift.population.timescale.mean_curves import mean_curves
from qsosift.population.timescale.object_measurements import measure_objects
from qsosift.population.timescale.sample_selection import (
    Plan,
    ids_without_curves,
    make_plan,
    rows_by_band,
    tested_ids,
)
from qsosift.population.turning_points import describe, find_turning
from qsosift.seeds import generator
from qsosift.settings.config import Config

_WITH_REDSHIFT = 0.8  # the share of the quasars that the rest frame needs


def analyse_curves(
    curves: Iterable[RawCurve],
    catalog: pd.DataFrame,
    config: Config,
    jobs: int | None,
    band: str | None,
) -> dict[str, Any]:
    """Select the sample, measure its objects, and give the verdict.

    Parameters
    ----------
    curves : iterable of RawCurve
        Read once.
    catalog : DataFrame
        With `id`, `class`, `subclass` and `redshift`.
    config : Config
    jobs : int or None
        Worker processes.
    band : str or None
        The band to test. By default r, then g, if well sampled, and else the best sampled.

    Returns
    -------
    dict
        With the keys that `qsosift.timescale` lists.

    Raises
    ------
    InputError
        If no quasar has rows in `band`.
    """
    from qsosift.io.chunks import spooled
    from qsosift.measure.parallel import map_chunks

    wanted = tested_ids(catalog)
    with spooled(raw for raw in curves if raw.id in wanted) as replay:
        rows = rows_by_band(replay(), catalog)
        without_curves = ids_without_curves(replay(), catalog)
        plan = make_plan(catalog, rows, config, band, without_curves=without_curves)
        parts = list(map_chunks(partial(measure_objects, plan=plan, config=config), replay(), jobs))
    objects, scales = (pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True))
    return analyse_measurements(objects, scales, catalog, plan, config)


def analyse_measurements(
    objects: pd.DataFrame, scales: pd.DataFrame, catalog: pd.DataFrame, plan: Plan, config: Config
) -> dict[str, Any]:
    """The result of `analyse_curves`, from the tables of `measure_objects` in any order."""
    objects = objects.merge(catalog[["id", "subclass", "redshift"]], on="id").sort_values("id")
    scales = scales.sort_values("id", kind="stable")
    quasars, controls = (objects[objects["class"] == kind] for kind in ("qso", "control"))
    controls = controls[controls["status"] == OK]
    result = _analyse_sample(quasars, controls, scales, config)
    groups = {name: rows for name, rows in quasars.groupby("subclass") if name}
    apart = {
        name: _analyse_sample(rows, controls, scales, config)
        for name, rows in groups.items()
        if config.noise.min_quasars <= len(rows) < len(quasars)
    }
    return result | {"band": plan.band, "second_band": plan.second_band, "subclasses": apart}


def _analyse_sample(
    listed: pd.DataFrame, controls: pd.DataFrame, scales: pd.DataFrame, config: Config
) -> dict[str, Any]:
    settings, rng = config.noise, generator(config.seed, "falling branch")
    quasars = listed[listed["status"] == OK]
    is_rest = bool(len(quasars)) and (quasars["redshift"] > 0).mean() >= _WITH_REDSHIFT
    counts = {
        "listed": len(listed),
        "measured": len(quasars),
        "not_measured": listed.loc[listed["status"] != OK, "status"].value_counts().to_dict(),
        "with_redshift": int((quasars["redshift"] > 0).sum()),
        "controls": len(controls),
    }
    head = {"frame": "rest" if is_rest else "observed", "sample": counts}
    if len(quasars) < settings.min_quasars:
        reason = (
            f"The test needs {settings.min_quasars} measurable quasars, and has {len(quasars)}."
        )
        return verdict.cannot_tell(reason, "more quasars") | head

    has_repeats = noise_budget.pooled_factor2(quasars) is not None
    both_have_repeats = has_repeats and noise_budget.pooled_factor2(controls) is not None
    with_outliers, controls = noise_budget.with_excesses(quasars, controls)
    with_outliers["stretch"] = (
        1 + with_outliers["redshift"].where(with_outliers["redshift"] > 0) if is_rest else 1.0
    )
    quasars = with_outliers[noise_budget.is_typical(with_outliers)]
    counts["set_aside"] = len(with_outliers) - len(quasars)
    candidates = {
        noise_budget.WITHIN_NIGHTS: noise_budget.within_nights(quasars, settings, rng)
        if has_repeats
        else None,
        noise_budget.CONTROLS: noise_budget.against_controls(quasars, controls, settings, rng),
        noise_budget.TWO_BANDS: noise_budget.across_bands(quasars, settings, rng),
    }
    found = {name: share for name, share in candidates.items() if share}
    result, decisive = verdict.decide(found, settings), verdict.strictest_measurement(found)
    if not is_rest:
        result["reasons"] += " For want of redshifts, scales are in the observed frame."
    quasars = quasars.assign(
        nightly_error=_nightly_errors(quasars, controls, decisive, found, config)
    )
    published = np.average(quasars["published_jump"], weights=quasars["weight"])
    drawn = quasars.dropna(subset=["stretch", "nightly_error"]).set_index("id")
    return (
        result
        | head
        | {
            "threshold": settings.branch.threshold,
            "unexplained": decisive and {"by": decisive, **asdict(found[decisive])},
            "measurements": {name: asdict(share) for name, share in found.items()},
            "scatter_over_quoted": {
                "quasars": _median_factor(quasars) if has_repeats else None,
                "controls": _median_factor(controls) if both_have_repeats else None,
            },
            "sensitivity": decisive and verdict.sensitivity(found[decisive], published, settings),
            "mean_curves": mean_curves(scales, drawn, rng),
            "turning_points": _turning_points(scales, with_outliers, config),
        }
    )


def _median_factor(objects: pd.DataFrame) -> float:
    return float(np.sqrt(objects["factor2"].median()))


def _nightly_errors(
    quasars: pd.DataFrame,
    controls: pd.DataFrame,
    decisive: str | None,
    found: Mapping[str, noise_budget.Share],
    config: Config,
) -> Any:
    """The variance (mag^2) between each quasar's nights that the measurement calls noise."""
    if decisive == noise_budget.CONTROLS:
        mags = quasars["median_mag"].to_numpy()
        return noise_budget.nightly_errors(mags, controls, config.noise)(None)
    if decisive == noise_budget.TWO_BANDS:
        paired = quasars.dropna(subset="shared_jump")
        return np.average(paired["excess"], weights=paired["weight"]) - found[decisive].unexplained
    return 0.0


def _turning_points(scales: pd.DataFrame, quasars: pd.DataFrame, config: Config) -> dict[str, Any]:
    """Of the median curve, as the paper measures it: with its cleaning, and without."""
    redshifts = quasars.set_index("id")["stretch"].dropna() - 1
    result = {}
    for cleaning, name in (("paper", "cleaned"), ("none", "uncleaned")):
        rows = scales[scales["cleaning"] == cleaning].assign(variance_err=0.0)
        rng = generator(config.seed, "falling branch", name)
        turning = find_turning(log_points(rows, redshifts), config.binning, config.timescales, rng)
        result[name] = describe(turning.minimum) | {"medians": asdict(turning.medians)}
    return result
