"""From an object's grouped rows to its curves: one for each band of each instrument."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qsosift.curves.bands import band_order
from qsosift.curves.copies import one_row_per_exposure
from qsosift.curves.gate import valid_rows
from qsosift.curves.raw import RawCurve
from qsosift.io.account import INVALID
from qsosift.io.grouping import Rows
from qsosift.io.notices import ChoiceNeededError, Notices, counted, examples, quoted
from qsosift.io.surveys.common.bands import UNNAMED_BAND, BandChoice
from qsosift.io.surveys.common.product import DETECTIONS, FORCED
from qsosift.settings.reading import option_hint

SUPERSEDED = "of detections, where there is forced photometry"
REPEATED = "that measure an exposure again"
_SEPARATOR = "\0"  # between a band's label and the kind of photometry


class Assembler:
    """Rows are grouped by band, instrument and kind of photometry, and are joined here."""

    def __init__(self, bands: BandChoice, notices: Notices) -> None:
        self.dropped: Counter[str] = Counter()  # rows, by reason
        self._bands, self._notices = bands, notices
        self._labels: set[str] = set()
        self._kinds: set[str] = set()
        self._curves: Counter[str] = Counter()  # by the kind of photometry that was used

    @property
    def needs_parts(self) -> bool:
        """Whether an object's rows have to be kept apart by their labels."""
        return len(self._labels - {"", UNNAMED_BAND}) > 1 or len(self._kinds) > 1

    def plain_names(self) -> dict[str, str] | None:
        """Each label's name, if no object can need more than that, as in most input."""
        filters = {self._bands.parts(label).filter for label in self._labels}
        names = {label: self._bands.name(label) for label in self._labels}
        is_plain = len(filters) == len(set(names.values())) == len(names) and not any(self._kinds)
        lacks_bands = UNNAMED_BAND in names or ("" in names and len(names) > 1)
        return names if is_plain and not lacks_bands else None

    def labelled(self, rows: Rows, kind: str = "") -> Rows:
        self._labels.update(rows.bands)
        self._kinds.add(kind)
        return replace(rows, bands=[x + _SEPARATOR + kind for x in rows.bands]) if kind else rows

    def curves(self, parts: Sequence[RawCurve]) -> list[RawCurve]:
        """One object's, from blue to red, under the names that its files give the bands."""
        by_label = self._by_label(parts) if any(self._kinds) else {p.band: p for p in parts}
        if len(by_label) > 1:
            self._join_spellings(by_label)
        if len(by_label) > 1 and not self._bands.all_bands:
            self._refuse_several(by_label)
        named = [label for label in by_label if label not in ("", UNNAMED_BAND)]
        if len(by_label) > 1 and len(named) < 2 and not self._bands.are_several:
            by_label = {max(named, default=""): _joined(list(by_label.values()))}
        if len(by_label) > 1 or self._bands.are_several:
            self._set_unnamed_aside(by_label)
        names = [self._bands.name(label) for label in by_label]
        curves = [
            _renamed(curve, name if names.count(name) == 1 else label)
            for name, (label, curve) in zip(names, by_label.items(), strict=True)
        ]
        return sorted(curves, key=lambda curve: band_order(curve.band)) if curves[1:] else curves

    def report(self) -> None:
        """Say which kind of photometry was used, if the input has both."""
        if self._kinds >= {FORCED, DETECTIONS}:
            forced, detections = self._curves[FORCED], self._curves[DETECTIONS]
            used = [f"forced photometry for {counted(forced, 'curve')}"] * bool(forced)
            used += [f"detections for {counted(detections, 'curve')} without it"] * bool(detections)
            self._notices.warn(
                "forced photometry",
                f"used {', and '.join(used) or 'no rows'}; detections hold only the epochs that "
                "differ from the template. To read them alone, name their file, or their table "
                f"with {option_hint('nested_column')}",
            )

    def _by_label(self, parts: Sequence[RawCurve]) -> dict[str, RawCurve]:
        """With forced photometry in place of detections, and each exposure once."""
        kinds: dict[str, dict[str, RawCurve]] = defaultdict(dict)
        for part in parts:
            label, _, kind = part.band.partition(_SEPARATOR)
            kinds[label][kind] = one_row_per_exposure(part) if kind else part
            self.dropped[REPEATED] += len(part.time) - len(kinds[label][kind].time)
        for of_band in kinds.values():
            usable = {kind: _usable_rows(part) for kind, part in of_band.items() if kind}
            if usable.get(FORCED) and DETECTIONS in of_band:
                self.dropped[SUPERSEDED] += usable[DETECTIONS]
                self.dropped[INVALID] += len(of_band.pop(DETECTIONS).time) - usable.pop(DETECTIONS)
            self._curves.update(kind for kind, count in usable.items() if count)
        return {label: _joined(list(of_band.values())) for label, of_band in kinds.items()}

    def _join_spellings(self, by_label: dict[str, RawCurve]) -> None:
        """Rows in "g" join those in "ztf_g"."""
        filters = {label: self._bands.parts(label).filter for label in by_label}
        for bare in set(filters.values()) & by_label.keys():
            same = [label for label in filters if filters[label] == bare]
            if same[1:] and (owner := self._bands.owner_of_bare(same)):
                by_label[bare] = _joined([by_label[bare], by_label.pop(owner)])
                if self._bands.name(owner) != bare or same[2:]:
                    message = f"the bands {quoted(bare)} and {quoted(owner)} are taken to be one"
                    self._notices.warn("names of bands", message)

    def _refuse_several(self, by_label: dict[str, RawCurve]) -> None:
        if len(named := sorted(by_label.keys() - {"", UNNAMED_BAND})) > 1:
            raise ChoiceNeededError(
                f"object {quoted(by_label[named[0]].id)}: found the bands {examples(named, 12)}, "
                f"of different instruments; choose one with {option_hint('band')}. To join those "
                f"of one table, name its bands' column with {option_hint('band_column')}"
            )

    def _set_unnamed_aside(self, by_label: dict[str, RawCurve]) -> None:
        """Where there are several bands, rows that name none could be in any."""
        if (curve := by_label.get(UNNAMED_BAND)) is None:
            return
        if _usable_rows(curve):
            self._notices.warn("blank bands", f"object {quoted(curve.id)} has rows in no band")
            self.dropped["in no band"] += len(curve.time)
            by_label[UNNAMED_BAND] = RawCurve(curve.id, problem="no_band")
        elif len(by_label) > 1:
            del by_label[UNNAMED_BAND]


def _renamed(curve: RawCurve, name: str) -> RawCurve:
    name = "" if name == UNNAMED_BAND else name
    return curve if curve.band == name else replace(curve, band=name)


def _usable_rows(curve: RawCurve) -> int:
    return int(np.count_nonzero(valid_rows(curve.time, curve.mag, curve.mag_err)))


def _joined(parts: list[RawCurve]) -> RawCurve:
    if len(parts) == 1:
        return parts[0]
    time, mag, mag_err = np.hstack([(part.time, part.mag, part.mag_err) for part in parts])
    fields = [part.fields for part in parts if part.fields is not None]
    return RawCurve(parts[0].id, time, mag, mag_err, fields=np.hstack(fields) if fields else None)
