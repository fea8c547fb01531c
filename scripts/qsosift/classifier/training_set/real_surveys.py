"""The real surveys that the bundled model is trained on, from their folder."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from qsosift.classifier.training_set.examples import FIELD, OTHER, QSO
from qsosift.classifier.training_set.mocks import CONTAMINANTS
from qsosift.curves.raw import RawCurve
from qsosift.io.archives.retrieval import retrieve_survey
from qsosift.io.lightcurves import read_curves
from qsosift.settings.archives import ArchiveSettings, ArchiveSurvey

CREDITS = {
    "ztf": "ZTF; SPIDERS; Malanchev et al. 2021; Hillenbrand et al. 2022; Fang et al. 2020; "
    "Kuhn et al. 2020; AAVSO VSX; Jestin et al. 2026",
    "ztf_blind": "ZTF; a public copy that names no catalogue for its quasars",
    "ztf_tde": "ZTF; Mummery, van Velzen et al. 2023",
    "crts": "Drake et al. 2009 and 2017; Flesch; Graham et al. 2015; Charisi et al. 2016; "
    "Neira et al. 2020; MacLeod et al. 2012; Suberlak et al. 2017",
    "crts_transients": "Drake et al. 2009; Neira et al. 2020",
    "ogle": "OGLE-II; Flesch",
    "stripe82": "SDSS; MacLeod et al. 2012; Sesar et al. 2010",
    "macho": "MACHO; Geha et al. 2003",
}
SURVEYS = tuple(CREDITS)


def load_survey(folder: Path, name: str) -> tuple[pd.DataFrame, list[RawCurve]]:
    """A catalogue with `kind`, empty for objects that are not trained on, and the curves."""
    if name == "stripe82":
        catalog, curves = _stripe82(folder)
    else:
        listing = "catalog_extended.csv" if name == "crts" else "catalog.csv"
        catalog = pd.read_csv(folder / name / listing, dtype={"id": str})
        curves = list(read_curves(sorted((folder / name).glob("lightcurves*")), all_bands=True))
    if "kind" in catalog:
        kind = catalog["kind"].replace({"field": FIELD, "misc": OTHER, "tde": "tidal_disruption"})
    else:
        subclass = catalog.get("subclass", catalog["class"])
        stars = subclass.map({"LPV": "long_period", "misc": OTHER}).fillna("periodic")
        kind = catalog["class"].map({"qso": QSO, "control": FIELD}).fillna(stars)
    # Blazars are neither quasars of the usual kind, nor contaminants.
    return catalog.assign(kind=kind.where(kind.isin([QSO, OTHER, *CONTAMINANTS]), "")), curves


def _stripe82(folder: Path) -> tuple[pd.DataFrame, list[RawCurve]]:
    curves: list[RawCurve] = []
    for band in "ugriz":
        survey = ArchiveSurvey(downloads=str(folder / "stripe82"), band=band)
        found = retrieve_survey("stripe82", survey, ArchiveSettings(offline=True), seed=0)
        curves += (replace(raw, band=band) for raw in found.curves)
    return found.catalog, sorted(curves, key=lambda raw: raw.id)
