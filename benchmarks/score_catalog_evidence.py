"""The scores of the catalogue evidence in docs/targets.md, with the colours out of fold.

No sample has both light curves and colours for quasars and the field. Each real curve is therefore
paired with the colours of another real object of its kind, which assumes their independence.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from benchmarks.classifier_inputs import BLIND
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.quasar_share import share_with_interval
from qsosift.classifier.catalog_evidence.astrometry import astrometry_log_odds
from qsosift.classifier.catalog_evidence.fit_wise import fit_wise_model, labelled_colours
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.classifier.model_file import bundled
from qsosift.classifier.purity import expected_purity, expected_quasars
from qsosift.io.catalog_evidence import read_evidence

FOLDS, PAIRINGS, TRIALS = 3, 50, 50
WITHOUT_COLOURS = 0.2
QUASARS = "population == 'quasar' and file == 'chandra_wise_gaia'"  # the faintest that there are
FIELDS = {
    "eBOSS galaxies and stars": "file == 'eboss_star_lrg'",
    "eBOSS stars": "file == 'eboss_star_lrg' and population == 'star'",
    "ROSAT galaxies and stars": "file == 'rosat_allwise' and population != 'quasar'",
    "Chandra stars, young ones too": "file == 'chandra_wise_gaia' and population != 'quasar'",
}


def colours_out_of_fold(folder: Path) -> pd.DataFrame:
    objects = labelled_colours(folder)
    fold = np.random.default_rng(0).integers(FOLDS, size=len(objects))
    for held in (fold == number for number in range(FOLDS)):
        model = fit_wise_model(objects[~held])
        objects.loc[held, "odds"] = model.log_odds(Colours.of(objects[held]))
    return objects


def paired(
    curves: pd.DataFrame, colours: pd.DataFrame, field: str, rng: np.random.Generator
) -> pd.DataFrame:
    """The curves with `colour`, the term of a random object of their kind, or 0 for a fifth."""
    quasar, other = (rng.choice(colours.query(q)["odds"], len(curves)) for q in (QUASARS, field))
    has_colours = rng.random(len(curves)) > WITHOUT_COLOURS
    return curves.assign(colour=np.where(curves["kind"] == "qso", quasar, other) * has_colours)


def completeness(pairs: pd.DataFrame) -> dict[str, float]:
    """The percentage of the quasars above the cut that takes 3% of the field."""
    is_quasar = pairs["kind"] == "qso"
    ways = {"variability": pairs["odds"], "colour": pairs["colour"]}
    ways["both"] = pairs["odds"] + pairs["colour"]
    return {
        name: 100 * (odds[is_quasar] > odds[~is_quasar].quantile(0.97)).mean()
        for name, odds in ways.items()
    }


def claims(pairs: pd.DataFrame, rng: np.random.Generator) -> dict[str, float]:
    """The share and the purity that 30 quasars among 300 sources are given, and the truth."""
    model, trials = bundled(), []
    quasars, field = (pairs[pairs["kind"] == kind] for kind in ("qso", "constant"))
    for _ in range(TRIALS):
        rows = pd.concat(
            [quasars.sample(30, random_state=rng), field.sample(270, random_state=rng)]
        )
        odds, added = rows["odds"].to_numpy(), rows["colour"].to_numpy()
        share = share_with_interval(model.calibration.against_field(odds) + added)
        known = CalibratedModel(model.model_copy(update={"prior": share.value}), share=share.value)
        p_qso = expit(odds + added + logit(share.value))
        is_right = rows.loc[p_qso > 0.5, "kind"] == "qso"
        expected = expected_quasars(known, p_qso, added)[p_qso > 0.5].sum()
        trials.append({
            "share": share.value,
            "covered": share.low <= 0.1 <= share.high,
            "expected purity": expected_purity(known, 0.5, len(is_right), expected, len(rows)),
            "purity": is_right.mean(),
        })  # fmt: skip
    return (100 * pd.DataFrame(trials).astype(float).mean()).to_dict()


def astrometry(folder: Path) -> pd.DataFrame:
    path = folder / "wise/chandra_wise_gaia.csv"
    odds = pd.Series(astrometry_log_odds(read_evidence(path))).dropna()
    return (100.0 * (odds > -2)).groupby(pd.read_csv(path)["class"]).agg(["size", "mean"])


def report_catalog_evidence(rows: pd.DataFrame, folder: Path) -> None:
    """`rows` has the classifier's out-of-fold `odds`, with each source's `input` and `kind`."""
    curves = rows[(rows["input"] == BLIND) & rows["kind"].isin(["qso", "constant"])]
    colours, rng = colours_out_of_fold(folder), np.random.default_rng(0)
    many = pd.concat([curves] * PAIRINGS, ignore_index=True)
    pairs = {name: paired(many, colours, field, rng) for name, field in FIELDS.items()}
    terms = colours.groupby(["population", "file"])["odds"]
    tables = {
        "Quasars found at 3% of the field, %": {k: completeness(v) for k, v in pairs.items()},
        "30 quasars among 300 sources, %": {k: claims(v, rng) for k, v in pairs.items()},
        "Colour term": terms.agg(["size", "median", lambda odds: 100 * (odds > 0).mean()])
        .set_axis(["objects", "median", "above 0, %"], axis=1)
        .T,
        "Astrometry above -2, %": astrometry(folder).T,
    }
    for title, table in tables.items():
        print(title, pd.DataFrame(table).T.round(1).to_string(), sep="\n", end="\n\n")
