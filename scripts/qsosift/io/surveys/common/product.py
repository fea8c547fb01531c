"""What is declared about one product of one survey."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from qsosift.io.formats.sources import Source
from qsosift.io.formats.table import Table, column_key
from qsosift.io.surveys.common.brightness import Brightness
from qsosift.io.surveys.common.quality import Rule
from qsosift.settings.reading import ReadOptions

Sample = Sequence[Sequence[str]]  # the first rows of a text file
# The kinds of photometry on difference images: at every epoch, or only where the source stood out.
FORCED, DETECTIONS = "forced photometry", "detections"


@dataclass(frozen=True)
class Product:
    """Names are matched without case or punctuation, and "a|b" lists alternatives.

    What is left empty, or is not in a file, is guessed as for an unknown layout.
    """

    name: str
    # Blank-separated columns that must all be there, and "!a" must not. " or " offers another set.
    # "@a" stands for a nested table of that name.
    signature: str
    header: Mapping[str, str] = field(default_factory=dict)  # keywords that must match
    # Names for the columns of a file without a header, if its rows look like this product's.
    unnamed: Callable[[Sample], Sequence[str] | None] | None = None
    # The table with what a file keeps elsewhere; the source is None for a table in memory.
    completed: Callable[[Table, Source | None], Table] | None = None

    id: str = ""  # several blank-separated columns are joined by dots
    serials: str = ""  # columns that are called like ids, but number the rows unless they repeat
    id_is_a_match: bool = False  # in another catalogue, so it is used only if it varies
    time: str = ""
    time_system: str = ""
    time_offset: float = 0.0  # days, to make the times MJD

    band: str = ""  # the column
    bands: Mapping[str, str] = field(default_factory=dict)  # the file's spelling: ours
    only_band: str = ""  # of a file without that column
    # For bands side by side. Each band's text replaces "{}" in the names of columns.
    side_by_side: Mapping[str, str] = field(default_factory=dict)

    brightness: Sequence[Brightness] = ()  # the best first
    rules: Sequence[Rule] = ()
    blanks: Sequence[str] = ()  # words that stand for a missing number
    # What the file must have for a total brightness. If set, no other column is guessed.
    needs: str = ""
    may_be_difference: bool = False  # and nothing in the file says whether it is
    # For a reason to void rows, the share of rows above which the file must hold differences.
    telltales: Mapping[str, float] = field(default_factory=dict)
    has_no_curves: bool = False  # a table that comes with light curves, and is passed over

    # A test of the values, given the table and its keys, where names cannot tell the product.
    confirmed: Callable[[Table, list[str]], bool] | None = None
    is_last_resort: bool = False  # any other layout that fits is taken first
    instrument: str = ""  # whose bands these are, as in the label "ztf_g"
    kind: str = ""  # FORCED or DETECTIONS; either may list an exposure several times
    forced_if: str = ""  # any of these columns makes a table of detections a forced one
    # Rules that depend on the table's header or keys, or on an option.
    further_rules: Callable[[Table, list[str], ReadOptions], Sequence[Rule]] | None = None
    completed_from: str = ""  # a pattern for the keys of columns that `completed` reads

    @cached_property
    def signature_sets(self) -> list[list[tuple[frozenset[str], bool]]]:
        """For each term its alternatives, and whether one of them must be there or none."""
        return [
            [(frozenset(map(_mark, term.split("|"))), term[0] != "!") for term in wanted.split()]
            for wanted in filter(None, self.signature.split(" or "))
        ]

    @cached_property
    def signature_keys(self) -> frozenset[str]:
        return _keys(
            *(x for x in self.signature.split() if x[0] != "!" and x != "or"), self.forced_if
        )

    @cached_property
    def keys(self) -> frozenset[str]:
        """Of all the columns that the product names, but for those of bands side by side."""
        parts = (part for way in self.brightness for part in vars(way).values())
        tested = (column for rule in self.rules for column in rule.columns)
        named = (*self.id.split(), self.time, self.band, *parts, *tested)
        return self.signature_keys | _keys(*(name for name in named if isinstance(name, str)))


def _mark(name: str) -> str:
    """A name with a namespace, such as i:magpsf, must be spelt just so."""
    return name if ":" in name else "@" * name.startswith("@") + column_key(name)


def _keys(*terms: str) -> frozenset[str]:
    names = (name for term in terms for name in term.split("|") if not {"{", "@"} & set(name))
    return frozenset(map(column_key, names)) - {""}


GENERIC = Product("generic table", "")
