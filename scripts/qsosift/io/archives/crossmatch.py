"""What AllWISE, Gaia DR3 and Milliquas list at given positions."""

import logging

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.errors import InputError
from qsosift.io.archives.client import Client
from qsosift.io.archives.failures import HostError, ReplyError
from qsosift.io.archives.replies import named_columns
from qsosift.io.archives.sky import has_position, offsets
from qsosift.io.archives.wise import match_wise
from qsosift.io.archives.xmatch import MatchedTable, in_upload_order, match_pairs, nearest_pairs
from qsosift.io.notices import counted, examples
from qsosift.settings.archives import ArchiveSettings

logger = logging.getLogger(__name__)

_PHOTOMETRY = ["w1", "w1_err", "w2", "w2_err", "w3", "w3_err"]
_ASTROMETRY = ["parallax", "parallax_err", "pmra", "pmra_err", "pmdec", "pmdec_err"]
# The epoch of a user's position is not known: 2000 to 2030, in years from Gaia DR3's 2016.
_EPOCHS = (-16.0, 14.0)
# Milliquas's first letter. A candidate has a lower-case q, or only its radio or X-ray letters.
_CONFIRMED_TYPES = tuple("QABKNL")


def crossmatch_catalogs(positions: pd.DataFrame, settings: ArchiveSettings) -> pd.DataFrame:
    """WISE magnitudes, Gaia astrometry and known quasars, from the CDS cross-match service.

    Parameters
    ----------
    positions : DataFrame
        `id`, and `ra` and `dec` in degrees. An id's first known position is used.
    settings : ArchiveSettings
        The service, the tables, the radii and the cache.

    Returns
    -------
    DataFrame
        One row per id, in the order given: `id`; `w1`, `w2`, `w3` (Vega), `parallax` (mas),
        `pmra` and `pmdec` (mas/yr), each with its `_err` and NaN if unknown; and `known_as`, the
        Milliquas name of a confirmed quasar or AGN, or else "". A magnitude without an error is
        an upper limit on the flux. Ids without a position are named in a warning.

    Raises
    ------
    InputError
        If any query fails. The batches that were answered are cached.
    """
    ids = pd.Index(positions["id"].unique(), name="id")
    placed = positions[has_position(positions)].drop_duplicates("id").set_index("id")
    if unplaced := ids.difference(placed.index, sort=False).astype(str).to_list():
        count = counted(len(unplaced), "object")
        logger.warning("%s without a position, and not matched: %s", count, examples(unplaced))
    matches = pd.DataFrame(np.nan, ids, [*_PHOTOMETRY, *_ASTROMETRY]).assign(known_as="")
    if placed.empty:
        return matches.reset_index()
    uploaded = in_upload_order(placed.astype({"ra": float, "dec": float}))
    uploaded["ra"] %= 360
    client = Client(settings)
    with client.session:
        found = {
            "WISE": match_wise(client, uploaded, all_errors=True),
            "Gaia": _match_gaia(client, uploaded),
            "Milliquas": _match_milliquas(client, uploaded),
        }
    for title, table in found.items():
        matches.loc[table.index, table.columns] = table
        logger.info("%s: %d of %d positions matched", title, len(table), len(uploaded))
    return matches.reset_index()


def _match_gaia(client: Client, positions: pd.DataFrame) -> pd.DataFrame:
    """The source whose path passes nearest: a fast star is arcseconds from its J2000 position."""
    settings = client.settings.crossmatch
    columns = {"ra": ("RAdeg", "RA_ICRS"), "dec": ("DEdeg", "DE_ICRS")}
    table = MatchedTable(
        "Gaia",
        "crossmatch",
        settings.gaia_table,
        settings.radius_arcsec + settings.fastest_motion_mas_per_year / 1000 * -_EPOCHS[0],
        columns | named_columns(_ASTROMETRY, settings.gaia_columns),
    )
    pairs = _pairs(client, positions, table)
    pairs["distance"] = _closest_approach(pairs, positions.loc[pairs["row"]])
    near = pairs[pairs["distance"] <= settings.radius_arcsec]
    return nearest_pairs(near).set_index("row")[_ASTROMETRY]


def _closest_approach(sources: pd.DataFrame, positions: pd.DataFrame) -> Floats:
    """The least distance of each source from its position during `_EPOCHS`, in arcseconds."""
    offset = np.array(offsets(sources, positions["ra"], positions["dec"]))
    motion = sources[["pmra", "pmdec"]].fillna(0).to_numpy().T / 1000
    speed_squared = np.maximum((motion**2).sum(axis=0), np.finfo(float).eps)
    years = np.clip(-(offset * motion).sum(axis=0) / speed_squared, *_EPOCHS)
    return np.hypot(*(offset + motion * years))


def _match_milliquas(client: Client, positions: pd.DataFrame) -> pd.DataFrame:
    vizier, radius = client.settings.vizier, client.settings.crossmatch.radius_arcsec
    names = ("known_as", "type")
    columns = named_columns(names, vizier.milliquas_columns[:2])
    table = MatchedTable("Milliquas", "crossmatch", vizier.milliquas, radius, columns, names)
    pairs = _pairs(client, positions, table)
    confirmed = pairs[pairs["type"].str.startswith(_CONFIRMED_TYPES)]
    return nearest_pairs(confirmed).set_index("row")[["known_as"]]


def _pairs(client: Client, positions: pd.DataFrame, table: MatchedTable) -> pd.DataFrame:
    try:
        return match_pairs(client, positions, table)
    except (ReplyError, HostError) as error:
        raise InputError(
            f"the cross-match with {table.title} ({table.name}) failed: {error}. "
            "Finished batches are cached, so a rerun resumes."
        ) from None
