"""Is the timescale in the quasars, or in the noise? And what does the cleaning do to it?"""

import numpy as np
from matplotlib.figure import Figure

from qsosift.graham2014.report.results import Results, Survey
from qsosift.io.figure_style import (
    BLUE,
    GREY,
    OBSERVED_SCALE,
    REST_SCALE,
    WAVELET_VARIANCE,
    panels,
    plain,
)
from qsosift.population.timescale.figure import timescale_figure

# Triangles stand at different heights of the panel, so that neither hides the other.
_CLEANINGS = {
    "uncleaned": ("without cleaning", "black", "o-", 0.04),
    "cleaned": ("with the paper's cleaning", BLUE, "s--", 0.1),
}


def timescale_or_noise(results: Results) -> Figure:
    return timescale_figure({survey.name: survey["branch"] for survey in _tested(results)})


def cleaning_effect(results: Results) -> Figure:
    surveys = _tested(results)
    figure, axes = panels(2, len(surveys), (3.3, 2.3), sharex="col", height_ratios=(2.2, 1))
    for (top, bottom), survey in zip(axes.reshape(2, -1).T, surveys, strict=True):
        branch, curves = survey["branch"], {}
        for key, (label, colour, line, height) in _CLEANINGS.items():
            turn = branch["turning_points"][key]
            x, y, count = (
                np.array(turn["medians"][name]) for name in ("log_tau", "log_variance", "count")
            )
            full = count >= results.settings.timescales.min_coverage * count.max(initial=0)
            curves[key] = x[full], y[full]
            top.plot(*curves[key], line, color=colour, markersize=3, label=label)
            if turn["status"] == "found":
                along = top.get_xaxis_transform()
                top.plot(turn["log_tau"], height, "^", color=colour, transform=along)
                top.plot([turn["low"], turn["high"]], [height] * 2, color=colour, transform=along)
            else:
                top.text(
                    0.04,
                    height,
                    "no turn found",
                    color=colour,
                    transform=top.transAxes,
                    size="small",
                    va="center",
                )
        x, y = curves["cleaned"]
        if len(curves["uncleaned"][0]):
            change = y - np.interp(x, *curves["uncleaned"], left=np.nan, right=np.nan)
            bottom.plot(x, change, "s--", color=BLUE, markersize=3)
        bottom.axhline(0, color=GREY, linewidth=0.6)
        top.set(title=plain(survey.name), ylabel=WAVELET_VARIANCE, ymargin=0.2)
        scale = REST_SCALE if branch["frame"] == "rest" else OBSERVED_SCALE
        bottom.set(xlabel=scale, ylabel=r"Change in $\log_2$")
        bottom.set_ylim(min(bottom.get_ylim()[0], -1), max(bottom.get_ylim()[1], 0.2))
    axes[0].legend(loc="upper center")
    return figure


def _tested(results: Results) -> list[Survey]:
    return results.having(
        lambda survey: "mean_curves" in survey["branch"], "no survey has enough measurable quasars"
    )
