"""WISE photometry for a catalogue, through the CDS cross-match service."""

import logging
from functools import partial
from pathlib import Path

import pandas as pd

from qsosift.errors import InputError
from qsosift.io.archives.cache import Origin
from qsosift.io.archives.client import Client
from qsosift.io.archives.failures import HostError, ReplyError
from qsosift.io.archives.replies import Columns, named_columns
from qsosift.io.archives.sky import SkyIndex, has_position
from qsosift.io.archives.xmatch import (
    MatchedTable,
    in_upload_order,
    match_pairs,
    nearest_pairs,
    parse_table,
)
from qsosift.io.catalog_columns import complete_catalog
from qsosift.io.files import write_text
from qsosift.settings.archives import ArchiveSettings

logger = logging.getLogger(__name__)

_BANDS = ["w1", "w2", "w3"]


def add_wise(catalog: pd.DataFrame, settings: ArchiveSettings) -> tuple[pd.DataFrame, list[Origin]]:
    """The catalogue with the nearest WISE source's magnitudes (Vega), and their origins.

    Rows without a position, and rows that have a WISE magnitude already, are left as they are.
    `w3_limit` marks a W3 that is only an upper limit on the flux.
    """
    filled = complete_catalog(catalog)
    lacking = has_position(filled) & filled[_BANDS].isna().all(axis="columns")
    positions = in_upload_order(filled[lacking])
    if positions.empty:
        return filled, []
    client = Client(settings)
    with client.session:
        matches = match_wise(client, positions)
    filled.loc[matches.index, _BANDS] = matches[_BANDS]
    filled.loc[matches.index, "w3_limit"] = matches["w3"].notna() & matches["w3_err"].isna()
    logger.info("WISE: %d of %d positions matched", len(matches), len(positions))
    return filled, client.origins


def match_wise(client: Client, positions: pd.DataFrame, all_errors: bool = False) -> pd.DataFrame:
    """w1, w2, w3 and w3_err of the nearest source, for the rows of `positions` that have one."""
    wise = client.settings.wise
    columns = named_columns([*_BANDS, "w3_err"], wise.columns)
    if all_errors:
        columns |= named_columns(["w1_err", "w2_err"], wise.error_columns)
    match = _match_in_file if wise.file else _match_at_cds
    return match(client, positions, columns)[list(columns)]


def _match_in_file(client: Client, positions: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    wise = client.settings.wise
    parse = partial(parse_table, columns={"ra": ("RAJ2000",), "dec": ("DEJ2000",), **columns})
    sources = client.read_supplied(Path(str(wise.file)), parse)
    sources = sources[has_position(sources)]
    rows = SkyIndex(sources).nearest(positions, wise.radius_arcsec)
    return sources.iloc[rows[rows >= 0]].set_axis(positions.index[rows >= 0])


def _match_at_cds(client: Client, positions: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    wise = client.settings.wise
    table = MatchedTable("WISE", "wise", wise.table, wise.radius_arcsec, columns)
    try:
        return nearest_pairs(match_pairs(client, positions, table)).set_index("row")
    except (ReplyError, HostError) as error:
        path = Path(client.settings.cache, "wise", "wanted.csv")
        write_text(path, positions.to_csv(index=False))
        raise InputError(
            f"{error}. To supply WISE photometry by hand, match {path} against "
            f"{wise.table} on the CDS X-Match web page, save the result as CSV, "
            "and name it in archives.wise.file."
        ) from None
