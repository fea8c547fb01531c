"""Figures 9 and 10: how selection and amplitude depend on magnitude and sampling."""

from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.classifier.decisions import QSO
from qsosift.graham2014.figures.marks import cloud, padded_range
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.selection.method_names import VARIABILITY_METHODS
from qsosift.io.figure_style import BLUE, MEDIAN_MAG, VERMILION, panels, plain

_METHODS = ("sf", "car1", "swv")
_MIN_OBJECTS = 5
_MAD_PER_SIGMA = 0.6745


def dependencies(results: Results) -> Figure:
    survey = results.having(
        lambda s: min(len(s.sample("qso")), len(s.sample("star"))) >= 2 * _MIN_OBJECTS,
        f"no survey has {2 * _MIN_OBJECTS} quasars and as many stars",
    )[0]
    objects = survey.sample("qso", "star")
    quasar = objects["class"] == "qso"
    bins = int(np.clip(np.sqrt(quasar.sum() / 10), 1, 10))
    edges = [
        np.linspace(*padded_range(objects.loc[quasar, name], 1), bins + 1)
        for name in ("median_mag", "n_obs")
    ]

    def count(chosen: pd.Series) -> np.ndarray:
        return np.histogram2d(objects["median_mag"][chosen], objects["n_obs"][chosen], edges)[0].T

    figure, axes = panels(2, len(_METHODS), (3.7, 3.4))
    for column, method in enumerate(_METHODS):
        selected = objects[method] == QSO
        for row, (score, whole) in enumerate({"completeness": quasar, "purity": selected}.items()):
            ax, totals = axes[row * len(_METHODS) + column], count(whole)
            fraction = count(quasar & selected) / np.where(totals >= _MIN_OBJECTS, totals, np.nan)
            mesh = ax.pcolormesh(*edges, fraction, vmin=0, vmax=1, cmap="viridis")
            top = ax.inset_axes((0, 1.04, 1, 0.22), sharex=ax)
            side = ax.inset_axes((1.04, 0, 0.22, 1), sharey=ax)
            _margin(top, objects.loc[whole, "median_mag"], edges[0], is_upright=True)
            _margin(side, objects.loc[whole, "n_obs"], edges[1], is_upright=False)
            top.set_title(f"{VARIABILITY_METHODS[method]}: {score}")
            ax.set(xlabel=MEDIAN_MAG, ylabel=f"Epochs in {plain(survey.name)}")
            ax.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    figure.colorbar(mesh, ax=axes, label="Fraction", shrink=0.8, pad=0.02)
    return figure


def _margin(ax: Axes, values: pd.Series, edges: np.ndarray, *, is_upright: bool) -> None:
    """A histogram scaled to its peak, and the cumulative distribution."""
    counts, fine = np.histogram(values, 2 * (len(edges) - 1), (edges[0], edges[-1]))
    orientation: Literal["vertical", "horizontal"] = "vertical" if is_upright else "horizontal"
    heights = counts / max(counts.max(), 1)
    ax.stairs(heights, fine, orientation=orientation, fill=True, color=BLUE, alpha=0.4)
    line = np.sort(values), np.arange(1, len(values) + 1) / max(len(values), 1)
    ax.plot(*(line if is_upright else line[::-1]), color="black", linewidth=1)
    if is_upright:
        ax.set(ylim=(0, 1.05), yticks=(0, 1))
        ax.tick_params(labelbottom=False)
    else:
        ax.set(xlim=(0, 1.05), xticks=(0, 1))
        ax.tick_params(labelleft=False)


def amplitudes(results: Results) -> Figure:
    surveys = results.having(lambda survey: len(survey.sample("qso")), "no quasar was measured")
    figure, axes = panels(1, len(surveys), (3.7, 3.3))
    for ax, survey in zip(axes, surveys, strict=True):
        quasars = survey.sample("qso")
        ax.set(
            xlim=padded_range(quasars["median_mag"]),
            ylim=(0, 1.15 * padded_range(quasars["mad"])[1]),
        )
        cloud(ax, quasars["median_mag"], quasars["mad"], BLUE, "quasars")
        group = np.floor(
            quasars["median_mag"].rank() / (len(quasars) + 1) * min(10, len(quasars) // 10 + 1)
        )
        trend = quasars.groupby(group)[["median_mag", "mad", "median_err"]].median()
        ax.plot(trend["median_mag"], trend["mad"], "ko-", markersize=3, label="binned median")
        noise = _MAD_PER_SIGMA * trend["median_err"]
        ax.plot(trend["median_mag"], noise, "--", color=VERMILION, label="quoted errors alone")
        ax.set(
            xlabel=MEDIAN_MAG, ylabel="Median absolute deviation (mag)", title=plain(survey.name)
        )
        ax.legend(loc="upper left")
    return figure
