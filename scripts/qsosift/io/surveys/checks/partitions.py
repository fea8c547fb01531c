"""Unused key=value folders, which have one value in a file and so need judging across files."""

from collections import defaultdict

from qsosift.io.formats.sources import Source
from qsosift.io.surveys.checks.unused_labels import unused_column
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names


class UnusedPartitions:
    def __init__(self) -> None:
        self._values: dict[tuple[str, str], set[str]] = defaultdict(set)

    def observe(self, source: Source, layout: Layout) -> None:
        table, chosen = layout.columns.table, layout.columns.chosen
        for column in layout.unused if source.partition else ():
            name, key = table.columns[column], table.keys[column]
            if name not in source.partition:
                continue
            values = self._values[name, "" if layout.id else source.origin]
            values.add(source.partition[name])
            if len(values) < 2:
                continue
            where = f"{source.name}: the folders' key {name!r}"
            if names.LIKE_BAND.search(key) or all(map(names.is_band, values)):
                if layout.band is None and "band_column" not in chosen:
                    raise unused_column(where, sorted(values), "band_column")
            elif not (layout.id or "id_column" in chosen or names.OF_EXPOSURE.search(key)):
                raise unused_column(where, sorted(values), "id_column")
