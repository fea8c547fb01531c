"""The paper's falling branch as a claim about the power spectrum."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qsosift.graham2014.claims.outcome import NOTHING, Outcome, by_sign
from qsosift.graham2014.report.quantities import Measured, NotTestableError, observed_surveys
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.typesetting import with_error
from qsosift.settings.config import Config
from qsosift.simulate.broken_spectrum import published_car1_spectrum, published_spectrum
from qsosift.simulate.power_spectrum import variance_between

FAST, SLOW = (10.0, 90.0), (90.0, 700.0)  # rest-frame days


def implied_ratio(config: Config) -> Measured:
    """The fast power that the paper's curve implies, over that of its CAR(1)."""
    implied = variance_between(partial(published_spectrum, config=config), *FAST)
    return Measured(implied / _car1_variance(FAST, config), 0.0)


def has_fast_power(results: Results, paper: Measured) -> Outcome:
    """Scored on the observed survey that measures it best."""
    config = results.settings
    fits = {survey.name: survey["population"] for survey in observed_surveys(results)}
    ratios = {name: _ratio(fit, FAST, config) for name, fit in fits.items()}
    ratios = {name: ratio for name, ratio in ratios.items() if math.isfinite(ratio.value)}
    if not ratios:
        raise NotTestableError("no survey has enough quasars with redshifts for these periods")
    best = min(ratios, key=lambda name: ratios[name].error)
    fit, ours = fits[best], ratios.pop(best)
    null = _ratio(fit["null"], FAST, config)
    note = (
        f"The variance at these periods, with the noise fitted, over that of the paper's CAR(1) "
        f"model, for {fit['sample']['by_band'][fit['band']]:,} {best} quasars. The paper's value "
        "is what its wavelet curve implies, and null is from mocks of that model. At 90 to 700 "
        f"days the ratio is {_text(_ratio(fit, SLOW, config))}."
    )
    if others := ", ".join(f"{name} {_text(ratio)}" for name, ratio in ratios.items()):
        note += f" Other surveys, at 10 to 90 days: {others}."
    outcome = by_sign(
        replace(paper, value=paper.value - 1), _excess(fit, config), _excess(fit["null"], config)
    )
    return Outcome(outcome.verdict, ours, null, note)


def _excess(fit: Mapping[str, Any] | None, config: Config) -> Measured:
    """Of the fast ratio over 1, or over the slow one: a larger amplitude alone is no branch."""
    fast, slow = _ratio(fit, FAST, config), _ratio(fit, SLOW, config)
    if slow.value > 1:
        return Measured(fast.value - slow.value, math.hypot(fast.error, slow.error))
    return replace(fast, value=fast.value - 1)


def _ratio(fit: Mapping[str, Any] | None, periods: tuple[float, float], config: Config) -> Measured:
    if not fit or not fit["power_spectrum"]:
        return NOTHING
    rows, (low, high) = fit["power_spectrum"], periods
    inside = np.array([low <= row["period_low"] and row["period_high"] <= high for row in rows])
    variance = np.array([row["variance"] for row in rows], dtype=float)[inside].sum()
    covariance = np.array(fit["power_spectrum_covariance"], dtype=float)[np.ix_(inside, inside)]
    unit = _car1_variance(periods, config)
    return Measured(variance / unit, math.sqrt(covariance.sum()) / unit)


def _car1_variance(periods: tuple[float, float], config: Config) -> float:
    return variance_between(partial(published_car1_spectrum, config=config), *periods)


def _text(ratio: Measured) -> str:
    return with_error(ratio.value, ratio.error) or "not measured"
