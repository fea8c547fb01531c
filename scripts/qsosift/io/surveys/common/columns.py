"""Looking up a light-curve table's columns, with the user's options before the usual names."""

from collections.abc import Collection, Iterable, Sequence

from qsosift.errors import InputError
from qsosift.io.formats.table import Table, column_key, find_column
from qsosift.io.notices import ChoiceNeededError, quoted
from qsosift.io.surveys.generic.affixes import PlainKeys, plain_keys
from qsosift.io.surveys.generic.headerless import guess_keys
from qsosift.settings.reading import ReadOptions, option_hint

COLUMN_OPTIONS = tuple(
    name for name in ReadOptions.model_fields if name.endswith("_column") and "nested" not in name
)
_MAY_BE_NONE = ("id_column", "band_column", "zero_point_column")


class Columns:
    """`chosen` has the position for each option that is set; None stands for 'none'.

    `names` are for a table without a header; by default they are guessed. `keys` lack any affix
    that the time and the brightness share, unless the names are to be taken `verbatim`.
    """

    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        names: Sequence[str] = (),
        *,
        verbatim: bool = False,
    ) -> None:
        self.table = table
        self.options = options
        self.has_header = any(table.columns[:2])
        unnamed = table.columns.count("") if not self.has_header else 0
        sample = [row[:unnamed] for row in table.sample]
        guessed = list(map(column_key, names)) or guess_keys(sample) if unnamed else []
        plain = PlainKeys(table.keys) if verbatim or unnamed else plain_keys(table, options)
        self.affix, self.foreign = plain.affix, plain.foreign
        # Key=value folders add named columns to a file that has no header.
        self.keys = [*(guessed or [""] * unnamed), *plain.keys[unnamed:]]
        self.chosen = {
            option: self._resolve(option, name)
            for option in COLUMN_OPTIONS
            if (name := getattr(options, option))
        }

    def named(self, name: str, band: str = "") -> int | None:
        """The first of the alternatives in a product's "a|b", with `band` for "{}"."""
        spellings = name.replace("{}", band).split("|")
        return find_column(self.keys, filter(None, map(column_key, spellings)))

    def find(self, option: str, usual: Iterable[str], but: Collection[int] = ()) -> int | None:
        if option in self.chosen:
            return self.chosen[option]
        taken = {*self.chosen.values(), *but}
        free = ["" if column in taken else key for column, key in enumerate(self.keys)]
        column = find_column(free, usual)
        if column is not None and free.count(free[column]) > 1:
            raise ChoiceNeededError(
                f"{self.table.name}: several columns are called like "
                f"{quoted(self.table.columns[column])}; give the number of the right one with "
                f"{option_hint(option)}"
            )
        return column

    def require(self, option: str, meaning: str, usual: Iterable[str]) -> int:
        column = self.find(option, usual, but=self.table.outer)
        if column is None:
            raise self.missing(option, meaning)
        return column

    def missing(self, option: str, meaning: str, advice: str = "") -> InputError:
        return InputError(
            f"{self.table.name}: no {meaning} column: {self.table.describe_columns()}; "
            f"give its name or number with {option_hint(option)}{advice}"
        )

    def _resolve(self, option: str, name: str) -> int | None:
        table = self.table
        if name in table.columns:
            return table.columns.index(name)
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(table.columns):
            return int(name) - 1
        if column_key(name) and column_key(name) in table.keys:
            return table.keys.index(column_key(name))
        if self.has_header and column_key(name) and column_key(name) in self.keys:
            return self.keys.index(column_key(name))
        if name == "none" and option in _MAY_BE_NONE:
            return None
        raise InputError(
            f"{table.name}: no column {quoted(name)} for {option_hint(option)}: "
            f"{table.describe_columns()}"
        )
