"""Rebuild the bundled colour model from FOLDER/wise, which holds the labelled colours."""

from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import softmax

from qsosift.arrays import Floats
from qsosift.classifier.catalog_evidence.wise import (
    BUNDLED,
    Component,
    WiseModel,
    log_likelihood,
)
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.io.files import sha256, write_text

CREDITS = {
    "chandra_wise_gaia": "Yang et al. 2022, and the papers that its labels come from",
    "rosat_allwise": "2RXS, AllWISE and SDSS",
    "eboss_star_lrg": "SDSS eBOSS",
    "alerce_periodic": "ALeRCE",
    "ztf_young_wise": "AllWISE; Hillenbrand et al. 2022, Fang et al. 2020, Kuhn et al. 2020",
}
_POPULATIONS = {
    **dict.fromkeys(("agn", "qso", "blagn"), "quasar"),
    **{"galaxy": "galaxy", "yso": "young", "nlagn": ""},  # A narrow-line AGN is neither class.
}
_COMPONENTS = {"quasar": 2, "star": 3, "galaxy": 2, "young": 2}
_MOST = 800  # of a population in one file, so that no file's selection dominates
_NARROWEST = (0.06, 0.25)  # mag; colours differ by about this between catalogues
_TYPICAL_W2 = 11.0  # mag, for the file that has colours alone


def labelled_colours(folder: Path) -> pd.DataFrame:
    """The magnitudes of every labelled object, with its `population` and its `file`."""
    parts = []
    for name in CREDITS:
        table = pd.read_csv(folder / "wise" / f"{name}.csv")
        if "w1" not in table:
            table["w2"] = _TYPICAL_W2
            table["w1"], table["w3"] = table["w2"] + table["w1_w2"], table["w2"] - table["w2_w3"]
            table["w3_limit"] = table["w2_w3"] > 1  # Redder than a star's, it may be one.
        elif "w3_err" in table:
            table["w3_limit"] = table["w3_err"].isna()
        labels = table.get("subclass", table["class"]).str.casefold()
        population = labels.map(lambda label: _POPULATIONS.get(label, "star"))
        parts.append(table.filter(regex=r"^w\d(_err|_limit)?$").assign(population=population))
        parts[-1]["file"] = name
    rows = pd.concat(parts, ignore_index=True).dropna(subset=["w1", "w2"])
    return rows[rows["population"] != ""].reset_index(drop=True)


def fit_wise_model(rows: pd.DataFrame) -> WiseModel:
    """From `labelled_colours`. Magnitudes set only the errors, since they differ by sample."""
    rows = rows.sample(frac=1, random_state=0).groupby(["population", "file"]).head(_MOST)
    populations = {
        name: fit_mixture(Colours.of(rows[rows["population"] == name]), count)
        for name, count in _COMPONENTS.items()
    }
    objects = rows["population"].value_counts().to_dict()
    return WiseModel(populations=populations, provenance={"credits": CREDITS, "objects": objects})


def fit_mixture(colours: Colours, count: int) -> tuple[Component, ...]:
    """The likeliest distribution of the true colours, given the errors and the limits."""

    def mixture(parameters: Floats) -> list[Component]:
        weights, *rest = parameters.reshape(count, -1).T
        return [Component(*each) for each in zip(softmax(weights), *rest, strict=True)]

    def cost(parameters: Floats) -> float:
        return -log_likelihood(mixture(parameters), colours).mean()

    places = (np.arange(count) + 0.5) / count
    centres = (np.nanquantile(colour, places) for colour in (colours.w1_w2, colours.w2_w3))
    start = np.ravel([(0, *centre, 0.2, 0.7, 0) for centre in zip(*centres, strict=True)])
    bounds = [(-3, 3), (-0.5, 2), (-0.5, 5), (_NARROWEST[0], 1), (_NARROWEST[1], 2), (-0.8, 0.8)]
    best = minimize(cost, start, method="L-BFGS-B", bounds=bounds * count, tol=1e-6).x
    return tuple(Component(*np.round(each, 4).tolist()) for each in mixture(best))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    model = fit_wise_model(labelled_colours(folder))
    inputs = {f"wise/{name}.csv": sha256(folder / "wise" / f"{name}.csv") for name in CREDITS}
    model = model.model_copy(update={"provenance": model.provenance | {"inputs": inputs}})
    write_text(BUNDLED, model.model_dump_json(indent=1) + "\n")


if __name__ == "__main__":
    main()
