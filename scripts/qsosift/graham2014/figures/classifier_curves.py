"""How well our classifier does, beside the paper's extra trees."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.metrics import completeness_purity, rate_interval, reliability
from qsosift.graham2014.report.results import Results
from qsosift.graham2014.tables.classifier_scores import METHODS, NO_TRAINING, cross_validated
from qsosift.io.figure_style import BLUE, CLASS_NAMES, GREY, ORANGE, panels, plain

_STYLES = {
    "selector": {"color": BLUE, "marker": "o", "markersize": 4},
    "extra_trees": {"color": ORANGE, "marker": "s", "markersize": 4},
}
_MOST_SUBCLASSES = 16


def selector_performance(results: Results) -> Figure:
    surveys = results.having(lambda survey: len(cross_validated(survey)), NO_TRAINING)
    figure, axes = panels(len(surveys), 3, size=(3.7, 3.4))
    for survey, row in zip(surveys, axes.reshape(-1, 3), strict=True):
        objects = cross_validated(survey)
        _trade_off(row[0], objects)
        _reliability(row[1], objects, results.settings.selector.prior)
        _subclass_errors(row[2], objects)
        for panel in row:
            panel.set_title(plain(survey.name))
    return figure


def _trade_off(axes: Axes, objects: pd.DataFrame) -> None:
    is_quasar, corners = (objects["class"] == "qso").to_numpy(), []
    for method, name in METHODS.items():
        p_qso = objects[method].to_numpy()
        completeness, purity = completeness_purity(is_quasar, p_qso)
        chosen = max(len(np.unique(p_qso[p_qso > THRESHOLD])) - 1, 0)
        axes.plot(completeness, purity, label=name, markevery=[chosen], **_STYLES[method])
        corners.append((completeness[chosen], purity[chosen]))
    # All that matters happens near (1, 1), on a scale that differs from survey to survey.
    width, height = np.clip(2.5 * (1 - np.min(corners, axis=0)), 0.02, 1)
    axes.set(xlim=(1 - width, 1 + width / 40), ylim=(1 - height, 1 + height / 40))
    axes.set(xlabel="Completeness", ylabel="Purity")
    axes.locator_params(nbins=5)
    axes.legend(loc="lower left")


def _reliability(axes: Axes, objects: pd.DataFrame, selector_prior: float) -> None:
    is_quasar = (objects["class"] == "qso").to_numpy()
    axes.plot([0, 1], [0, 1], color=GREY, linestyle=":", linewidth=1)
    for method, prior in (("selector", selector_prior), ("extra_trees", is_quasar.mean())):
        predicted, observed, low, high = reliability(is_quasar, objects[method].to_numpy(), prior)
        bars = observed - low, high - observed
        axes.errorbar(predicted, observed, bars, linewidth=1, elinewidth=0.7, **_STYLES[method])
    axes.set(xlabel="Quasar probability", ylabel="Share of quasars")


def _subclass_errors(axes: Axes, objects: pd.DataFrame) -> None:
    groups = sorted(objects.groupby(["class", "subclass"]), key=lambda group: -len(group[1]))
    groups = sorted(groups[:_MOST_SUBCLASSES], key=lambda group: group[0][0])
    for method, shift in zip(METHODS, (-0.17, 0.17), strict=True):
        for place, ((label, _), group) in enumerate(groups):
            wrong = (group[method] > THRESHOLD) != (label == "qso")
            bars = 100 * abs(np.array(rate_interval(wrong.sum(), len(wrong))) - wrong.mean())
            style = {"elinewidth": 0.7, **_STYLES[method]}
            axes.errorbar(100 * wrong.mean(), place + shift, xerr=bars[:, None], **style)
    names = [
        plain(f"{subclass} {CLASS_NAMES[label]} ({len(group):,})".strip())
        for (label, subclass), group in groups
    ]
    axes.set_yticks(range(len(groups)), names, fontsize="small")
    axes.set(xlabel="Misclassified (%)", ylim=(len(groups) - 0.5, -0.5))
