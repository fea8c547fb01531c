"""The measured power spectra, beside CAR(1) and the spectrum that the paper's curve implies."""

import numpy as np
from matplotlib.figure import Figure

from qsosift.graham2014.report.results import Results
from qsosift.io.figure_style import GREY, VERMILION, panels, plain
from qsosift.population.variability.figure import draw_spectrum, sample_title
from qsosift.simulate.broken_spectrum import published_car1_spectrum, published_spectrum

_MODELS = (
    (published_car1_spectrum, "the paper's CAR(1)", GREY, ":"),
    (published_spectrum, "implied by the paper's curve", VERMILION, "--"),
)


def power_spectra(results: Results) -> Figure:
    surveys = results.having(
        lambda survey: any(row["variance_err"] for row in survey["population"]["power_spectrum"]),
        "no survey has enough quasars with redshifts and long enough curves",
    )
    columns = 2 if len(surveys) == 4 else min(len(surveys), 3)
    figure, axes = panels(-(-len(surveys) // columns), columns, (4.2, 3.6))
    for ax, survey in zip(axes, surveys, strict=False):
        draw_spectrum(ax, survey["population"])
        (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
        period = np.geomspace(left, right, 200)
        for spectrum, label, colour, line in _MODELS:
            power = spectrum(1 / period, results.settings) / period
            ax.plot(period, power, line, color=colour, label=label)
            low, high = min(low, power.min() / 2), max(high, 2 * power.max())
        title = f"{plain(survey.name)}: {sample_title(survey['population'])}"
        ax.set(title=title, ylim=(low / 2, high))
        ax.legend(loc="lower right")
    for ax in axes[len(surveys) :]:
        ax.remove()
    return figure
