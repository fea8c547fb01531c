"""The population fit in one figure. Everything drawn is in its result."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.arrays import Floats
from qsosift.errors import MissingInputsError
from qsosift.io.figure_style import (
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    NotebookFigure,
    plain,
    plain_log_ticks,
)
from qsosift.population.variability.covariates import WAVELENGTH

_LAW_LABELS = {
    "log_sigma2": r"$\log_{10}(\sigma^2\,/\,\mathrm{mag^2\,day^{-1}})$",
    "log_tau": r"$\log_{10}(\tau\,/\,\mathrm{day})$",
}
_LAW = "the fitted CAR(1) law"
Result = Mapping[str, Any]


def population_figure(result: Result) -> Figure:
    """The spectrum, structure function and wavelet variance, above the law against each column."""
    if not result["power_spectrum"]:
        raise MissingInputsError("too few quasars for a figure of the population")
    law = result["car1"]
    columns = (list(law["medians"]) or [None]) if law else []
    heights = [3.5] + [2.7] * len(columns)
    figure = NotebookFigure(figsize=(11.5, sum(heights)), layout="constrained")
    rows = figure.subfigures(len(heights), squeeze=False, height_ratios=heights).ravel()
    spectrum, structure, wavelets = rows[0].subplots(1, 3)
    draw_spectrum(spectrum, result)
    spectrum.legend(loc="upper left")
    _structure_function(structure, pd.DataFrame(result["structure_function"], dtype=float))
    _wavelet_variance(wavelets, pd.DataFrame(result["wavelet_variance"], dtype=float))
    for row, column in zip(rows[1:], columns, strict=True):
        for ax, name in zip(row.subplots(1, 2), _LAW_LABELS, strict=True):
            _law(ax, law, name, column)
    rows[0].suptitle(f"{sample_title(result)}, in the rest frame")
    return figure


def sample_title(result: Result) -> str:
    band = result["band"]
    return f"{result['sample']['by_band'][band]:,} quasars" + f" in {plain(band)}" * bool(band)


def draw_spectrum(ax: Axes, result: Result) -> None:
    """Each range's variance per unit of ln(period), which is its mean f P(f)."""
    own = _per_log_period(result["power_spectrum"])
    ax.set(xlabel="Period (days, rest frame)", ylabel=r"$f\,P(f)$ (mag$^2$)", xscale="log")
    ax.set_xlim(own["period_low"].min() / 1.15, own["period_high"].max() * 1.15)
    plain_log_ticks(ax)
    ax.set_yscale("log")
    sizes = np.maximum(own["variance"], own["variance_err"]).dropna()
    if sizes.empty:
        _say(ax, "the curves do not sample these periods")
    else:
        ax.set_ylim(np.fmin(sizes.min(), own["car1_variance"].min()) / 4, 3 * sizes.max())
    _ranges(ax, own, "o", "black", "measured, noise fitted")
    if result["cross_spectrum"]:
        label = f"cross-spectrum with {plain(result['second_band'])}"
        _ranges(ax, _per_log_period(result["cross_spectrum"]), "s", GREEN, label, shift=1.08)
    if own["car1_variance"].notna().any():
        ax.plot(own["period"], own["car1_variance"], ".-", color=BLUE, label=_LAW)


