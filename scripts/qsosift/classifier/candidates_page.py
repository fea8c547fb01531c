"""One offline page with a run's summary and its best candidates' light curves."""

import base64
import io
from collections.abc import Mapping, Sequence
from html import escape
from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from qsosift.curves.raw import RawCurve
from qsosift.io.figure_style import BAND_COLOURS, PALETTE, plain

_HEADINGS = {0: "No object is selected", 1: "The only candidate"}
_FIELD_MARKERS = "ox^+"
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>qsosift: quasar candidates</title>
<style>
body {{ font: 16px/1.45 system-ui, sans-serif;
  max-width: 76rem; margin: 1rem auto; padding: 0 1rem; }}
main {{ display: grid; gap: 1rem;
  grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); }}
figure {{ margin: 0; overflow-wrap: anywhere; }}
img {{ width: 100%; }}
.warning {{ color: #a33a00; }}
</style></head><body>
<h1>Quasar candidates</h1>
{summary}
<h2>{heading}</h2>
<main>{candidates}</main>
</body></html>
"""


def candidates_page(
    summary: Sequence[str],
    cautions: Sequence[str],
    best: pd.DataFrame,
    curves: Mapping[str, list[RawCurve]],
) -> str:
    """`best` has rows of the classifier's table, and `curves` their bands, by id."""
    lines = [f'<p class="warning">Warning: {escape(text)}</p>' for text in cautions]
    lines += [f"<p>{escape(text[:1].upper() + text[1:])}.</p>" for text in summary]
    cards = (_card(row, curves[row["id"]]) for row in best.to_dict("records"))
    heading = _HEADINGS.get(len(best), f"The {len(best)} likeliest")
    return _PAGE.format(summary="\n".join(lines), heading=heading, candidates="\n".join(cards))


def curve_image(bands: list[RawCurve]) -> str:
    """A source's light curves, as the address of an embedded PNG."""
    figure = Figure(figsize=(4.6, 2.3), layout="constrained")
    ax = figure.subplots()
    colours = dict(zip(dict.fromkeys(raw.band for raw in bands), cycle(PALETTE)))
    for band, spare in colours.items():
        fields = (raw for raw in bands if raw.band == band)
        for number, (raw, marker) in enumerate(zip(fields, cycle(_FIELD_MARKERS))):
            style = {"markersize": 2, "elinewidth": 0.3, "label": "" if number else plain(band)}
            colour = BAND_COLOURS.get(band.casefold(), spare)
            ax.errorbar(*raw.screened().arrays, fmt=marker, color=colour, **style)
    ax.set(xlabel="Time (day)", ylabel="Magnitude")
    ax.invert_yaxis()
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params("x", nbins=5)
    if any(raw.band for raw in bands):
        ax.legend(ncols=len(colours), fontsize="x-small", columnspacing=0.5, handletextpad=0)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()


def _card(row: Mapping[str, object], bands: list[RawCurve]) -> str:
    notes = [f"p_qso {row['p_qso']:.3f}"]
    notes += [f"else likeliest {row['likeliest_other']}"] if row.get("likeliest_other") else []
    notes += [f"unfamiliar in {row['unfamiliar_in']}"] if row["unfamiliar"] else []
    name = escape(str(row["id"]))
    return (
        f"<figure><figcaption><b>{name}</b>: {escape('; '.join(notes))}</figcaption>"
        f'<img alt="Light curve of {name}" src="{curve_image(bands)}"></figure>'
    )
