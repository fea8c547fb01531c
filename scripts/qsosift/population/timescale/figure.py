"""The test in one figure: the observed curve, the measured noise, what remains, and CAR(1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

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
from qsosift.population.timescale.noise_budget import CONTROLS, TWO_BANDS, WITHIN_NIGHTS

_LABELS = {WITHIN_NIGHTS: "within\nnights", CONTROLS: "controls", TWO_BANDS: "two\nbands"}
Result = Mapping[str, Any]


def timescale_figure(results: Mapping[str, Result]) -> Figure:
    """A panel for each named result of the test that has curves."""
    drawn = {name: result for name, result in results.items() if "mean_curves" in result}
    if not drawn:
        raise MissingInputsError(
            "no sample has enough measurable quasars for the timescale's figure"
        )
    columns = min(len(drawn), 2)
    rows = -(-len(drawn) // columns)
    figure = NotebookFigure(figsize=(6.2 * columns, 3.7 * rows + 0.5), layout="constrained")
    panels = figure.subfigures(rows, columns, squeeze=False).ravel()
    for panel, (name, result) in zip(panels, drawn.items(), strict=False):
        curves, shares = panel.subplots(1, 2, width_ratios=(3, 1.3))
        _curves(curves, result)
        _shares(shares, result)
        sample = f"{result['sample']['measured']:,} quasars"
        heading = ", ".join(filter(None, [plain(name), sample]))
        panel.suptitle(f"{heading}. Verdict: {result['verdict']}", fontweight="bold")
    keys = [*curves.get_legend_handles_labels()[0], *shares.get_legend_handles_labels()[0]]
    across = 2 if columns == 1 else len(keys)
    figure.legend(handles=keys, loc="outside lower center", ncols=across, fontsize="medium")
    return figure


def _curves(ax: Axes, result: Result) -> None:
    curves = {name: np.array(values, dtype=float) for name, values in result["mean_curves"].items()}
    days = curves["days"]
    ax.loglog(days, curves["observed"], "ko-", markersize=4, label="observed")
    ax.plot(days, curves["noise"], "--", color=VERMILION, label="measured noise")
    floor = (
        max(min(curves["car1"].min(), curves["noise"].min()), curves["observed"].max() / 1e3) / 2
    )
    low, high = (np.maximum(curves[f"remains_{end}"], floor / 10) for end in ("low", "high"))
    ax.fill_between(days, low, high, color=GREEN, alpha=0.25, linewidth=0)
    is_low = curves["remains"] < floor
    ax.plot(
        days,
        np.where(is_low, np.nan, curves["remains"]),
        "s-",
        color=GREEN,
        markersize=4,
        label="what remains",
    )
    ax.plot(
        days[is_low],
        np.full(is_low.sum(), 1.15 * floor),
        "v",
        color=GREEN,
        label="remainder below the axis",
    )
    model = "model: each quasar's fitted damped random\nwalk, CAR(1), simulated without noise"
    ax.plot(days, curves["car1"], color=BLUE, linewidth=2, zorder=1, label=model)
    ax.set_ylim(floor, 2 * max(curves[name].max() for name in ("observed", "car1", "noise")))
    ax.set(
        xlabel=f"Scale (days, {result['frame']} frame)",
        ylabel=r"Mean wavelet variance (mag$^2$/day)",
    )
    plain_log_ticks(ax)


def _shares(ax: Axes, result: Result) -> None:
    for place, name in enumerate(_LABELS):
        share = result["measurements"].get(name, {})
        value, low, high = (
            np.array(share.get(key), dtype=float) for key in ("value", "low", "high")
        )
        if np.isfinite(value):
            bars = [[value - low], [high - value]]
            ax.errorbar(place, value, bars, fmt="o", color=GREEN, capsize=3, markersize=4)
        else:
            ax.text(
                place,
                0.6,
                "not available",
                color=GREY,
                rotation=90,
                ha="center",
                va="center",
                size="small",
            )
    ax.axhline(result["threshold"], color="black", linestyle=":", linewidth=1, label="threshold")
    ax.axhline(0, color=GREY, linewidth=0.5)
    ax.set_ylim(min(ax.get_ylim()[0], -0.1), 1.05)
    ax.set_xticks(range(len(_LABELS)), _LABELS.values(), fontsize="small")
    ax.set(xlim=(-0.6, len(_LABELS) - 0.4), ylabel="Falling branch left unexplained")
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