def _per_log_period(rows: Sequence[Mapping[str, float]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, dtype=float)
    width = np.log(table["period_high"] / table["period_low"])
    for name in table.filter(like="variance"):
        table[name] /= width
    return table.assign(period=np.sqrt(table["period_low"] * table["period_high"]))


def _ranges(
    ax: Axes, table: pd.DataFrame, marker: str, colour: str, label: str, shift: float = 1.0
) -> None:
    """A range within one error of zero, or below it, is an upper limit at two errors."""
    is_seen = table["variance"] > table["variance_err"]
    seen, unseen = table[is_seen], table[~is_seen].dropna(subset="variance")
    x, style = seen["period"] * shift, {"color": colour, "markersize": 4, "linewidth": 1}
    ax.errorbar(x, seen["variance"], seen["variance_err"], fmt=marker, label=label, **style)
    if shift == 1:
        ax.hlines(seen["variance"], seen["period_low"], seen["period_high"], colour, linewidth=0.6)
    if len(unseen):
        limit = unseen["variance"].clip(lower=0) + 2 * unseen["variance_err"]
        ax.plot(unseen["period"] * shift, limit, "v", color=colour, label="upper limit (2 errors)")


def _structure_function(ax: Axes, table: pd.DataFrame) -> None:
    y, error = table["squared_difference"], table["squared_difference_err"]
    _points(ax, table["lag"], y, error, "measured, less the noise")
    if table["car1"].notna().any():
        ax.plot(table["lag"], table["car1"], color=BLUE, label=_LAW)
    ax.set(xlabel="Lag (days)", ylabel=r"Structure function, squared (mag$^2$)")
    ax.legend(loc="upper left")


def _wavelet_variance(ax: Axes, table: pd.DataFrame) -> None:
    _points(ax, table["scale"], table["variance"], table["variance_err"], "measured, with noise")
    ax.plot(table["scale"], table["noise_variance"], "--", color=VERMILION, label="the noise")
    ax.set(xlabel="Scale (days)", ylabel=r"Wavelet variance (mag$^2$/day)")
    plain_log_ticks(ax)
    ax.legend()


def _points(ax: Axes, x: pd.Series, y: pd.Series, error: pd.Series, label: str) -> None:
    """On logarithmic axes, where values at or below zero are marked along the bottom."""
    ax.set(xscale="log", yscale="log")
    seen = y > 0
    if seen.any():
        ax.set_ylim(y[seen].min() / 10, y.max() * 10)
    else:
        ax.set(xlim=(0.5, 1000), ylim=(1e-6, 1))
    ax.errorbar(x[seen], y[seen], error[seen], fmt="ko", markersize=4, linewidth=1, label=label)
    if not seen.all():
        along = ax.get_xaxis_transform()
        ax.plot(x[~seen], [0.03] * (~seen).sum(), "kv", transform=along, label="below zero")


def _law(ax: Axes, law: Result, name: str, column: str | None) -> None:
    part = law[name]
    if part["intercept"]["value"] is None:
        ax.set(xticks=[], yticks=[], ylabel=_LAW_LABELS[name])
        _say(ax, "not measurable from these curves")
        return
    centre, scatter = part["intercept"]["value"], part["scatter"]["value"]
    title = f"intercept {_text(part['intercept'])}, scatter {_text(part['scatter'])}"
    if column is None:
        x = centre + scatter * np.linspace(-4, 4, 200)
        ax.plot(x, _gaussian(x, centre, scatter), color=BLUE)
        ax.set(xlabel=_LAW_LABELS[name], ylabel="Quasars per dex, as a share", title=title)
        return
    slope, x = part["slopes"][column], np.linspace(*law["ranges"][column])
    offset = x - law["medians"][column]
    line = centre + slope["value"] * offset
    variance = part["intercept"]["error"] ** 2 + (slope["error"] * offset) ** 2
    error = np.sqrt(variance + 2 * offset * slope["covariance_with_intercept"])
    ax.fill_between(x, line - scatter, line + scatter, color=GREY, alpha=0.15, label="scatter")
    ax.fill_between(x, line - error, line + error, color=BLUE, alpha=0.35, label="error")
    ax.plot(x, line, color=BLUE)
    label = r"$\log_{10}$(rest wavelength / Å)" if column == WAVELENGTH else plain(column)
    ax.set(xlabel=label, ylabel=_LAW_LABELS[name], title=f"{title}, slope {_text(slope)}")
    ax.margins(x=0, y=0.2)
    ax.legend(ncols=2)


def _gaussian(x: Floats, centre: float, width: float) -> Floats:
    return np.exp(-0.5 * ((x - centre) / width) ** 2) / (width * np.sqrt(2 * np.pi))


def _text(pair: Mapping[str, float]) -> str:
    if pair["error"] is None:
        return f"above {pair['value']:.1f}"
    digits = int(np.clip(1 - np.floor(np.log10(pair["error"] or 1)), 0, 12))
    return f"{pair['value']:.{digits}f} ± {pair['error']:.{digits}f}"


def _say(ax: Axes, text: str) -> None:
    ax.text(0.5, 0.5, text, color=GREY, ha="center", transform=ax.transAxes)
