"""What a table looks like to the rest of the readers, whatever its format."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import pyarrow as pa

from qsosift.arrays import Ints
from qsosift.io.notices import examples, quoted

_BRACKETED_UNIT = re.compile(r"(?<=\S)\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_BRACKETS = re.compile(r"\([^()]*\)|\[.*\]")
_NAMESPACE = re.compile(r"^[a-z]:(?=\w)")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*([eE][-+]?\d+)?")


# Whether a column key means something to the caller.
KnownName = Callable[[str], bool]


@dataclass(frozen=True)
class Batch:
    """Consecutive rows of some columns, keyed by position, and each row's place in the file."""

    columns: dict[int, pa.Array]
    places: Sequence[int] | Ints
    # Where rows of arrays were spread: the other columns as they were, and each row's length.
    unspread: dict[int, pa.Array] = field(default_factory=dict)
    lengths: Ints | int = 1

    def encoded(self, column: int) -> tuple[pa.Array, Ints]:
        """The column's distinct cells in order of appearance, and each row's place among them."""
        cells = self.unspread.get(column, self.columns[column])
        encoded = cells.dictionary_encode(null_encoding="encode")
        positions = encoded.indices.to_numpy().astype("int64")
        is_spread = column in self.unspread
        return encoded.dictionary, positions.repeat(self.lengths) if is_spread else positions


@dataclass(frozen=True)
class NestedOrigin:
    """Where the columns of a nested table came from."""

    name: str = ""
    detections: str = ""  # the table of detections, where this is forced photometry beside it
    containers: frozenset[int] = frozenset()  # columns whose content stands in other columns
    middle: frozenset[int] = frozenset()  # of lists nested twice, columns with a value per list


class Table(ABC):
    """The columns of one file, whose rows can be read any number of times.

    A text file without a header has "" for every column name, and only text files have a
    `sample` of their first rows. Where rows hold arrays, `outer` has the columns that do not.
    """

    is_text = False

    def __init__(
        self, name: str, columns: list[str], units: list[str], sample: Sequence[list[str]] = ()
    ) -> None:
        self.name = name
        self.columns = columns
        self.sample = sample
        self.header: dict[str, Any] = {}  # keywords, as of a FITS file
        self.outer: frozenset[int] = frozenset()
        self.nested = NestedOrigin()
        self.remarks = ""  # the lines above a text table
        self._units = units

    @abstractmethod
    def batches(self, wanted: Sequence[int]) -> Iterator[Batch]:
        """The columns at these positions, in batches that are never empty."""

    def may_hold_labels(self, column: int) -> bool:
        """Whether the column has text or whole numbers, as far as its type or first rows show."""
        return not any(_FRACTION.fullmatch(row[column]) for row in self.sample)

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.columns]

    def unit(self, column: int) -> str:
        """The declared unit, or the one in a name such as "Time (s)"; "" if there is none."""
        in_name = _BRACKETED_UNIT.search(self.columns[column])
        unit = (self._units[column] or (in_name[1] if in_name else "")).strip()
        return unit[1:-1].strip() if _BRACKETS.fullmatch(unit) else unit

    def describe(self, column: int) -> str:
        name = self.columns[column]
        return f"column {quoted(name) if name else column + 1}"

    def describe_columns(self) -> str:
        if any(self.columns):
            return f"its columns are {examples(self.columns, 25)}"
        return f"it has {len(self.columns)} columns and no header"

    def place(self, batch: Batch, row: int, column: int) -> str:
        word = "line" if self.is_text else "row"
        return f"{self.name}, {word} {batch.places[row]}, {self.describe(column)}"


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """A name without case, punctuation, namespace or unit: "i:Mag_Err (mag)" is "magerr"."""
    plain = _BRACKETED_UNIT.sub("", _NAMESPACE.sub("", unicodedata.normalize("NFKC", name)))
    return re.sub(r"[\W_]", "", plain.casefold())


def find_column(keys: Sequence[str], names: Iterable[str]) -> int | None:
    """The position of the first of `names` that is among `keys`."""
    return next((keys.index(name) for name in names if name in keys), None)
