"""What SNANA keeps apart from its photometry: ids, templates and the zero point."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from qsosift.errors import InputError, warn
from qsosift.io.formats.detection import open_table
from qsosift.io.formats.sources import Source, file_source
from qsosift.io.formats.table import Batch, Table, find_column
from qsosift.io.formats.views import View
from qsosift.io.notices import Notices
from qsosift.io.surveys.generic.affixes import plain_keys
from qsosift.settings.reading import DEFAULT_READ_OPTIONS

_SEPARATOR = -777  # as the MJD of the row after each object
_USUAL_ZERO_POINT = 27.5  # of the versions that did not write it; it is now 31.4
_ZERO_POINT = "zpfluxcal"
_TEMPLATE = "simtemplatemag"
_POSITION = ("ra", "dec", "decl")
_NO_FLUX = 99.0  # mag


class WithHead(View):
    """The photometry without its separators, and with SNID, ZP_FLUXCAL, TEMPLATEMAG, RA and DEC."""

    def __init__(self, table: Table, source: Source | None) -> None:
        self._stem = source.stem if source else "object"
        self._keys = own = plain_keys(table, DEFAULT_READ_OPTIONS).keys
        head = None if "snid" in own else _open_head(source)
        self._head = None if head is None else _read_head(head)
        keywords = (head.header if head else {}) | table.header
        keys = own if self._head is None else list(self._head)
        self._templates = [key for key in keys if key.startswith(_TEMPLATE)]
        self._header_templates = _header_templates(table.name, keywords)
        self._band = find_column(own, ("band", "flt"))
        has_ids = self._head is not None or "SNID" in keywords or _has_separators(table, own)
        has_templates = self._templates or self._header_templates
        added = ["SNID"] * ("snid" not in own and has_ids)
        added += ["ZP_FLUXCAL"] * (_ZERO_POINT not in own)
        added += ["TEMPLATEMAG"] * bool(has_templates and self._band is not None)
        has_positions = self._head is not None and "ra" in keys and "ra" not in own
        added += [key.upper() for key in _POSITION if key in keys and has_positions]
        super().__init__(table, added)
        self.header = keywords
        # The name is what `inspect` and the summary line show.
        if _ZERO_POINT not in (*own, *keys) and "ZP_FLUXCAL" not in keywords:
            self.columns[self.columns.index("ZP_FLUXCAL")] += f" ({_USUAL_ZERO_POINT}, assumed)"
        self._added = {name: len(own) + number for number, name in enumerate(added)}
        if "SNID" in added and self._head is None and "SNID" not in table.header:
            warn(f"{table.name}: no HEAD file lies beside it, so its objects are numbered")

    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        keys, separators = self._keys, 0
        extra = [keys.index(key) for key in ("mjd", *self._templates) if key in keys]
        extra += [] if self._band is None else [self._band]
        for batch in self._table.batches(sorted({*self._own(wanted), *extra})):
            places = np.asarray(batch.places)
            is_separator = _numbers(batch.columns[keys.index("mjd")]) == _SEPARATOR
            number = separators + np.cumsum(is_separator)
            separators, objects = number[-1], self._objects(batch, places)
            zero_point = str(self.header.get("ZP_FLUXCAL", _USUAL_ZERO_POINT))
            values = {"ZP_FLUXCAL": np.full(len(places), zero_point)}
            if _ZERO_POINT in objects:
                values["ZP_FLUXCAL"] = objects[_ZERO_POINT].to_numpy(float)
            if "SNID" in self._added:
                values["SNID"] = self._ids(objects, number)
            if "TEMPLATEMAG" in self._added:
                values["TEMPLATEMAG"] = self._template_mags(batch, objects)
            values |= {
                x: objects[x.lower()].to_numpy() for x in self._added if x.lower() in _POSITION
            }
            added = {self._added[name]: pa.array(values[name]) for name in self._added}
            columns = {
                c: cells.filter(~is_separator) for c, cells in (batch.columns | added).items()
            }
            if not is_separator.all():
                yield Batch(columns, places[~is_separator].tolist())

    def _objects(self, batch: Batch, places: np.ndarray) -> pd.DataFrame:
        """For each row, what is known of its object."""
        if self._head is None:
            keys = self._keys
            return pd.DataFrame({key: batch.columns[keys.index(key)] for key in self._templates})
        row = np.searchsorted(self._head["ptrobsmin"], places, side="right") - 1
        if (row < 0).any() or (places > self._head["ptrobsmax"].to_numpy()[row] + 1).any():
            raise InputError(f"{self.name}: the HEAD file beside it does not list all its rows")
        return self._head.iloc[row]

    def _ids(self, objects: pd.DataFrame, number: np.ndarray) -> np.ndarray:
        if self._head is not None:
            return objects["snid"].to_numpy(str)
        if "SNID" in self.header:
            return np.full(len(number), str(self.header["SNID"]))
        return np.char.add(f"{self._stem}_", (number + 1).astype(str))

    def _template_mags(self, batch: Batch, objects: pd.DataFrame) -> np.ndarray:
        assert self._band is not None
        # SNANA knows a band by its last letter.
        letters = batch.columns[self._band].to_pandas().astype(str).str.strip().str[-1:]
        mags = letters.map(self._header_templates).to_numpy(float)
        for key in self._templates:
            own = pd.to_numeric(objects[key], errors="coerce")
            mags = np.where(letters.str.lower().to_numpy() == key[-1], own, mags)
        return np.where(mags > 0, mags, _NO_FLUX)


def _header_templates(file: str, header: Mapping[str, Any]) -> dict[str, float]:
    """By band. Text files list them after one keyword, in the order of FILTERS."""
    texts = {key[-1]: text for key, text in header.items() if key[:-1] == "SIM_TEMPLATEMAG_"}
    if listed := str(header.get("SIM_TEMPLATEMAG", "")).split():
        filters = "".join(str(header.get("FILTERS", "")).split())
        if len(listed) != len(filters):
            raise InputError(
                f"{file}: SIM_TEMPLATEMAG has {len(listed)} values for {len(filters)} FILTERS"
            )
        texts |= zip(filters, listed, strict=True)
    try:
        return {band: float(str(text).replace(",", ".")) for band, text in texts.items()}
    except ValueError:
        raise InputError(f"{file}: SIM_TEMPLATEMAG has a value that is not a number") from None


def _open_head(source: Source | None) -> Table | None:
    if source is None or not isinstance(source.content, Path):
        return None
    name = re.sub("PHOT(?!.*PHOT)", "HEAD", re.sub("phot(?!.*phot)", "head", source.filename))
    plain = source.content.with_name(name.removesuffix(".gz"))
    paths = [path for path in (plain, plain.with_name(f"{plain.name}.gz")) if path.is_file()]
    if name == source.filename or not paths:
        return None
    return open_table(file_source(paths[0]), bool, DEFAULT_READ_OPTIONS, Notices(silent=True))


def _read_head(head: Table) -> pd.DataFrame | None:
    needed = ("snid", "ptrobsmin", "ptrobsmax")
    if not set(needed) <= set(head.keys):
        raise InputError(f"{head.name}: a HEAD file needs SNID, PTROBS_MIN and PTROBS_MAX")
    starts = (*needed, _ZERO_POINT, _TEMPLATE)
    wanted = [c for c, key in enumerate(head.keys) if key.startswith(starts) or key in _POSITION]
    parts = [{head.keys[c]: b.columns[c] for c in wanted} for b in head.batches(wanted)]
    return pd.concat(map(pd.DataFrame, parts)).sort_values("ptrobsmin") if parts else None


def _has_separators(table: Table, keys: list[str]) -> bool:
    column = keys.index("mjd")
    return any((_numbers(b.columns[column]) == _SEPARATOR).any() for b in table.batches([column]))


def _numbers(cells: pa.Array) -> np.ndarray:
    return pd.to_numeric(cells.to_pandas(), errors="coerce").to_numpy(float)
