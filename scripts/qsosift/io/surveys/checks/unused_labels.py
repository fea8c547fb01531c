"""Unused columns that look like bands, like objects or like flags."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np
import pyarrow as pa

from qsosift.arrays import Flags, Ints
from qsosift.io.formats.numbers import is_missing, looks_numeric
from qsosift.io.formats.table import Batch
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices, counted, examples
from qsosift.io.surveys.checks.check import Check
from qsosift.io.surveys.checks.groups import Groups
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.generic import names
from qsosift.settings.reading import option_hint

_MOST_LABELS = 50_000  # that are counted in a column that may name objects
_MOST_BANDS = 100
_MOST_UNNAMED_BANDS = 12
_FEWEST_REPEATS = 3  # of a label, on average, for it to name a curve
_UNSET = ("0", "0.0", "false", "f", "no", "n", "ok", "g", "good")
_SMALL_NUMBER = re.compile(r"1?\d([.,]0*)?(e\+00)?", re.IGNORECASE)
_BEYOND_CALIBRATION = 0.25  # mag, rms; telescopes differ by less


class UnusedLabels(Check):
    def __init__(self, layout: Layout, notices: Notices) -> None:
        super().__init__(layout, notices)
        has_band = layout.band is not None or layout.channels[0].band
        self._lacks_band = not has_band and "band_column" not in self.chosen
        self._lacks_id = not layout.id and "id_column" not in self.chosen
        self._is_waived = None in (self.chosen.get(o, 0) for o in ("id_column", "band_column"))
        self.columns = list(filter(self._is_of_interest, layout.unused))
        # By name, columns that are called like a band and have one value. Other files may differ.
        self.lone_bands: dict[str, str] = {}
        self._interleaved: set[int] = set()
        self._counts = {column: Counter[str]() for column in self.columns}

    def observe(self, batch: Batch, rows: Rows) -> None:
        for column, counts in self._counts.items():
            try:
                distinct, label = batch.encoded(column)
            except pa.ArrowException:
                continue  # An unused column of an odd type is no reason to refuse the table.
            room = max(0, (_MOST_LABELS if self._lacks_id else _MOST_BANDS) - len(counts))
            cells = distinct[: room or _MOST_BANDS].to_pylist()
            for cell, count in zip(cells, np.bincount(label).tolist(), strict=False):
                if not is_missing(text := str(cell).strip()) and (room or text in counts):
                    counts[text] += count
            if len(counts) > 1 and self._is_second_band(column):
                is_filled = [not is_missing(str(x)) for x in distinct.to_pylist()]
                self._judge_second_band(column, rows, label, np.array(is_filled)[label])
            elif len(counts) > 1 and self._may_divide(column) and _cuts_objects(rows, label):
                self._judge_groups(column, Groups(rows, label))

    def settle(self) -> None:
        for column, counts in self._counts.items():
            if self._is_flag(column):
                self._mention_flags(column, counts)
            elif len(counts) > 1:
                self._judge_names(column, counts)
            elif counts and self._lacks_band and self._is_like_band(column):
                self.lone_bands[self.table.columns[column]] = next(iter(counts))
        product = self.layout.product
        if self._lacks_band and product.band and not self.layout.columns.options.band:
            self.notices.warn(
                "files without bands",
                f"{self.table.name}: {product.name} comes in several bands, but no column names "
                "them; the rows are taken to be of one",
            )

    def _is_of_interest(self, column: int) -> bool:
        key = self.keys[column]
        if self._is_flag(column):
            return self.is_generic and self.table.may_hold_labels(column)
        if (self._lacks_band and self._is_like_band(column)) or self._is_like_id(key):
            return True
        if self._is_second_band(column):
            return self.table.may_hold_labels(column)
        if key in (*names.RA, *names.DEC) or names.MEASURED.search(key):
            return False
        return self.table.may_hold_labels(column) and (self._lacks_band or self._may_divide(column))

    def _is_flag(self, column: int) -> bool:
        return bool(names.QUALITY.search(self.keys[column]))

    def _is_like_band(self, column: int) -> bool:
        return names.is_like_band(self.table.columns[column], self.keys[column])

    def _is_second_band(self, column: int) -> bool:
        is_open = not self._lacks_band and "band_column" not in self.chosen
        return (
            is_open and self.is_generic and not self._is_flag(column) and self._is_like_band(column)
        )

    def _judge_second_band(self, column: int, rows: Rows, label: Ints, is_filled: Flags) -> None:
        """It must agree with the bands that are read, and not divide them further."""
        curve = (rows.owner * len(rows.bands) + rows.band)[is_filled]
        groups = len(np.unique(curve * (label.max() + 1) + label[is_filled]))
        if len(np.unique(curve)) < groups <= len(curve) / _FEWEST_REPEATS:
            raise ChoiceNeededError(
                f"{self.where(column)} looks like the names of bands "
                f"({examples(self._counts[column], 3)}), and divides the bands that another "
                f"column gives; name the right one with {option_hint('band_column')}"
            )

    def _is_like_id(self, key: str) -> bool:
        """A survey's own table has many ids, of which its layout knows the object's."""
        is_likely = self.is_generic and names.LIKE_ID.search(key)
        is_named = names.SURELY_ID.search(key) or (is_likely and not names.OF_EXPOSURE.search(key))
        return self._lacks_id and bool(is_named)

    def _may_divide(self, column: int) -> bool:
        key = self.keys[column]
        if self._is_waived or self._is_flag(column) or self._is_like_band(column):
            return False
        if not self.is_generic or self.layout.id:
            is_open = self.is_generic and (self._lacks_band or "id_column" not in self.chosen)
            return (self._lacks_id or is_open) and not names.OF_EXPOSURE.search(key)
        return True

    def _judge_groups(self, column: int, groups: Groups) -> None:
        """Whatever a column is called, its groups must not behave like separate curves."""
        key, labels = self.keys[column], self._counts[column]
        if not groups.overlap:
            return
        self._interleaved.add(column)
        if names.OF_EXPOSURE.search(key):
            are_curves = groups.offset > _BEYOND_CALIBRATION
        else:
            is_named = self.is_generic and names.SURELY_ID.search(key)
            are_curves = bool(groups.offset or is_named or (self._lacks_id and groups.vary_apart))
        if are_curves:
            are_bands = "id_column" in self.chosen or self._are_bands(column)
            are_bands |= self._may_be_numbered_bands(column)
            raise self._refusal(column, "band_column" if are_bands else "id_column")
        are_words = not any(text[:1].isdigit() or text.casefold() in _UNSET for text in labels)
        is_unexplained = are_words and self._lacks_id and not names.OF_EXPOSURE.search(key)
        if self.is_generic and (groups.offset or is_unexplained):
            self.notices.warn(
                "unused columns",
                f"{self.where(column)} cuts the curve into groups ({examples(labels, 3)})"
                f"{' of different brightness' * bool(groups.offset)}, which are read as one; "
                f"if it names objects, say so with {option_hint('id_column')}",
            )

    def _judge_names(self, column: int, counts: Counter[str]) -> None:
        key, repeats = self.keys[column], counts.total() >= _FEWEST_REPEATS * len(counts)
        is_like_band = self._is_like_band(column) and (repeats or len(counts) < 10)
        may_be_bands = is_like_band or self._may_be_numbered_bands(column)
        if self._lacks_band and (may_be_bands or self._are_bands(column)):
            raise self._refusal(column, "band_column")
        if repeats and self._is_like_id(key):
            raise self._refusal(column, "id_column")

    def _are_bands(self, column: int) -> bool:
        counts = self._counts[column]
        named = sum(count for text, count in counts.items() if names.may_be_band(text))
        return named > 0.6 * counts.total() and not names.LIKE_ID.search(self.keys[column])

    def _may_be_numbered_bands(self, column: int) -> bool:
        """A column without a name has a few labels that alternate, and is not mostly unset."""
        counts = self._counts[column]
        if self.table.columns[column] or not self._lacks_band or column not in self._interleaved:
            return False
        unset = sum(count for text, count in counts.items() if text.casefold() in _UNSET)
        are_codes = all(_SMALL_NUMBER.fullmatch(x) or not looks_numeric(x) for x in counts)
        return are_codes and len(counts) <= _MOST_UNNAMED_BANDS and unset < 0.8 * counts.total()

    def _mention_flags(self, column: int, counts: Counter[str]) -> None:
        if raised := sum(n for text, n in counts.items() if text.casefold() not in _UNSET):
            self.notices.warn(
                "flags",
                f"{self.where(column)} marks {counted(raised, 'row')}, in a way that is not "
                "known; they are read, so remove any that are bad",
            )

    def _refusal(self, column: int, option: str) -> ChoiceNeededError:
        return unused_column(self.where(column), self._counts[column], option)


def _cuts_objects(rows: Rows, label: Ints) -> bool:
    """False for most columns that describe whole objects, which spares them the slower tests."""
    starts_run = rows.owner[1:] != rows.owner[:-1]
    is_grouped = np.count_nonzero(starts_run) == np.ptp(rows.owner)
    return not is_grouped or bool(((label[1:] != label[:-1]) & ~starts_run).any())


def unused_column(where: str, labels: Collection[str], option: str) -> ChoiceNeededError:
    what = "bands" if option == "band_column" else "objects"
    return ChoiceNeededError(
        f"{where} looks like the names of {what} ({examples(labels, 3)}); name it with "
        f"{option_hint(option)}, or give that 'none' to read the rows as one curve"
    )
