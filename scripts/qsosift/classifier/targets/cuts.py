"""Which sources a target list keeps: the observer's filters, then a number or a purity."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.quasar_share import estimate_share
from qsosift.classifier.catalog_evidence.evidence import catalog_odds
from qsosift.classifier.prediction import NO_MODEL, Choices
from qsosift.classifier.purity import expected_purity, expected_quasars, odds_against_field
from qsosift.classifier.targets.ranking import best_first
from qsosift.errors import InputError, warn
from qsosift.io.notices import counted, examples


@dataclass(frozen=True)
class Cuts:
    """The options of `qsosift.targets`. Declinations are in degrees."""

    top: int | None = None
    purity: float | None = None
    min_mag: float | None = None
    max_mag: float | None = None
    min_dec: float | None = None
    max_dec: float | None = None
    exclude_known: bool = False

    def __post_init__(self) -> None:
        if self.top is not None and self.purity is not None:
            raise InputError("give --top or --purity, not both")
        if self.top is not None and not (isinstance(self.top, Integral) and self.top >= 1):
            raise InputError(f"--top must be a whole number from 1 up, not {self.top!r}")
        if self.purity is not None and not (isinstance(self.purity, Real) and 0 < self.purity < 1):
            raise InputError(f"--purity must be between 0 and 1, not {self.purity!r}")
        _check_range("mag", self.min_mag, self.max_mag, 99)
        _check_range("dec", self.min_dec, self.max_dec, 90)

    def check(self, choices: Choices) -> None:
        """Refuse a filter that could do nothing, before any work is done."""
        is_listed = choices.catalog is not None and (choices.catalog["known_as"] != "").any()
        if self.exclude_known and not (choices.crossmatch or is_listed):
            raise InputError("--exclude-known needs --crossmatch, or a --catalog with known_as")

    def check_purity(self, classifier: CalibratedModel | None) -> None:
        if self.purity is not None and not (classifier and classifier.share_for_purity):
            reason = classifier.why_no_share if classifier else NO_MODEL
            raise InputError(
                f"--purity cannot be used, since no purity can be estimated: {reason}; give --top"
            )

    def applied(self, sources: pd.DataFrame, classifier: CalibratedModel | None) -> pd.DataFrame:
        """The sources that are kept, best first, with the `expected_purity` down to each."""
        rows = best_first(self._filtered(sources))
        p_qso = rows["p_qso"].dropna().to_numpy(float)
        added = catalog_odds(rows)[: len(p_qso)]
        purities = np.full(len(p_qso), np.nan)[: self.top]
        if classifier and classifier.share_for_purity:
            if len(p_qso) < sources["p_qso"].count():
                classifier = _for_remainder(classifier, p_qso, added)
            purities = _purities(classifier, p_qso, added, len(purities))
        rows["expected_purity"] = pd.Series(purities, dtype=float)
        if self.purity is not None:
            (reached,) = np.nonzero(purities >= self.purity)
            if len(purities) and not len(reached):
                warn(
                    f"no list reaches a purity of {self.purity:g}; the best is {max(purities):.2f}"
                )
            return rows.head(reached.max(initial=-1) + 1)
        if self.top is not None and len(purities) < self.top:
            warn(f"--top {self.top}, but only {counted(len(purities), 'source')} can be ranked")
        return rows if self.top is None else rows.head(len(purities))

    def _filtered(self, rows: pd.DataFrame) -> pd.DataFrame:
        if self.exclude_known:
            rows = rows[rows["known_as"] == ""]
        ranges = {"median_mag": (self.min_mag, self.max_mag), "dec": (self.min_dec, self.max_dec)}
        for name, (low, high) in ranges.items():
            if low is None and high is None:
                continue
            if unknown := rows.loc[rows[name].isna(), "source_id"].tolist():
                count = counted(len(unknown), "source")
                warn(f"{count} left out for want of a {name} to filter by: {examples(unknown)}")
            limits = -math.inf if low is None else low, math.inf if high is None else high
            rows = rows[rows[name].astype(float).between(*limits)]
        return rows


def _check_range(name: str, low: float | None, high: float | None, largest: float) -> None:
    for flag, value in ((f"--min-{name}", low), (f"--max-{name}", high)):
        if value is not None and not (isinstance(value, Real) and abs(value) <= largest):
            raise InputError(f"{flag} must be from -{largest} to {largest}, not {value!r}")
    if low is not None and high is not None and low > high:
        raise InputError(f"--min-{name} {low:g} is above --max-{name} {high:g}")


def _for_remainder(classifier: CalibratedModel, p_qso: Floats, added: Floats) -> CalibratedModel:
    """Filters can leave a lower share of quasars, as when the known ones are taken out."""
    share = estimate_share(odds_against_field(classifier, p_qso, added))
    return replace(classifier, share=min(share, classifier.share_for_purity or 1))


def _purities(classifier: CalibratedModel, p_qso: Floats, added: Floats, count: int) -> Floats:
    """Of the first source, the first two, and so on up to `count`."""
    quasars = np.cumsum(expected_quasars(classifier, p_qso[:count], added[:count]))
    return np.array(
        [
            expected_purity(classifier, p_qso[last], last + 1, quasars[last], len(p_qso))
            for last in range(count)
        ],
        float,
    )
