"""Retrieve one survey: its catalogue, its light curves and the record of their origins."""

from dataclasses import dataclass

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.archives import stripe82
from qsosift.io.archives.cache import Origin
from qsosift.io.archives.client import Client
from qsosift.io.archives.local import archive_of, band_of
from qsosift.io.archives.searches import SEARCHES
from qsosift.io.archives.sky import has_position
from qsosift.io.catalog_columns import complete_catalog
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
    archive, band = archive_of(name, survey), band_of(name, survey)
    if targets is not None:
        targets = complete_catalog(targets)
        if not has_position(targets).any():
            raise InputError(f"survey {name}: the catalogue has no positions (ra and dec) to fetch")
    client = Client(settings, survey.downloads)
    with client.session:
        if archive == "stripe82":
            catalog, curves = stripe82.retrieve(client, survey, band, seed, targets)
        else:
            # Imported late: it needs astroquery, which Stripe 82 does without.
            from qsosift.io.archives import paper_samples

            search = SEARCHES[archive](client, band)
            catalog, curves = paper_samples.retrieve(search, survey, seed, targets)
    return Retrieved(complete_catalog(catalog), curves, client.origins)
