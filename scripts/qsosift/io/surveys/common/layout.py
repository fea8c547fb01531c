"""Which columns of one table hold the object, the time, the brightness and the band."""

import re
from dataclasses import dataclass, replace
from functools import partial

from qsosift.errors import InputError
from qsosift.io.formats.nesting import is_called_forced
from qsosift.io.formats.table import Table, column_key, find_column
from qsosift.io.notices import ChoiceNeededError, Notices
from qsosift.io.surveys.common.brightness import (
    Brightness,
    Flux,
    Magnitude,
    MagnitudeWithFlux,
    MagnitudeWithRatio,
    ScaledErrorMagnitude,
)
from qsosift.io.surveys.common.catalina_sources import CatalinaColumns, find_catalina
from qsosift.io.surveys.common.columns import Columns
from qsosift.io.surveys.common.identifiers import find_ids
from qsosift.io.surveys.common.product import FORCED, GENERIC, Product
from qsosift.io.surveys.common.quality import Rule, bits
from qsosift.io.surveys.generic import guesses, names
from qsosift.settings.reading import ReadOptions, option_hint


@dataclass(frozen=True)
class Channel:
    """One set of measurements: all of a long table's, or one band's where they are side by side."""

    band: str
    time: int
    time_of_day: int | None
    brightness: Brightness
    rules: tuple[Rule, ...]

    @property
    def columns(self) -> set[int]:
        clock = [] if self.time_of_day is None else [self.time_of_day]
        tested = (int(column) for rule in self.rules for column in rule.columns)
        return {self.time, *clock, *self.brightness.columns.values(), *tested}


@dataclass(frozen=True)
class Layout:
    """Column positions. Several `id` columns are joined by dots; none means one object."""

    product: Product
    columns: Columns
    id: tuple[int, ...]
    band: int | None
    channels: tuple[Channel, ...]
    catalina: CatalinaColumns | None
    instrument: int | None = None

    @property
    def labels(self) -> set[int]:
        return {
            *self.id,
            *(column for column in (self.band, self.instrument) if column is not None),
        }

    @property
    def kind(self) -> str:
        """FORCED, DETECTIONS, or "" for photometry that is not of difference images."""
        table, product = self.columns.table, self.product
        if not product.kind:
            return ""
        title = table.nested.name or self.columns.affix or re.split(r"[/\\]", table.name)[-1]
        is_forced = self.columns.named(product.forced_if) is not None or is_called_forced(title)
        return FORCED if is_forced else product.kind

    @property
    def unused(self) -> list[int]:
        """The columns that neither identify the layout nor are read."""
        keys, product = self.columns.keys, self.product
        used = self.labels.union(*(channel.columns for channel in self.channels))
        used |= self.columns.table.nested.containers | self.columns.foreign
        return [
            column
            for column, key in enumerate(keys)
            if column not in used
            and (key not in product.signature_keys or names.LIKE_BAND.search(key))
            and not (key and re.fullmatch(product.completed_from, key))
        ]


def find_layout(
    table: Table, options: ReadOptions, notices: Notices, product: Product = GENERIC
) -> Layout:
    """The user's options come first, then what `product` declares, then guesses."""
    unnamed = product.unnamed(table.sample) if product.unnamed and not table.columns[0] else None
    columns = Columns(table, options, unnamed or (), verbatim=bool(product.side_by_side))
    if columns.affix and columns.affix == column_key(options.nested_column or ""):
        notices.options_used.add("nested_column")
    measures = _brightness(columns, product, notices)
    channels = tuple(_channel(columns, product, notices, *entry) for entry in measures.items())
    catalina = find_catalina(columns)
    ids = catalina.ids if catalina else find_ids(columns, product)
    for channel in channels:
        roles = [*ids, channel.time, channel.brightness.value, channel.brightness.error]
        if len(set(roles)) < len(roles):
            raise InputError(f"{table.name}: the column options give one column two roles")
    band = None
    if columns.chosen.get("band_column") is not None:
        if len(channels) > 1:
            raise ChoiceNeededError(
                f"{table.name} has its bands side by side, so {option_hint('band_column')} needs "
                f"{option_hint('mag_column')} too"
            )
        channels = (replace(channels[0], band=""),)
    if not channels[0].band:
        band = columns.chosen.get("band_column", columns.named(product.band))
        band = guesses.guess_band(columns, ids) if band is None else band
    # A user who names the bands' column says that it alone tells the curves apart.
    instrument = None
    if band is not None and "band_column" not in columns.chosen:
        instrument = find_column(columns.keys, (*names.INSTRUMENT, *names.TELESCOPE))
    return Layout(product, columns, ids, band, channels, catalina, instrument)


