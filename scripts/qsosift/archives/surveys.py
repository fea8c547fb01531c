"""Retrieve one survey: its catalogue, its light curves and the record of their origins."""

from dataclasses import dataclass

import pandas as pd

from qsosift.archives import stripe82
from qsosift.archives.cache import Origin
from qsosift.archives.client import Client
from qsosift.archives.local import band_of
from qsosift.curves.batch import RawCurve
from qsosift.readers.catalog_columns import complete_catalog
from qsosift.settings.archives import ArchiveSettings, ArchiveSurvey


@dataclass(frozen=True)
class Retrieved:
    """`curves` has one entry for each row of `catalog`, in the same order."""

    catalog: pd.DataFrame
    curves: list[RawCurve]
    origins: list[Origin]


def retrieve_survey(
    name: str,
    survey: ArchiveSurvey,
    settings: ArchiveSettings,
    seed: int,
    targets: pd.DataFrame | None = None,
) -> Retrieved:
    """The survey's samples, or the light curves at the positions of `targets`."""
    band = band_of(name, survey)
    client = Client(settings, survey.downloads)
    with client.session:
        if targets is None:
            catalog, curves = stripe82.retrieve_samples(client, survey, band, seed)
        else:
            catalog, curves = targets, stripe82.retrieve_targets(client, targets, band)
    return Retrieved(complete_catalog(catalog.reset_index(drop=True)), curves, client.origins)
