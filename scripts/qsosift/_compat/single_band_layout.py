"""The layout of release 1ba7326, which described one band of a table."""

from dataclasses import dataclass

from qsosift.io.formats.table import Table, find_column
from qsosift.io.notices import Notices
from qsosift.io.surveys import known, macho_photometry
from qsosift.io.surveys.common import layout as current
from qsosift.io.surveys.common.bands import BandChoice
from qsosift.io.surveys.common.brightness import Flux
from qsosift.io.surveys.common.catalina_sources import CatalinaColumns
from qsosift.io.surveys.common.product import GENERIC
from qsosift.settings.reading import ReadOptions

__all__ = ["CatalinaColumns", "Layout", "find_layout"]


@dataclass(frozen=True)
class Layout:
    """Column positions. Several `id` columns are joined by dots; none means one object."""

    id: tuple[int, ...]
    time: int
    time_of_day: int | None
    brightness: int
    error: int
    is_flux: bool
    band: int | None
    lacks_chosen_band: bool
    catalina: CatalinaColumns | None
    ztf_flags: int | None
    macho_type: int | None

    @property
    def number_columns(self) -> list[int]:
        optional = (self.ztf_flags, self.macho_type)
        return [self.brightness, self.error, *(c for c in optional if c is not None)]

    @property
    def columns(self) -> list[int]:
        optional = (c for c in (self.band, self.time_of_day) if c is not None)
        return sorted({*self.id, self.time, *self.number_columns, *optional})


def find_layout(table: Table, options: ReadOptions, bands: BandChoice, notices: Notices) -> Layout:
    """The columns of the band that `bands` selects. Raises InputError if one is missing."""
    # This Layout cannot express a reference flux or a zero point, so only MACHO's rules apply.
    is_macho = known.recognise(table, options) is macho_photometry.PRODUCT
    product = macho_photometry.PRODUCT if is_macho else GENERIC
    found = current.find_layout(table, options, notices, product)
    by_band = {channel.band: channel for channel in found.channels}
    band = "" if "" in by_band else bands.select(list(by_band), table.name)
    channel = found.channels[0] if band is None else by_band[band]
    brightness, keys = channel.brightness, found.columns.keys
    if brightness.error is None:
        raise found.columns.missing("err_column", "error")
    type_key = keys[int(brightness.value)].removesuffix("mag") + "type"
    return Layout(
        id=found.id,
        time=channel.time,
        time_of_day=channel.time_of_day,
        brightness=int(brightness.value),
        error=int(brightness.error),
        is_flux=isinstance(brightness, Flux),
        band=found.band,
        lacks_chosen_band=band is None,
        catalina=found.catalina,
        ztf_flags=find_column(keys, ["catflags"]),
        macho_type=find_column(keys, [type_key]) if is_macho else None,
    )