def _brightness(columns: Columns, product: Product, notices: Notices) -> dict[str, Brightness]:
    chosen = [columns.chosen[o] for o in ("mag_column", "flux_column") if o in columns.chosen]
    found: dict[str, Brightness] = {}
    for band, text in (product.side_by_side or {"": ""}).items():
        for way in product.brightness:
            located = way.located(partial(columns.named, band=text))
            option = "flux_column" if isinstance(way, Flux) else "mag_column"
            if not located or (
                chosen and not chosen == [columns.chosen.get(option)] == [located.value]
            ):
                continue
            # One value for a whole array is a summary, or the newest epoch's alone.
            if {located.value, located.columns.get("sign")} & columns.table.outer:
                continue
            # Of magnitudes without errors and the same in another form, take the complete one.
            if band not in found or (found[band].error is None and located.error is not None):
                found[band] = located
    if not found and product.needs:
        lack = f"{columns.table.name}: {product.name} holds differences from a reference image"
        if not chosen:
            raise ChoiceNeededError(
                f"{lack}, and a total brightness needs {product.needs}. If a column has totals, "
                f"name it with {option_hint('mag_column')} or {option_hint('flux_column')}"
            )
        notices.warn("differences", f"{lack}; the column that you named is taken to be a total")
    if found:
        return found
    guessed = guesses.guess_brightness(columns)
    # A survey that states all its fluxes in one unit does so for a column that the user names too.
    zero_points = [way.zero_point for way in product.brightness if isinstance(way, Flux)]
    is_shared = zero_points and all(isinstance(zero_point, float) for zero_point in zero_points)
    if is_shared and "flux_column" in columns.chosen:
        return {"": Flux(guessed[""].value, None, zero_points[0])}
    return guessed


def _channel(
    columns: Columns, product: Product, notices: Notices, band: str, brightness: Brightness
) -> Channel:
    find = partial(columns.named, band=product.side_by_side.get(band, band))
    time, time_of_day = find(product.time), None
    if time is None or "time_column" in columns.chosen:
        own = names.band_of(columns.keys[int(brightness.value)]) or ""
        time, time_of_day = guesses.guess_time(columns, own)
    # Users copy ZTF's flags into tables of every shape.
    cause = f"flagged in catflags; set the bits with {option_hint('catflags_mask')}"
    rules = [*product.rules, bits("catflags", columns.options.catflags_mask, cause)]
    if product.further_rules:
        rules += product.further_rules(columns.table, columns.keys, columns.options)
    located = tuple(filter(None, (rule.located(find) for rule in rules if rule.band in ("", band))))
    if "catflags" in columns.keys:
        notices.options_used.add("catflags_mask")
    if "photflag" in columns.keys:
        notices.options_used.add("photflag_mask")
    brightness = _with_zero_point(columns, _with_error(columns, brightness), notices)
    return Channel(band, time, time_of_day, brightness, located)


def _with_error(columns: Columns, brightness: Brightness) -> Brightness:
    if brightness.error is not None and "err_column" not in columns.chosen:
        return brightness
    error = guesses.guess_error(columns, int(brightness.value), isinstance(brightness, Flux))
    if error is None and columns.options.constant_error is None:
        advice = f", or one error for all rows with {option_hint('constant_error')}"
        raise columns.missing("err_column", "error", advice)
    with_own_errors = (MagnitudeWithFlux, MagnitudeWithRatio, ScaledErrorMagnitude)
    if isinstance(brightness, with_own_errors) and error != brightness.error:
        return Magnitude(brightness.value, error)
    return replace(brightness, error=error)


def _with_zero_point(columns: Columns, brightness: Brightness, notices: Notices) -> Brightness:
    if not isinstance(brightness, Flux):
        return brightness
    constant, column = columns.options.zero_point, columns.chosen.get("zero_point_column")
    notices.options_used.update(("zero_point", "zero_point_column"))
    if constant is not None and column is not None:
        raise InputError(
            f"give {option_hint('zero_point')} or {option_hint('zero_point_column')}, not both"
        )
    given = column if constant is None else constant
    return brightness if given is None else replace(brightness, zero_point=given, firm=True)
