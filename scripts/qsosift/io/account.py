"""How an input was understood: its layouts, columns, bands, objects and dropped rows."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from qsosift.arrays import Floats
from qsosift.curves.bands import band_order
from qsosift.curves.gate import valid_rows
from qsosift.curves.raw import RawCurve
from qsosift.io.notices import counted
from qsosift.io.surveys.common.brightness import ScaledErrorMagnitude
from qsosift.io.surveys.common.layout import Layout

INVALID = "with a missing or impossible value"
_PARTS = {"value": "brightness", "flux": "flux for the error"}


@dataclass(frozen=True)
class LayoutSummary:
    name: str
    columns: tuple[tuple[str, str], ...]  # each quantity, and its column with the unit
    notes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, layout: Layout, also_fit: Sequence[str] = ()) -> "LayoutSummary":
        """`also_fit` names the less specific layouts that the table fits."""
        table, product = layout.columns.table, layout.product

        def column(position: int, unit: str = "") -> str:
            unit = table.unit(position) or unit
            return (table.columns[position] or f"column {position + 1}") + f" [{unit}]" * bool(unit)

        rows = [("id", ", ".join(map(column, layout.id)) or "the file's name")]
        if layout.band is not None:
            rows.append(("band", column(layout.band)))
        time_unit = layout.columns.options.time_unit or product.time_system or "day"
        for channel in layout.channels:
            prefix, brightness = f"{channel.band} " * bool(channel.band), channel.brightness
            rows.append((f"{prefix}time", column(channel.time, time_unit)))
            for part, position in brightness.columns.items():
                unit = brightness.unit if part == "value" else ""
                if part == "error" and isinstance(brightness, ScaledErrorMagnitude):
                    unit = f"{brightness.error_unit:g} mag"
                rows.append(
                    (prefix + _PARTS.get(part, part.replace("_", " ")), column(position, unit))
                )
            if brightness.error is None:
                rows.append((f"{prefix}error", f"{layout.columns.options.constant_error:g} mag"))
        notes = {
            "instrument": "" if layout.instrument is None else column(layout.instrument),
            "nested table": table.nested.name,
            "photometry": layout.kind,
            "less specific layouts that fit": "; ".join(also_fit),
        }
        return cls(product.name, tuple(rows), tuple(note for note in notes.items() if note[1]))


@dataclass(repr=False)
class Account:
    """Filled in as the input is read. `thorough` also counts repeated rows, which takes longer."""

    thorough: bool = False
    layouts: Counter[LayoutSummary] = field(default_factory=Counter)  # and how many files have each
    objects: int = 0
    rows: int = 0  # usable ones
    bands: Counter[str] = field(default_factory=Counter)  # usable rows in each
    first: float = np.inf  # days
    last: float = -np.inf
    dropped: Counter[str] = field(default_factory=Counter)  # rows, by reason
    problems: Counter[str] = field(default_factory=Counter)  # objects without rows, by status

    def add(self, bands: list[RawCurve]) -> None:
        """Count one object."""
        self.add_objects([bands])

    def add_objects(self, objects: Sequence[list[RawCurve]]) -> None:
        """Rows that a layout voided are already counted under their reason."""
        self.objects += len(objects)
        self.problems.update(raw.problem for bands in objects for raw in bands if raw.problem)
        by_band: dict[str, list[tuple[Floats, Floats, Floats]]] = defaultdict(list)
        for raw in chain(*objects):
            arrays = self._screened(raw) if self.thorough else (raw.time, raw.mag, raw.mag_err)
            by_band[raw.band].append(arrays)
        for band, curves in by_band.items():
            time, mag, mag_err = map(np.concatenate, zip(*curves, strict=True))
            used = time[valid_rows(time, mag, mag_err)]
            self.dropped[INVALID] += len(time) - len(used)
            self.rows += len(used)
            self.bands[band] += len(used)
            self.first, self.last = used.min(initial=self.first), used.max(initial=self.last)

    def _screened(self, raw: RawCurve) -> tuple[Floats, Floats, Floats]:
        curve = raw.screened()
        self.dropped[INVALID] += curve.n_invalid
        self.dropped["that copy another"] += curve.n_duplicate
        self.dropped["merged with another of their time"] += curve.n_merged
        return curve.arrays

    def __str__(self) -> str:
        lines = []
        for layout, files in self.layouts.items():
            lines.append(f"layout: {layout.name} ({counted(files, 'table')})")
            lines += [f"  {quantity}: {column}" for quantity, column in layout.columns]
            lines += [f"  {subject}: {note}" for subject, note in layout.notes]
        bands = (
            f"{band or 'not named'} ({counted(self.bands[band], 'row')})" for band in self._bands
        )
        lines += [f"bands: {', '.join(bands) or 'none'}", f"objects: {self.objects:,}"]
        lines += [f"  {status}: {count:,}" for status, count in self.problems.items()]
        lines += [f"time span: {self._span}", f"rows used: {self.rows:,}"]
        lines.append(f"rows dropped: {(+self.dropped).total():,}")
        lines += [f"  {count:,} {reason}" for reason, count in (+self.dropped).items()]
        return "\n".join(lines)

    __repr__ = __str__

    @property
    def line(self) -> str:
        """The same in one line."""
        layouts = "; ".join(
            f"{layout.name} ({', '.join(column for _, column in layout.columns[1:7])})"
            for layout in list(self.layouts)[:3]
        )
        bands = ", ".join(filter(None, self._bands))
        return (
            f"read {layouts or 'stored curves'}: {counted(self.objects, 'object')}"
            f"{f' in {bands}' * bool(bands)}, {counted(self.rows, 'row')}, {self._span}; "
            f"{(+self.dropped).total():,} dropped"
        )

    @property
    def _bands(self) -> list[str]:
        return sorted(+self.bands, key=band_order)

    @property
    def _span(self) -> str:
        if not self.rows:
            return "no times"
        return f"{self.first:.2f} to {self.last:.2f} ({self.last - self.first:.1f} days)"
