"""How to read a user's light-curve files, where the files themselves do not say."""

from typing import Literal

from pydantic import Field, PositiveFloat, field_validator

from qsosift.settings.base import Settings

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class ReadOptions(Settings):
    """Each field is a command-line flag, and a key under a survey's `read:` in config.yaml."""

    band: str | None = Field(default=None, description="Read this band alone.")
    layout: Literal["generic"] | None = Field(
        default=None, description="'generic' to guess the columns even of a survey's known layout."
    )
    nested_column: str | None = Field(
        default=None,
        description="Nested column or JSON key that holds the light curve, or its columns' prefix.",
    )
    id_column: str | None = Field(
        default=None,
        description="Name or number (from 1) of the column that names the object, or 'none'.",
    )
    time_column: str | None = Field(default=None, description="Name or number of the time column.")
    mag_column: str | None = Field(
        default=None, description="Name or number of the magnitude column."
    )
    flux_column: str | None = Field(
        default=None, description="Name or number of a flux column to convert to magnitudes."
    )
    err_column: str | None = Field(
        default=None, description="Name or number of the column of magnitude or flux errors."
    )
    band_column: str | None = Field(
        default=None, description="Name or number of the band column, or 'none'."
    )
    zero_point: float | None = Field(
        default=None,
        description="Magnitude of unit flux; by default AB if the flux unit is known, else 25.",
    )
    zero_point_column: str | None = Field(
        default=None, description="Name or number of a column of zero points, or 'none'."
    )
    constant_error: PositiveFloat | None = Field(
        default=None, description="Error (mag) for the rows that have none."
    )
    time_unit: Literal["day", "hour", "minute", "second", "year"] | None = Field(
        default=None, description="Unit of numeric times; by default the file's own, else day."
    )
    date_order: Literal["dmy", "mdy"] | None = Field(
        default=None, description="Whether 01/02/2024 starts with the day or with the month."
    )
    encoding: str | None = Field(
        default=None, description="Encoding of text files that are not Unicode, such as cp1251."
    )
    delimiter: str | None = Field(
        default=None, description="Character between the cells of text files, or 'tab' or 'space'."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="Decimal mark, where the numbers do not show it (19,125)."
    )
    catalina_sources: Literal["separate", "longest", "all"] = Field(
        default="separate",
        description="From a Catalina reply, read each separate star, the longest curve of each "
        "query, or all source IDs.",
    )
    catflags_mask: int = Field(
        default=32768, ge=0, lt=2**32, description="Bits of ZTF's catflags that void a point."
    )
    photflag_mask: int | None = Field(
        default=None, ge=0, lt=2**32, description="Bits of SNANA's PHOTFLAG that void a point."
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "text".encode(encoding or "utf-8")
        except LookupError:
            raise ValueError(f"unknown encoding {encoding!r}") from None
        return encoding

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, delimiter: str | None) -> str | None:
        if delimiter is None:
            return None
        character = _DELIMITER_NAMES.get(delimiter, delimiter)
        if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
            raise ValueError("give one ASCII character, 'tab' or 'space'")
        return character


DEFAULT_READ_OPTIONS = ReadOptions()


def option_hint(field: str) -> str:
    """An option's name for messages, as users of the commands and of the workflow know it."""
    return f"--{field.replace('_', '-')} (read.{field} in the configuration)"
