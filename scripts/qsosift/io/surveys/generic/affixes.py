"""Column names under a common prefix or suffix: lc_mjd, cmagpsf, mag_ztf, candidate.jd."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from qsosift.io.formats.nesting import is_called_forced
from qsosift.io.formats.table import Table, column_key
from qsosift.io.notices import ChoiceNeededError, examples
from qsosift.io.surveys.generic import names
from qsosift.io.surveys.generic.lsdb_suffixes import unsuffixed_keys
from qsosift.settings.reading import ReadOptions, option_hint

_TIMES = ("midpointmjdtai", "midpointtai", "hmjd", "mjd", "hjd", "bjd", "jd", "time")
_BRIGHTNESSES = (
    *("mag", "magnitude", "magpsf", "magpsfcorr", "magcorr"),
    *("flux", "psfflux", "scienceflux", "forcediffimflux", "fluxcal"),
)
_TIME = re.compile("|".join(_TIMES))
_PLAIN_TIMES = frozenset(names.TIME[:14])
_FIRST_WORD = re.compile(r"[^_.]+(?=[_.])")


class Affix(NamedTuple):
    before: str
    after: str

    def __str__(self) -> str:
        return self.before + self.after

    def around(self, key: str) -> str:
        return self.before + key + self.after

    def inside(self, key: str) -> str:
        """The key without this affix, or "" if it does not have it."""
        has_it = key.startswith(self.before) and key.endswith(self.after)
        return key[len(self.before) : len(key) - len(self.after)] if has_it else ""


@dataclass(frozen=True)
class PlainKeys:
    keys: list[str]
    affix: str = ""
    foreign: frozenset[int] = frozenset()  # columns of other tables, under other prefixes


def plain_keys(table: Table, options: ReadOptions) -> PlainKeys:
    """The table's keys, less the affix that its time and its brightness share, if they do."""
    keys = unsuffixed_keys(table)
    varying = {key for column, key in enumerate(keys) if column not in table.outer}
    if not varying.isdisjoint(_PLAIN_TIMES) or not (affixes := _affixes(varying)):
        return PlainKeys(keys)
    affix = _choose(table, affixes, options)
    if affix is None:
        return PlainKeys(keys)
    inner = ["" if c in table.outer else affix.inside(key) for c, key in enumerate(keys)]
    foreign = _foreign(table, inner, [other for other in affixes if other != affix])
    plain = [
        own or ("" if key in inner or column in foreign else key)
        for column, (own, key) in enumerate(zip(inner, keys, strict=True))
    ]
    return PlainKeys(plain, str(affix), foreign)


def _affixes(keys: Collection[str]) -> list[Affix]:
    """Those of bands side by side, as in mjd_g and mag_g, do not count."""
    times = filter(None, map(_TIME.search, keys))
    found = {Affix(time.string[: time.start()], time.string[time.end() :]) for time in times}
    return sorted(
        affix
        for affix in found
        if any(affix.around(name) in keys for name in _BRIGHTNESSES)
        and not (affix.around("mag") in keys and names.band_of(affix.around("mag")))
    )


def _choose(table: Table, affixes: list[Affix], options: ReadOptions) -> Affix | None:
    named = [options.time_column, options.mag_column, options.flux_column]
    keys = [column_key(name) for name in named if name]
    if keys:
        return next((affix for affix in affixes if all(map(affix.inside, keys))), None)
    chosen = [a for a in affixes if str(a) == column_key(options.nested_column or "")]
    fitting = chosen or [a for a in affixes if is_called_forced(str(a))] or affixes
    if len(fitting) > 1:
        raise ChoiceNeededError(
            f"{table.name}: it has light curves side by side, in columns marked "
            f"{examples(list(map(str, fitting)))}; choose one with {option_hint('nested_column')}"
        )
    return fitting[0]


def _foreign(table: Table, inner: list[str], others: list[Affix]) -> frozenset[int]:
    """Such as nondet_mjd and nondet_fid beside lc_mjd, whose lists have other lengths."""
    rest = [c for c, own in enumerate(inner) if not own and c not in table.outer]
    words = {c: word[0] for c in rest if (word := _FIRST_WORD.match(table.columns[c]))}
    shared = [word for word in words.values() if table.outer]
    return frozenset(
        column
        for column in rest
        if shared.count(words.get(column, "")) > 1
        or any(other.inside(table.keys[column]) for other in others)
    )
