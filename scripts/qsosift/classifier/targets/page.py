"""One offline page with each target's curves, colours and evidence."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import numpy as np
import pandas as pd
from scipy.special import logit

from qsosift.classifier.candidates_page import curve_image
from qsosift.classifier.catalog_evidence.wise import Component, bundled_wise_model
from qsosift.classifier.features.joint import Bands
from qsosift.io.figure_style import BLUE, GREEN, GREY, ORANGE

_TEMPLATE = Path(__file__).with_name("page.html.j2")
_POPULATIONS = {"quasar": BLUE, "young": ORANGE, "galaxy": GREEN, "star": GREY}
_LEAST_WEIGHT = 0.2  # of a component that is drawn
_SIGMAS = 1.5
# The plane's edges in magnitudes, and in the units of its drawing.
_W2_W3, _X = (-1.0, 5.5), (38, 214)
_W1_W2, _Y = (-0.5, 2.0), (140, 6)
_LONGEST_BAR = 8.0  # in log odds


def targets_page(
    targets: pd.DataFrame,
    curves: Mapping[str, Bands],
    prior: float,
    headline: str,
    summary: Sequence[str],
    cautions: Sequence[str],
) -> str:
    """`targets` has rows of the target list, and `curves` their bands, by source."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["number"] = _number
    populations = bundled_wise_model().populations
    return environment.from_string(_TEMPLATE.read_text(encoding="utf-8")).render(
        headline=headline,
        summary=summary,
        cautions=cautions,
        prior_odds=logit(prior),
        targets=[_target(row, curves, prior) for row in targets.to_dict("records")],
        populations=[
            (name, colour, [_outline(c) for c in populations[name] if c.weight >= _LEAST_WEIGHT])
            for name, colour in _POPULATIONS.items()
        ],
        x=_x,
        y=_y,
        longest_bar=_LONGEST_BAR,
    )


def _target(row: dict[str, Any], curves: Mapping[str, Bands], prior: float) -> dict[str, Any]:
    bands = [raw for raw in curves.get(row["source_id"], []) if len(raw.time)]
    has_colour = math.isfinite(row.get("w1_w2", math.nan))
    return row | {
        "log_odds_variability": logit(row["p_variability"]) - logit(prior),
        "image": curve_image(bands) if bands else "",
        "has_colour": has_colour,
        "has_w3": has_colour and math.isfinite(row["w2_w3"]),
        "links": _viewers(row["ra"], row["dec"]) if row["coordinates"] else {},
    }


def _viewers(ra: float, dec: float) -> dict[str, str]:
    place, position = {"ra": f"{ra:.6f}", "dec": f"{dec:.6f}"}, f"{ra:.6f} {dec:+.6f}"
    viewers = {
        "Legacy Survey": ("www.legacysurvey.org/viewer", place | {"zoom": "16"}),
        "Aladin": ("aladin.cds.unistra.fr/AladinLite/", {"target": position, "fov": "0.03"}),
        "SIMBAD": (
            "simbad.cds.unistra.fr/simbad/sim-coo",
            {"Coord": position, "Radius": "5", "Radius.unit": "arcsec"},
        ),
    }
    return {name: f"https://{site}?{urlencode(query)}" for name, (site, query) in viewers.items()}


def _outline(component: Component) -> str:
    """The points of its ellipse."""
    angle = np.linspace(0, 2 * np.pi, 40)
    across = component.w2_w3 + _SIGMAS * component.w2_w3_spread * np.cos(angle)
    tilted = np.cos(angle - np.arccos(component.correlation))
    up = component.w1_w2 + _SIGMAS * component.w1_w2_spread * tilted
    return " ".join(f"{_x(a)},{_y(b)}" for a, b in zip(across, up, strict=True))


def _x(w2_w3: float) -> float:
    return round(float(np.interp(w2_w3, _W2_W3, _X)), 1)


def _y(w1_w2: float) -> float:
    return round(float(np.interp(w1_w2, _W1_W2, _Y)), 1)


def _number(value: float, form: str = "") -> str:
    return "" if pd.isna(value) else format(float(value), form)
