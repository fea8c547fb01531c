"""How to read a user's light-curve files, where the files themselves do not say."""

from typing import Literal

from pydantic import Field

from qsosift.settings.base import Settings


class ReadOptions(Settings):
    """Each field is a command-line flag, and a key under a survey's `read:` in config.yaml."""

    band: str | None = Field(None, description="Band to read from files that hold several.")
    id_column: str | None = Field(
        None, description="Name or number (from 1) of the column that names the object."
    )
    time_column: str | None = Field(None, description="Name or number of the time column.")
    mag_column: str | None = Field(None, description="Name or number of the magnitude column.")
    flux_column: str | None = Field(
        None, description="Name or number of a flux column to convert to magnitudes."
    )
    err_column: str | None = Field(
        None, description="Name or number of the column of errors on the magnitude or flux."
    )
    band_column: str | None = Field(None, description="Name or number of the band column.")
    zero_point: float | None = Field(
        None, description="Magnitude of unit flux; by default AB if the unit is known, else 25."
    )
    time_unit: Literal["day", "hour", "minute", "second", "year"] | None = Field(
        None, description="Unit of numeric times; by default the file's own, else day."
    )
    date_order: Literal["dmy", "mdy"] | None = Field(
        None, description="Whether 01/02/2024 starts with the day (dmy) or the month (mdy)."
    )
    encoding: str | None = Field(
        None, description="Encoding of text files that are not Unicode, such as cp1251."
    )
    delimiter: str | None = Field(
        None, description="Character between the cells of text files, or 'tab' or 'space'."
    )
    decimal: Literal[".", ","] | None = Field(None, description="Decimal mark of text files.")
    catalina_sources: Literal["best", "all"] = Field(
        "best", description="Keep one source per Catalina query, or every source as an object."
    )


def option_hint(field: str) -> str:
    """An option's name for messages, as users of the commands and of the workflow know it."""
    return f"--{field.replace('_', '-')} (read.{field} in the configuration)"
