"""The redshifts of a user's catalogue, and what to tell of the objects that lack one."""

from collections.abc import Iterable, Iterator

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.catalog import match_catalog
from qsosift.io.notices import counted
from qsosift.measure.rest_frame import redshifts_of


def required_redshifts(catalog: pd.DataFrame) -> pd.Series:
    """`redshifts_of` of a catalogue that was given for them alone."""
    redshifts = redshifts_of(catalog)
    if redshifts.empty:
        raise InputError(
            "the catalogue gives no positive redshift, which the rest-frame columns need; "
            "name its column `redshift`"
        )
    return redshifts


def checked_against(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> Iterator[RawCurve]:
    """The same curves, and at the end a word on the objects that get no rest-frame values."""
    lacking, count, last = set(catalog.loc[~(catalog["redshift"] > 0), "id"]), 0, None
    for raw in match_catalog(curves, catalog):
        if raw.problem != "no_light_curve":
            count, last = count + (raw.id in lacking and raw.id != last), raw.id
            yield raw
    _warn_of_lacking(count)


def warn_of_unlisted(
    tables: Iterable[pd.DataFrame], redshifts: pd.Series
) -> Iterator[pd.DataFrame]:
    """The same word, for tables whose curves were read elsewhere."""
    count = 0
    for table in tables:
        count += int((redshifts.index.get_indexer(table["id"].unique()) < 0).sum())
        yield table
    _warn_of_lacking(count)


def _warn_of_lacking(count: int) -> None:
    if count:
        warn(f"{counted(count, 'object')} without a redshift, and so without rest-frame values")
