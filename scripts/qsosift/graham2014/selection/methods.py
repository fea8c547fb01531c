"""Every single method's verdict on every object of a survey (sections 4.1 to 4.5)."""

import logging
from typing import Any

import numpy as np
import pandas as pd

from qsosift.classifier.decisions import verdicts
from qsosift.classifier.folds import can_train
from qsosift.graham2014.selection.colour_cuts import colour_verdicts
from qsosift.graham2014.selection.cross_validation import jackknife_error, labelled, out_of_fold
from qsosift.graham2014.selection.law_fitting import TooFewBinsError, law_margin, refit_laws
from qsosift.graham2014.selection.method_names import COLOUR_CUTS, VARIABILITY_METHODS
from qsosift.graham2014.selection.regions import region_verdicts
from qsosift.graham2014.selection.svm import svm_trainer
from qsosift.settings.selection import (
    BinningSettings,
    ColourSettings,
    RegionSettings,
    SvmSettings,
    WaveletLawSettings,
)

logger = logging.getLogger(__name__)


def with_fitted_classes(objects: pd.DataFrame, butler_bloom: pd.DataFrame) -> pd.DataFrame:
    """Add the classes under the refitted coefficients; empty for an object that has none."""
    classes = objects["id"].map(butler_bloom.set_index("id")["bb11_class"])
    return objects.assign(bb11_fitted_class=classes.fillna("").astype(str))


def verdict_table(
    objects: pd.DataFrame,
    margins: dict[str, pd.Series],
    regions: RegionSettings,
    colours: ColourSettings,
) -> pd.DataFrame:
    """`margins` holds the fitted methods' values, which are positive for quasars."""
    margins = {**margins, "swv": objects["swv_chi2_star"] - objects["swv_chi2_qso"]}
    columns = {
        **region_verdicts(objects, regions),
        **colour_verdicts(objects, colours),
        **{name: _signs(margin.reindex(objects.index)) for name, margin in margins.items()},
        "bb11": objects["bb11_class"],
        "bb11_fitted": objects["bb11_fitted_class"],
    }
    ordered = {name: columns[name] for name in (*VARIABILITY_METHODS, *COLOUR_CUTS)}
    return pd.DataFrame({"id": objects["id"], **ordered})


def svm_margin(
    objects: pd.DataFrame, first_survey: pd.DataFrame, settings: SvmSettings, seed: int
) -> pd.Series:
    """Trained on the first survey, as in the paper. Empty if that lacks a class."""
    training = labelled(first_survey)
    if not can_train(training):
        return pd.Series(dtype=float)
    return out_of_fold(svm_trainer(settings, seed), training, objects.dropna(subset="sf_gamma"))


def refitted_laws(
    objects: pd.DataFrame,
    wavelets: pd.DataFrame,
    forms: WaveletLawSettings,
    binning: BinningSettings,
) -> tuple[pd.Series, dict[str, Any]]:
    """The margin of the survey's own laws, and those laws with jackknife errors.

    Both are empty if the survey has too few quasars or stars.
    """
    training = labelled(objects)
    if not can_train(training):
        return pd.Series(dtype=float), {}
    try:
        by_fold = {
            fold: refit_laws(training[training["fold"] != fold], wavelets, forms, binning)
            for fold in sorted(training["fold"].unique())
        }
        whole = refit_laws(training, wavelets, forms, binning)
    except TooFewBinsError as error:
        logger.warning("the wavelet laws cannot be refitted: %s", error)
        return pd.Series(dtype=float), {}

    margin = pd.Series(np.nan, index=objects.index)
    for fold, rows in objects.groupby(training["fold"].reindex(objects.index, fill_value=-1)):
        margin[rows.index] = law_margin(by_fold.get(fold, whole), wavelets, forms.weighted)(rows)
    described = {}
    for label, law in whole.items():
        refits = [laws[label].model_dump() for laws in by_fold.values()]
        errors = {key: jackknife_error([refit[key] for refit in refits]) for key in refits[0]}
        described[label] = {"law": law.model_dump(), "error": errors}
    return margin, described


def _signs(margin: pd.Series) -> np.ndarray:
    return verdicts(margin > 0, margin.notna())
