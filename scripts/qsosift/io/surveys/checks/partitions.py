"""Unused columns and key=value folders with one value in each file, judged across the files."""

from collections import defaultdict
from collections.abc import Mapping

from qsosift.io.formats.sources import Source
from qsosift.io.surveys.checks.unused_labels import unused_column
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names


class UnusedPartitions:
    def __init__(self) -> None:
        self._values: dict[tuple[str, str], set[str]] = defaultdict(set)

    def observe_bands(self, file: str, lone_bands: Mapping[str, str]) -> None:
        """`lone_bands` has the one value of each unused column that is called like a band."""
        for name, band in lone_bands.items():
            (values := self._values[name, ""]).add(band)
            if len(values) > 1:
                raise unused_column(f"{file}, column {name!r}", sorted(values), "band_column")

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
            if names.is_like_band(name, key) or all(map(names.is_band, values)):
                if layout.band is None and "band_column" not in chosen:
                    raise unused_column(where, sorted(values), "band_column")
            elif not (layout.id or "id_column" in chosen or names.OF_EXPOSURE.search(key)):
                raise unused_column(where, sorted(values), "id_column")
