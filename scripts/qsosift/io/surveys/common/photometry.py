"""One table's rows, as days and total magnitudes, by object and band."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qsosift.arrays import Flags, Floats, Ints
from qsosift.curves.bands import known_instrument, parse_band
from qsosift.io.formats.cells import CellReader
from qsosift.io.formats.numbers import is_missing
from qsosift.io.formats.table import Batch, Table
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices, counted
from qsosift.io.surveys.checks.validator import Validator
from qsosift.io.surveys.common import catalina_sources as catalina
from qsosift.io.surveys.common.bands import UNNAMED_BAND, BandChoice
from qsosift.io.surveys.common.brightness import NEGATIVE, DifferenceFlux
from qsosift.io.surveys.common.clock import read_dates, read_days
from qsosift.io.surveys.common.fields import Fields
from qsosift.io.surveys.common.layout import Channel, find_layout
from qsosift.io.surveys.common.positions import PositionReader
from qsosift.io.surveys.common.product import GENERIC, Product
from qsosift.io.surveys.common.survey_fields import SurveyFields
from qsosift.io.surveys.generic.names import TELESCOPE
from qsosift.settings.reading import ReadOptions, option_hint

OTHER_BAND, NO_OBJECT = "in other bands", "of no object that is read"
# A total flux is almost never three errors below zero; this share of such rows marks differences.
_SIGNS_OF_DIFFERENCES = {NEGATIVE: 0.05}
_FEWEST_SIGNS = 4  # rows


class Photometry:
    """Reads a table of light curves. `stem` names the object if no column does."""

    def __init__(
        self,
        table: Table,
        stem: str,
        options: ReadOptions,
        bands: BandChoice,
        notices: Notices,
        product: Product = GENERIC,
        *,
        positions: bool = False,
        by_field: bool = False,
    ) -> None:
        self.layout = find_layout(table, options, notices, product)
        self.voided: Counter[str] = Counter()  # rows that stay, without a magnitude
        self.skipped: Counter[str] = Counter()
        self.also_fit: list[str] = []  # the names of less specific layouts
        self._table = table
        self._stem = stem
        self._options = options
        self._bands = bands
        self._notices = notices
        self._cells = CellReader(table, options, notices)
        self._rows = 0
        self._signs: Counter[str] = Counter()  # as `voided`, but a row may count several times
        self.validator = Validator(self.layout, notices)
        self._positions = PositionReader(self.layout) if positions else None
        self._survey_fields, self._by_field = SurveyFields(self.layout), by_field

    def rows(self) -> Iterator[Rows]:
        """Raises InputError at the end, for what only the whole table can show."""
        channels = self.layout.channels
        if channels[0].band:
            by_label = {self._label(channel.band): channel for channel in channels}
            wanted = self._bands.wanted(list(by_label), self._table.name)
            channels = tuple(channel for label, channel in by_label.items() if label in wanted)
        # A table that lacks the chosen band is still read once, to give its objects a status.
        for number, channel in enumerate(channels or self.layout.channels[:1]):
            columns = self.layout.labels | channel.columns
            columns.update(self._survey_fields.columns)
            if not number:
                columns.update(self.validator.columns)
                columns.update(self._positions.columns if self._positions else ())
            for batch in self._table.batches(sorted(columns)):
                yield self._read(batch, channel, is_wanted=bool(channels), is_first=not number)
        self._judge_differences()
        self.validator.settle()
        for reason, count in self.voided.items():
            message = f"{self._table.name}: left out {counted(count, 'point')} {reason}"
            self._notices.warn("unusable points", message)

    @cached_property
    def catalina_names(self) -> dict[tuple[str, str], str]:
        """The object's name for each query and source ID to keep, if this is a Catalina reply."""
        if not self.layout.catalina:
            return {}
        self._notices.options_used.add("catalina_sources")
        sources = catalina.list_sources(self._table, self.layout.catalina, self._cells)
        keep = self._options.catalina_sources
        return catalina.name_sources(
            sources, keep, self._table.name, self._stem, self._notices, by_field=self._by_field
        )

    def _read(self, batch: Batch, channel: Channel, *, is_wanted: bool, is_first: bool) -> Rows:
        bands, band, in_band = self._bands_of(batch, channel)
        blanks = self.layout.product.blanks
        filters = [self._bands.parts(label).filter for label in bands]
        fields = Fields(self._table, batch, self._cells, self._notices, (filters, band), blanks)
        with np.errstate(all="ignore"):  # What overflows or is undefined counts as missing.
            values = self._values(fields, channel)
        # An empty list leaves a blank row, which lacks its id too if that was in the list.
        is_blank = np.isnan(values[:, 0]) & np.isnan(values[:, 1]) & bool(self._table.outer)
        ids, owner = self._owners(batch, is_blank)
        if is_first:
            self.validator.observe(batch, Rows(ids, owner, values, bands, band))
        is_named = _is_filled(ids)
        has_object = _of_rows(is_named, owner)
        keep = in_band & has_object if is_wanted else np.zeros_like(in_band)
        self.skipped.update({NO_OBJECT: _count(~has_object & ~is_blank)})
        self.skipped.update({OTHER_BAND: _count(has_object & ~keep)})
        self._count_voided(fields.dropped, keep)
        if not is_named.all():
            ids, owner = ids.filter(is_named), np.where(is_named, is_named.cumsum() - 1, -1)[owner]
        kept = slice(None) if keep.all() else keep
        codes = self._survey_fields.codes(batch)
        codes = None if codes is None else codes[kept]
        places = self._positions.positions(batch, owner) if self._positions and is_first else None
        values = values if isinstance(kept, slice) else values.T.compress(keep, axis=1).T
        return Rows(ids, owner[kept], values, bands, band[kept], codes, places)

    def _values(self, fields: Fields, channel: Channel) -> Floats:
        time = read_dates(fields, channel)
        fields.load([channel.time] * (time is None) + channel.brightness.number_columns)
        if time is None:
            offset = self.layout.product.time_offset
            time = read_days(fields, channel.time, self._options.time_unit, offset)
        for rule in channel.rules:
            rule.apply(fields)
        mag, mag_err = channel.brightness.magnitudes(fields)
        lacking = ~(mag_err > 0) & np.isfinite(mag)
        if self._options.constant_error and lacking.any():
            self._notices.options_used.add("constant_error")
            mag_err = np.where(lacking, self._options.constant_error, mag_err)
        values = np.stack([time, mag, mag_err]).T  # Each column stays contiguous.
        # Voided rows stay, to be counted with the other invalid ones.
        for rows in fields.dropped.values():
            values[rows, 1] = np.nan
        return values

    def _count_voided(self, dropped: dict[str, Flags], keep: Flags) -> None:
        self._rows += _count(keep)
        left = keep.copy()
        for reason, rows in dropped.items():
            self._signs[reason] += _count(rows & keep)
            self.voided += Counter({reason: _count(rows & left)})
            left &= ~rows

    def _judge_differences(self) -> None:
        product, name = self.layout.product, self._table.name
        for reason, share in (_SIGNS_OF_DIFFERENCES | dict(product.telltales)).items():
            count = self._signs[reason]
            if count and count >= max(share * self._rows, min(_FEWEST_SIGNS, self._rows)):
                finding = (
                    f"{name}: {count:,} of {self._rows:,} points are {reason}, as in photometry of "
                    "difference images"
                )
                if self._options.flux_column or self._options.mag_column:
                    self._notices.warn("differences", f"{finding}; those are no total brightness")
                    return
                raise ChoiceNeededError(
                    f"{finding}. A total brightness needs the reference flux, which is missing: "
                    "add it to the fluxes. If they are totals, name them with "
                    f"{option_hint('flux_column')}"
                )
        has_reference = isinstance(self.layout.channels[0].brightness, DifferenceFlux)
        if product.may_be_difference and not has_reference:
            self._notices.warn(
                "differences",
                f"{name}: {product.name} may hold differences from a reference image, and does not "
                "say; they are taken to be total brightness",
            )

    def _owners(self, batch: Batch, is_blank: Flags) -> tuple[pa.Array, Ints]:
        """The objects' names, with "" for rows to leave out, and each row's object."""
        if not self.layout.id:
            return pa.array([self._stem]), np.zeros(len(batch.places), np.int64)
        parts = [self._cells.labels(batch, column) for column in self.layout.id]
        for column, (labels, positions) in zip(self.layout.id, parts, strict=True):
            is_unnamed = ~_of_rows(_is_filled(labels), positions)
            if column not in self._table.outer:
                is_unnamed &= ~is_blank
            self._cells.report(batch, column, is_unnamed, "names no object")
        if len(parts) == 1 and not self.layout.catalina:
            return parts[0]
        combinations, owner = _combine(parts)
        return pa.array([self._name(labels) for labels in combinations]), owner

    def _name(self, labels: tuple[str, ...]) -> str:
        if self.layout.catalina:
            query = labels[0] if len(labels) > 1 else ""
            return self.catalina_names.get((query, labels[-1]), "")
        return ".".join(labels) if all(labels) else ""

    def _bands_of(self, batch: Batch, channel: Channel) -> tuple[list[str], Ints, Flags]:
        """The bands' labels, each row's position among them, and whether it is to be read."""
        product, count = self.layout.product, len(batch.places)
        if self.layout.band is None:
            names = [self._label(channel.band or product.only_band)]
            positions = np.zeros(count, np.int64)
        elif self.layout.instrument is None:
            spelt, positions = self._cells.labels(batch, self.layout.band)
            names = [self._cell_label(cell) for cell in spelt.to_pylist()]
        else:
            columns = (self.layout.band, self.layout.instrument)
            pairs, positions = _combine([self._cells.labels(batch, c) for c in columns])
            names = [self._cell_label(cell, self._instrument(text)) for cell, text in pairs]
        offered = [name for name in dict.fromkeys(names) if name not in ("", UNNAMED_BAND)]
        wanted = self._bands.wanted(offered, self._table.name, product.bands)
        if self._bands.chosen and names == [""]:
            self._notices.warn(
                "files without bands",
                f"{self._table.name} names no band, so it is read whole despite "
                f"{option_hint('band')}; if a column does, give {option_hint('band_column')}",
            )
        is_wanted = [name in ("", *wanted) or not self._bands.chosen for name in names]
        return names, positions, _of_rows(np.array(is_wanted), positions)

    def _cell_label(self, cell: str, instrument: str = "") -> str:
        return UNNAMED_BAND if is_missing(cell) else self._label(cell, instrument)

    def _label(self, band: str, instrument: str = "") -> str:
        """A prefix such as "sdss" may name only the filter system, so a column overrules it."""
        product, own = self.layout.product, parse_band(band).instrument
        instrument = own if own == "ztf" else instrument or own or product.instrument
        return self._bands.label(product.bands.get(band, band), instrument)

    def _instrument(self, text: str) -> str:
        """One observer's telescopes share a band, unless one of them is a survey's."""
        if is_missing(text):
            return ""
        text = unicodedata.normalize("NFKC", text)
        is_telescope = self.layout.columns.keys[self.layout.instrument or 0] in TELESCOPE
        own = "other" if is_telescope else re.sub(r"[\W_]", "", text.casefold())
        return known_instrument(text) or own


def _of_rows(flags: Flags, positions: Ints) -> Flags:
    return np.ones(len(positions), bool) if flags.all() else flags[positions]


def _count(flags: Flags) -> int:
    return int(np.count_nonzero(flags))


def _is_filled(labels: pa.Array) -> Flags:
    return pc.binary_length(labels).to_numpy() > 0


def _combine(parts: list[tuple[pa.Array, Ints]]) -> tuple[list[tuple[str, ...]], Ints]:
    """The distinct combinations of labels, in order of appearance, and each row's."""
    owner = np.zeros(len(parts[0][1]), np.int64)
    for labels, positions in parts:
        encoded = pa.array(owner * len(labels) + positions).dictionary_encode()
        owner = encoded.indices.to_numpy().astype(np.int64)
    first_rows = np.unique(owner, return_index=True)[1]
    columns = (labels.take(positions[first_rows]).to_pylist() for labels, positions in parts)
    return list(zip(*columns, strict=True)), owner
