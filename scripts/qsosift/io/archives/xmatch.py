"""The CDS cross-match service: uploaded positions against a VizieR table, in cached batches."""

import hashlib
import io
from dataclasses import dataclass

import astropy.units as u
import numpy as np
import pandas as pd
from astroquery.xmatch import XMatchClass
from tqdm import tqdm

from qsosift.io.archives.cache import Query
from qsosift.io.archives.client import Client
from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.replies import (
    Columns,
    check_row_limit,
    decompress,
    parse_csv,
    select_columns,
)
from qsosift.io.archives.votables import is_votable, parse_votable


@dataclass(frozen=True)
class MatchedTable:
    """A VizieR table and what is read from it. `text` names the columns that hold no numbers."""

    title: str
    archive: str  # Its group of settings, and its folder in the cache.
    name: str
    radius: float  # Arcseconds.
    columns: Columns
    text: tuple[str, ...] = ()


class _XMatch(XMatchClass):
    """astroquery's client, on our session and at our address."""

    def __init__(self, client: Client, table: str) -> None:
        super().__init__()
        self._session = client.session
        self._table = table
        self.URL = client.settings.wise.url

    def get_available_tables(self, *, cache: bool = True) -> list[str]:
        # The original asks the service before every query, and caches even an error page.
        return [self._table]


def match_pairs(client: Client, positions: pd.DataFrame, table: MatchedTable) -> pd.DataFrame:
    """Every pair within the radius: `row` (a label of `positions`), `distance` and the columns."""
    size = client.settings.wise.batch_size
    with tqdm(range(0, len(positions), size), desc=table.title, unit="batch") as starts:
        batches = [_match_batch(client, positions.iloc[i : i + size], table) for i in starts]
    return pd.concat(batches, ignore_index=True)


def in_upload_order(positions: pd.DataFrame) -> pd.DataFrame:
    """Sorted, the batches and so the cached replies do not depend on the order of the rows."""
    return positions[["ra", "dec"]].sort_values(["ra", "dec"])


def _match_batch(client: Client, positions: pd.DataFrame, table: MatchedTable) -> pd.DataFrame:
    service = client.settings.wise
    # Row numbers stand in for identifiers, which the service would reinterpret as numbers.
    numbered = positions.assign(row=np.arange(len(positions))).add_prefix("query_")
    upload = numbered.to_csv(index=False, float_format="%.7f", lineterminator="\n")
    text = (
        f"{len(positions)} positions (sha256 {hashlib.sha256(upload.encode()).hexdigest()}) "
        f"against {table.name} within {table.radius:g} arcsec"
    )

    def ask() -> bytes:
        return (
            _XMatch(client, table.name)
            .query_async(
                io.StringIO(upload),
                f"vizier:{table.name}",
                table.radius * u.arcsec,
                colRA1="query_ra",
                colDec1="query_dec",
                cache=False,
                MAXREC=service.max_rows,
            )
            .content
        )

    def parse(body: bytes) -> pd.DataFrame:
        pairs = parse_pairs(body, "query_row", table.columns, table.text)
        check_row_limit(pairs, service.max_rows, "wise.max_rows")
        if not pairs["row"].isin(numbered["query_row"]).all():
            raise ReplyError("the reply matches rows that were not uploaded")
        return pairs

    pairs = client.fetch(Query(table.archive, service.url, text), ask, parse)
    return pairs.assign(row=positions.index[pairs["row"].astype(int)])


def parse_pairs(
    body: bytes, row_column: str, columns: Columns, text: tuple[str, ...] = ()
) -> pd.DataFrame:
    """A cross-match reply, one line for each pair: row, distance (arcseconds) and `columns`."""
    return parse_table(body, {"row": (row_column,), "distance": ("angDist",), **columns}, text)


def nearest_pairs(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs.sort_values(["row", "distance"]).drop_duplicates("row")


def parse_table(body: bytes, columns: Columns, text: tuple[str, ...] = ()) -> pd.DataFrame:
    """The columns of a VOTable or CSV table."""
    content = decompress(body)
    if is_votable(content):
        return select_columns(parse_votable(content)[0], columns, text)
    return parse_csv(content, columns, text)
