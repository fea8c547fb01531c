"""The one figure style: sizes, colours, labels, and the stamp on simulated data."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from qsosift.errors import InputError
from qsosift.io.files import PathLike, atomic_path
from qsosift.settings.report import PlotSettings

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#666666"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
BAND_COLOURS = {
    **{"u": SKY, "b": BLUE, "bp": BLUE, "g": GREEN, "v": GREEN, "r": VERMILION, "rp": VERMILION},
    **{"i": ORANGE, "z": PURPLE, "y": GREY},
}
CLASS_COLOURS = {"qso": BLUE, "star": VERMILION, "control": GREY, "": GREY}
CLASS_NAMES = {"qso": "quasars", "star": "stars", "control": "control", "": "unlabelled"}
_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_CONTROL = re.compile("[\0-\t\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_MOST_ERROR_BARS = 20_000  # each takes over a kilobyte to draw

OBSERVED_SCALE = r"$\log_2(\tau\,/\,\mathrm{day})$, observed frame"
REST_SCALE = r"$\log_2(\tau\,/\,\mathrm{day})$, rest frame"
WAVELET_VARIANCE = r"$\log_2(\mathrm{variance}\,/\,\mathrm{mag^2\,day^{-1}})$"
MEDIAN_MAG = "Median magnitude (mag)"


class NotebookFigure(Figure):
    """Shows in a notebook whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=110)
        return image.getvalue()


@contextmanager
def styled(settings: PlotSettings) -> Iterator[None]:
    """`use_style` for a while, leaving the user's own style as it was."""
    with mpl.rc_context():
        use_style(settings)
        yield


def check_figure_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _ENDINGS:
        raise InputError(f"{path}: a figure's name must end in one of {', '.join(_ENDINGS)}")


def use_style(settings: PlotSettings) -> None:
    mpl.rcParams.update(
        {
            "font.size": settings.font_size,
            "axes.titlesize": "medium",
            "axes.prop_cycle": mpl.cycler(color=PALETTE),
            "legend.fontsize": "small",
            "legend.framealpha": 0.85,
            "legend.edgecolor": "none",
            "xtick.direction": "in",
            "ytick.direction": "in",
            "xtick.top": True,
            "ytick.right": True,
            "savefig.dpi": settings.dpi,
            "pdf.fonttype": 42,
        }
    )


def panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (3.9, 3.3), **options: object
) -> tuple[Figure, np.ndarray]:
    """A figure and its flat array of axes, each of `size` inches."""
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics, hidden from a legend or spoiling SVG."""
    escaped = _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def thinned(epochs: int) -> dict[str, Any]:
    """Options of `errorbar` that draw every point of a very long curve, but only some bars."""
    is_long = epochs > _MOST_ERROR_BARS
    return {"errorevery": -(-epochs // _MOST_ERROR_BARS), "rasterized": True} if is_long else {}


def save(figure: Figure, path: PathLike, *, simulated: bool = False) -> None:
    if simulated:
        figure.suptitle("SIMULATED DATA", color=VERMILION, fontweight="bold")
    undated = {"metadata": {"CreationDate": None}} if Path(path).suffix.lower() == ".pdf" else {}
    with atomic_path(path) as scratch:
        figure.savefig(scratch, **undated)


def plain_log_ticks(ax: Axes) -> None:
    """Mark a logarithmic x axis at 1, 3, 10, 30 and so on."""
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
