"""Figures 7 and 8: wavelet variance in the observed frame."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.graham2014.figures.marks import law_line, median_points, wavelet_density
from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.selection.law_fitting import well_averaged
from qsosift.io.figure_style import (
    CLASS_COLOURS,
    CLASS_NAMES,
    GREEN,
    GREY,
    OBSERVED_SCALE,
    panels,
    plain,
)
from qsosift.measure.wavelet_laws import law_curve, log_points
from qsosift.population.medians import MedianCurve, binned_medians
from qsosift.settings.selection import WaveletLaw


def wavelet_classes(results: Results) -> Figure:
    survey = results.having(
        lambda s: len(s.sample("qso", "star")), "no quasar or star was measured"
    )[0]
    labels = [label for label in ("qso", "star") if len(survey.sample(label))]
    figure, axes = panels(1, len(labels), (4.3, 3.6))
    for ax, label in zip(axes, labels, strict=True):
        _draw_class(ax, results, survey, label)
        published = getattr(results.settings.wavelet_laws, label)
        law_line(ax, published, "published law", color="black", linestyle="--", linewidth=1.2)
        if survey["laws"]:
            _refitted_law(ax, results, survey, label)
        ax.legend(loc="lower left")
    return figure


def wavelet_other_surveys(results: Results) -> Figure:
    surveys = results.having(
        lambda survey: survey is not results.surveys[0] and len(survey.sample("qso")),
        "no second survey has quasars",
    )
    law = results.settings.wavelet_laws.qso
    figure, axes = panels(1, len(surveys), (4.3, 3.6))
    for ax, survey in zip(axes, surveys, strict=True):
        medians = _draw_class(ax, results, survey, "qso")
        residual = medians.log_variance - law_curve(law, medians.log_tau)
        below, above = (
            np.average(residual[branch], weights=medians.count[branch]) if branch.any() else np.nan
            for branch in (medians.log_tau <= law.break_at, medians.log_tau > law.break_at)
        )
        law_line(ax, law, "published law, shifted", (below, above), color="black", linestyle="--")
        ax.legend(loc="upper center")
    return figure


def _refitted_law(ax: Axes, results: Results, survey: Survey, label: str) -> None:
    """The law over the scales that it was fitted to, and a shade over those beyond."""
    fitted = well_averaged(survey.wavelets_of(survey.sample(label)))
    medians = binned_medians(log_points(fitted), results.settings.binning)
    end = medians.log_tau[-1] + results.settings.binning.width / 2
    law = WaveletLaw(**survey["laws"][label]["law"])
    log_tau = np.linspace(medians.log_tau[0], end, 400)
    ax.plot(log_tau, law_curve(law, log_tau), color=GREEN, label="refitted law")
    shade = {"color": GREY, "alpha": 0.15, "linewidth": 0}
    ax.axvspan(end, ax.get_xlim()[1], label="medians biased low: not fitted", **shade)


def _draw_class(ax: Axes, results: Results, survey: Survey, label: str) -> MedianCurve:
    objects = survey.sample(label)
    points = log_points(survey.wavelets_of(objects))
    wavelet_density(ax, points, CLASS_COLOURS[label], OBSERVED_SCALE)
    medians = binned_medians(points, results.settings.binning)
    median_points(ax, vars(medians), "binned median")
    ax.set_title(f"{plain(survey.name)} {CLASS_NAMES[label]} ({len(objects):,})")
    return medians
