"""Figures 12, 13 and 15: the rest-frame wavelet variance and where it turns."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.graham2014.figures.marks import median_points, padded_range, wavelet_density
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.timescales.measurement import luminosity_relation
from qsosift.io.figure_style import (
    BLUE,
    GREY,
    REST_SCALE,
    VERMILION,
    WAVELET_VARIANCE,
    panels,
    plain,
)
from qsosift.measure.rest_frame import redshifts_of
from qsosift.measure.wavelet_laws import log_points

_MARKERS = "osD^v"


def rest_frame(results: Results) -> Figure:
    surveys = results.having(_has_redshifts, "no quasar has a redshift")
    figure, axes = panels(len(surveys), 2, (4.3, 3.3))
    for (left, right), survey in zip(axes.reshape(-1, 2), surveys, strict=True):
        _population(left, survey)
        _luminosity_bins(right, survey)
    return figure


def rest_frame_check(results: Results) -> Figure:
    surveys = results.having(
        lambda survey: survey in results.surveys[2:] and _has_redshifts(survey),
        "no third survey has quasars with redshifts",
    )
    figure, axes = panels(1, len(surveys), (4.8, 3.7))
    for ax, survey in zip(axes, surveys, strict=True):
        _population(ax, survey)
    return figure


def transition(results: Results) -> Figure:
    surveys = results.having(
        _fitted_bins, "no bin of absolute magnitude has enough quasars with redshifts"
    )
    figure, (data, mocks) = panels(1, 2, (4.6, 3.9), sharex=True, sharey=True)
    span = np.array(padded_range([e["abs_mag"] for s in surveys for e in _fitted_bins(s)], 0))
    paper = pd.read_csv(results.folder / "comparison.csv", index_col="quantity")["paper"]
    line = paper["luminosity_relation.slope"], paper["luminosity_relation.intercept"]
    for ax, key, title in (
        (data, "luminosity_bins", "Quasars"),
        (mocks, "mock_luminosity_bins", "Simulated: one CAR(1) model at all luminosities"),
    ):
        _turning_points(ax, surveys, key)
        pooled = [entry for survey in surveys[:2] for entry in _fitted_bins(survey, key)]
        if (fit := luminosity_relation(pooled))["status"] == "found":
            label = f"weighted fit, slope {fit['slope']:.2f} ± {fit['slope_err']:.2f}"
            ax.plot(span, fit["slope"] * span + fit["intercept"], "k--", label=label)
        label = f"the paper, slope {line[0]:.2f}"
        ax.plot(span, np.polyval(line, span), ":", color=GREY, label=label)
        ax.set(title=title, xlabel="Absolute magnitude (mag)", ymargin=0.3)
        ax.legend(loc="upper left", ncols=2, columnspacing=1)
    data.set_ylabel(r"$\log_2(\mathrm{turning\ point}\,/\,\mathrm{day})$, rest frame")
    return figure


def _turning_points(ax: Axes, surveys: list[Survey], key: str) -> None:
    any_missing = False
    for k, survey in enumerate(surveys):
        style = {"color": f"C{k}", "marker": _MARKERS[k % len(_MARKERS)], "linestyle": "none"}
        ax.plot([], [], label=plain(survey.name), **style)
        for entry in _fitted_bins(survey, key):
            turn, mag = entry["minimum"], entry["abs_mag"]
            if turn["status"] == "found":
                ax.plot(mag, turn["log_tau"], **style)
                ax.vlines(mag, turn["low"], turn["high"], style["color"])
            else:
                bottom, any_missing = ax.get_xaxis_transform(), True
                ax.plot(mag, 0.03, transform=bottom, markerfacecolor="none", **style)
    if any_missing:
        ax.plot([], [], "o", color=GREY, markerfacecolor="none", label="none found")


def _has_redshifts(survey: Survey) -> bool:
    return survey["timescales"]["rest_frame"]["objects"] > 0


def _fitted_bins(survey: Survey, key: str = "luminosity_bins") -> list[dict[str, Any]]:
    return [entry for entry in survey["timescales"][key] if entry["cubic"]]


def _population(ax: Axes, survey: Survey) -> None:
    points = log_points(survey["wavelets"], redshifts_of(survey.sample("qso")))
    wavelet_density(ax, points, BLUE, REST_SCALE)
    for key, name, colour, marker in (
        ("rest_frame", "quasars", "black", "o"),
        ("car1_mocks", "CAR(1) mocks", VERMILION, "s"),
    ):
        curve = survey["timescales"][key]
        turn = curve["minimum"]
        outcome = f"turn at {turn['days']:.0f} d" if turn["status"] == "found" else "no turn found"
        bars = (
            {}
            if key == "rest_frame"
            else {"elinewidth": 0, "markerfacecolor": "none", "markersize": 4}
        )
        median_points(ax, curve["medians"], f"{name}: {outcome}", color=colour, fmt=marker, **bars)
        if turn["status"] == "found":
            height = np.interp(
                turn["log_tau"], curve["medians"]["log_tau"], curve["medians"]["log_variance"]
            )
            _mark_turn(ax, turn["log_tau"], height, colour)
    ax.set_title(f"{plain(survey.name)} quasars ({points['id'].nunique():,})")
    ax.legend(loc="upper center")


def _luminosity_bins(ax: Axes, survey: Survey) -> None:
    bins = _fitted_bins(survey)
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(bins)))
    for k, (entry, colour) in enumerate(zip(bins, colours, strict=True)):
        (bright, faint), medians = entry["edges"], entry["medians"]
        label = f"${bright:g} \\leq M < {faint:g}$ ({entry['objects']:,})"
        marker = _MARKERS[k % 3]
        ax.plot(
            medians["log_tau"],
            medians["log_variance"],
            marker,
            color=colour,
            markersize=2.5,
            label=label,
        )
        _cubic(ax, entry, colour)
    ax.set(xlabel=REST_SCALE, ylabel=WAVELET_VARIANCE, title="By absolute magnitude")
    if bins:
        low, high = ax.get_ylim()
        ax.set_ylim(low, high + 0.3 * (high - low))
        ax.legend(loc="upper center", ncols=2, columnspacing=0.5, handletextpad=0.1)
    else:
        ax.text(0.5, 0.5, "too few quasars in each bin", ha="center", transform=ax.transAxes)


def _cubic(ax: Axes, curve: dict[str, Any], colour: Any) -> None:
    x = np.linspace(curve["medians"]["log_tau"][0], curve["medians"]["log_tau"][-1], 100)
    ax.plot(x, np.polyval(curve["cubic"], x), color=colour, linewidth=1)
    if (turn := curve["minimum"]["log_tau"]) is not None:
        _mark_turn(ax, turn, float(np.polyval(curve["cubic"], turn)), colour)


def _mark_turn(ax: Axes, log_tau: float, height: float, colour: Any) -> None:
    ax.plot(log_tau, height, "v", color=colour, markersize=9, markeredgecolor="white", zorder=4)
