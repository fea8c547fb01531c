"""The light curves at a user's positions as one long table, and each position's outcome."""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from qsosift.curves.raw import chunked
from qsosift.errors import InputError, warn
from qsosift.io.archives.by_position import look_up
from qsosift.io.archives.counterparts import FAILED, FOUND, OUTCOMES, Counterpart
from qsosift.io.archives.sky import has_position
from qsosift.io.catalog import read_catalog
from qsosift.io.files import PathLike
from qsosift.io.formats.frames import is_frame
from qsosift.io.notices import collected_notices, counted, examples, quoted
from qsosift.io.output import check_files, check_output, write_table
from qsosift.settings.archives import ArchiveSettings
from qsosift.settings.options import Configuration, settings_from
from qsosift.settings.reading import ReadOptions

logger = logging.getLogger(__name__)

_COLUMNS: dict[str, Any] = {
    **{"id": str, "time": float, "mag": float, "mag_err": float},
    **{"band": str, "ra": float, "dec": float, "field": str},
}
_POSITIONS_PER_PART = 200


def fetch_table(
    positions: Any,
    archive: Any,
    radius: float | None,
    config: Configuration,
    reading: ReadOptions,
    output: PathLike | TextIO | None,
) -> pd.DataFrame | None:
    """See `qsosift.fetch`."""
    outcomes_file = None
    if isinstance(output, str | os.PathLike):
        check_output(output)
        outcomes_file = outcomes_path(output)
        check_files([output, outcomes_file], [positions, archive, config])
    run = _Fetch(_read_positions(positions, reading))
    parts = run.parts(archive, settings_from(config).archives, reading, radius)
    if output is None:
        table = pd.concat(parts, ignore_index=True)
        outcomes = run.outcomes().set_index("id")
        _report(outcomes, 'the result\'s attrs["outcomes"] and attrs["reasons"]')
        # Plain mappings, since pandas compares and copies attrs, and Arrow stores them as JSON.
        table.attrs["outcomes"] = outcomes["outcome"].to_dict()
        table.attrs["reasons"] = outcomes.loc[outcomes["reason"] != "", "reason"].to_dict()
        return table
    write_table(parts, output)
    outcomes = run.outcomes()
    if outcomes_file:
        write_table([outcomes], outcomes_file)
    _report(outcomes.set_index("id"), outcomes_file)
    _raise_if_any_failed(outcomes)
    return None


def outcomes_path(output: PathLike) -> Path:
    """curves.outcomes.csv, for curves.parquet or curves.csv.gz."""
    path = Path(output)
    return path.with_name(re.sub(r"(?i)\.\w+(\.gz)?$", ".outcomes.csv", path.name, count=1))


def _read_positions(given: Any, reading: ReadOptions) -> pd.DataFrame:
    given = pd.DataFrame(given) if isinstance(given, dict) else given
    if not is_frame(given) and not isinstance(given, str | os.PathLike):
        kind = type(given).__name__
        raise InputError(f"positions are a file or a table with id, ra and dec, not {kind}")
    positions = read_catalog(given, reading)[["id", "ra", "dec"]]
    if not has_position(positions).any():
        name = "the table" if is_frame(given) else given
        raise InputError(f"{name}: no positions to fetch; it needs the columns ra and dec")
    return positions


class _Fetch:
    """Passes the light curves on in parts, and keeps each position's outcome."""

    def __init__(self, positions: pd.DataFrame) -> None:
        self._positions = positions.set_index("id", drop=False)
        self._outcomes: dict[str, dict[str, Any]] = {}
        self._first_id_of: dict[str, str] = {}  # by the archive's source
        self._in_several_fields = 0

    def parts(
        self, archive: Any, settings: ArchiveSettings, reading: ReadOptions, radius: float | None
    ) -> Iterator[pd.DataFrame]:
        is_known = has_position(self._positions)
        for id_ in self._positions.index[~is_known]:
            self._record(Counterpart(id_, FAILED, "the catalogue gives it no position"))
        known = self._positions[is_known].reset_index(drop=True)
        name, counterparts = look_up(known, archive, settings, reading, radius)
        for curves in chunked(self._curves(name, counterparts), _POSITIONS_PER_PART):
            part = pd.concat(curves) if curves else pd.DataFrame(columns=list(_COLUMNS))
            yield part[list(_COLUMNS)].astype(_COLUMNS).reset_index(drop=True)
        if self._in_several_fields:
            logger.info(
                "%s in several fields of one band, whose zero points may differ: see `field`",
                counted(self._in_several_fields, "object"),
            )

    def outcomes(self) -> pd.DataFrame:
        """A row for each position, in the user's order."""
        rows = pd.DataFrame([self._outcomes[id_] for id_ in self._positions.index])
        return self._positions.reset_index(drop=True).join(rows)

    def _curves(self, archive: str, counterparts: Iterable[Counterpart]) -> Iterator[pd.DataFrame]:
        for counterpart in counterparts:
            self._record(counterpart)
            if (rows := counterpart.detections) is not None:
                place = self._positions.loc[counterpart.id].to_dict()
                rows = rows.sort_values(["band", "source", "time"], kind="stable")
                yield rows.assign(**place, field=f"{archive}:" + rows["source"])

    def _record(self, counterpart: Counterpart) -> None:
        id_, reason, rows = counterpart.id, counterpart.reason, counterpart.detections
        curves = [] if rows is None else rows[["band", "source"]].drop_duplicates().to_numpy()
        self._in_several_fields += len(curves) > len({band for band, _ in curves})
        owners = {self._first_id_of.setdefault(source, id_) for _, source in curves} - {id_}
        self._outcomes[id_] = {
            "outcome": counterpart.outcome,
            "reason": f"the same source as {quoted(min(owners))}" if owners else reason,
            "separation_arcsec": np.round(counterpart.separation, 3),
            "n_obs": 0 if rows is None else len(rows),
        }


def _raise_if_any_failed(outcomes: pd.DataFrame) -> None:
    """A failed query may succeed next time, but a blank position cannot."""
    failed = outcomes[outcomes["outcome"] == FAILED]
    if failed.empty:
        return
    blank = failed.loc[~has_position(failed), "id"].to_list()
    remedies = [f"give ra and dec for {examples(blank)}"] if blank else []
    remedies += ["run the same command to try again"] if len(blank) < len(failed) else []
    raise InputError(
        f"{len(failed):,} of {counted(len(outcomes), 'position')} failed, and may have light "
        f"curves. What was found is written; {', and '.join(remedies)}"
    )


def _report(outcomes: pd.DataFrame, record: PathLike | None) -> None:
    """Without a `record` that lists them, every position that lacks a curve is named."""
    counts = outcomes["outcome"].value_counts()
    told = ", ".join(f"{counts.get(name, 0):,} {name.replace('_', ' ')}" for name in OUTCOMES)
    where = f"; each is listed in {record}" if record else ""
    logger.info("%s: %s%s", counted(len(outcomes), "position"), told, where)
    explained = outcomes[outcomes["reason"] != ""].reset_index()
    with collected_notices() as notices:
        for (outcome, reason), group in explained.groupby(["outcome", "reason"], sort=False):
            ids, said = group["id"].to_list(), str(outcome).replace("_", " ")
            named = examples(ids, 5 if record else len(ids))
            message = f"{said}, {counted(len(ids), 'position')} ({named}): {reason}"
            if record or outcome == FOUND:
                notices.warn(f"positions with the outcome {said}", message)
            else:
                warn(message)
