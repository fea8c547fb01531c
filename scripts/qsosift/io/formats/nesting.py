"""Which of a file's nested tables to read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qsosift.io.formats.table import KnownName, column_key
from qsosift.io.notices import ChoiceNeededError, Notices, examples, quoted
from qsosift.settings.reading import option_hint

Tables = Mapping[str, Sequence[str]]  # the columns of each; "a.b" is a table nested in another

_LEAST_KNOWN = 2  # names, for a nested table to be of interest
_PREFIX = re.compile(r"([^_.]*)[_.](.*)")
_FORCED = re.compile(r"(?<!un)force|^fp")
_FORCED_COLUMN = re.compile(r"forcediffimflux|forcedsource\w*id")
_DETECTIONS = re.compile(r"^(prv)?(candidate|diasource|detection|alert)")
_DETECTION_COLUMN = re.compile(r"magpsf$|diasourceid")


@dataclass(frozen=True)
class Nesting:
    """Picks the chosen table, else forced photometry over detections, else by known names."""

    is_known: KnownName
    chosen: str | None
    notices: Notices

    def pick(self, file: str, tables: Tables) -> str | None:
        hint = option_hint("nested_column")
        if self.chosen and tables:
            return self._chosen_among(file, tables, self.chosen)
        known = self.of_interest(tables)
        forced = {name: count for name, count in known.items() if _is_forced(name, tables[name])}
        if forced and self._detections(tables):
            known = forced
        if not known:
            return None
        best, *others = sorted(known, key=lambda name: -known[name])
        if rivals := [name for name in others if known[name] > max(_LEAST_KNOWN, known[best] / 2)]:
            if alike := [name for name in rivals if set(tables[name]) == set(tables[best])]:
                raise ChoiceNeededError(
                    f"{file}: {examples([best, *alike])} are tables of one kind, as of several "
                    f"objects or bands; choose one with {hint}"
                )
            message = f"read {quoted(best)} and not {examples(rivals)}; choose with {hint}"
            self.notices.warn("nested tables", f"{file}: {message}")
        return best

    def detections_beside(self, picked: str, tables: Tables) -> str:
        """The table of detections, if the forced photometry was picked in its place."""
        is_by_default = not self.chosen and _is_forced(picked, tables[picked])
        return self._detections(tables) if is_by_default else ""

    def of_interest(self, tables: Tables) -> dict[str, int]:
        """The number of known column names in each table that has enough of them."""
        counts = {name: self._count_known(columns) for name, columns in tables.items()}
        return {name: count for name, count in counts.items() if count >= _LEAST_KNOWN}

    def _count_known(self, columns: Sequence[str]) -> int:
        """A prefix that all the columns share, as in lc_mjd, does not hide a name."""
        prefixes = {_PREFIX.sub(r"\1", name) for name in columns}
        plain = [_PREFIX.sub(r"\2", name) for name in columns] if len(prefixes) == 1 else columns
        return max(sum(self.is_known(column_key(x)) for x in names) for names in (columns, plain))

    def _detections(self, tables: Tables) -> str:
        known = self.of_interest(tables)
        found = (name for name in known if _is_detections(name, tables[name]))
        return max(found, key=known.__getitem__, default="")

    def _chosen_among(self, file: str, tables: Tables, chosen: str) -> str:
        meant = [n for n in tables if chosen in n.split(".") or is_history_of(chosen, n)]
        if chosen not in tables and len(meant) != 1:
            raise ChoiceNeededError(
                f"{file}: no nested table {quoted(chosen)} for {option_hint('nested_column')}; "
                f"it has {examples(tables)}"
            )
        self.notices.options_used.add("nested_column")
        return chosen if chosen in tables else meant[0]


def is_history_of(newest: str, table: str) -> bool:
    """An alert keeps its own record apart from the earlier ones: candidate, prv_candidates."""
    return _own_key(table) == f"prv{_own_key(newest)}s"


def is_called_forced(name: str) -> bool:
    return bool(_FORCED.search(column_key(name)))


def _is_forced(name: str, columns: Sequence[str]) -> bool:
    keys = map(column_key, columns)
    return is_called_forced(_own_key(name)) or any(map(_FORCED_COLUMN.search, keys))


def _is_detections(name: str, columns: Sequence[str]) -> bool:
    keys = map(column_key, columns)
    is_like = _DETECTIONS.search(_own_key(name)) or any(map(_DETECTION_COLUMN.search, keys))
    return bool(is_like) and not _is_forced(name, columns)


def _own_key(name: str) -> str:
    return column_key(name.rpartition(".")[2])
