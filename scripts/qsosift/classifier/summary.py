"""The summary of a run: what was selected, how purely and completely, and any warnings."""

import heapq
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit

from qsosift.classifier.calibration.adaptation import LARGEST_CHANGE
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.catalog_evidence.evidence import catalog_odds
from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.purity import (
    FEWEST_FOR_A_PURITY,
    expected_purity,
    expected_quasars,
    false_alarm_rate,
)
from qsosift.io.notices import counted, quoted

_BEST = 24
_MANY = 0.2  # of the sources
_LOWER_CUTS = (0.2, 0.05)
_TOO_FEW = f"a purity needs {FEWEST_FOR_A_PURITY} selected sources"
_NAMED = 3  # sources in a warning
_CLEARLY_VARIABLE = 2.0  # in log odds
_BLUE, _FEWEST_COLOURS = 0.5, 5  # mag in W1 - W2, and sources
_NO_COMPLETENESS = "simulated quasars have no WISE colours or astrometry"
WITHOUT_MODEL: dict[str, Any] = {
    "measured": 0, "selected": 0, "estimated_share": None, "share_interval": None,
    "expected_purity": None, "false_alarm_rate": None, "lower_cuts": [], "adapted": False,
    "completeness": None, "why_unknown": "no model could be trained",
}  # fmt: skip


@dataclass
class _NamedSources:
    """The sources that a warning is about: their number, and the first few by name."""

    count: int = 0
    names: list[str] = field(default_factory=list)

    def add(self, ids: pd.Series) -> None:
        self.count += len(ids)
        self.names = heapq.nsmallest(_NAMED, [*self.names, *ids])

    def __str__(self) -> str:
        return ", ".join(map(quoted, self.names)) + ", ..." * (self.count > len(self.names))


class Summary:
    """Accumulates over the tables of one run. Everything is counted by source, not by id."""

    def __init__(self, classifier: CalibratedModel) -> None:
        self._calibrated, prior = classifier, classifier.model.prior
        # At a cut equal to the prior, a source is selected if its own curve favours a quasar.
        lower = [cut for cut in (*_LOWER_CUTS, prior) if prior <= cut < THRESHOLD]
        self._cuts = np.array([THRESHOLD, *dict.fromkeys(lower)])
        self._selected, self._quasars = np.zeros(len(self._cuts), int), np.zeros(len(self._cuts))
        self._measured = self._ids = self._variable_with_colours = self._variable_and_blue = 0
        self._unfamiliar, self._brief, self._stepped = (
            _NamedSources(),
            _NamedSources(),
            _NamedSources(),
        )
        self._best: list[dict[str, Any]] = []

    def add(self, table: pd.DataFrame) -> pd.DataFrame:
        measured = table[table["p_qso"].notna()]
        sources = measured[measured["id"] == measured.get("source_id", measured["id"])]
        self._ids, self._measured = self._ids + len(measured), self._measured + len(sources)
        p_qso = sources["p_qso"].to_numpy(float)
        is_above = p_qso > self._cuts[:, None]
        self._selected += is_above.sum(axis=1)
        self._quasars += is_above @ expected_quasars(self._calibrated, p_qso, catalog_odds(sources))
        odd = sources[sources["unfamiliar"]]
        self._unfamiliar.add(odd["id"])
        self._brief.add(odd.loc[odd["unfamiliar_in"].str.contains("log_baseline"), "id"])
        self._stepped.add(odd.loc[odd["unfamiliar_in"].str.contains("zero_point_step"), "id"])
        if self._calibrated.with_catalog:
            odds = logit(sources["p_variability"]) - logit(self._calibrated.model.prior)
            is_clear = (odds > _CLEARLY_VARIABLE) & (sources["log_odds_wise"] != 0)
            self._variable_with_colours += int(is_clear.sum())
            self._variable_and_blue += int((sources.loc[is_clear, "w1_w2"] < _BLUE).sum())
        contenders = self._best + sources[is_above[0]].nlargest(_BEST, "p_qso").to_dict("records")
        self._best = heapq.nlargest(_BEST, contenders, key=lambda row: row["p_qso"])
        return table

    @property
    def best(self) -> pd.DataFrame:
        return pd.DataFrame(self._best)

    @property
    def summary(self) -> dict[str, Any]:
        """docs/find-quasars.md defines the keys. What cannot be known is None."""
        calibrated, (selection, *lower) = self._calibrated, self._selections
        return {
            "measured": self._measured,
            "selected": selection["selected"],
            "prior": calibrated.model.prior,
            "estimated_share": calibrated.share,
            "share_interval": calibrated.share_interval,
            "expected_purity": selection["expected_purity"],
            "false_alarm_rate": false_alarm_rate(calibrated, THRESHOLD),
            "lower_cuts": lower,
            "adapted": calibrated.adaptation is not None,
            "completeness": list(calibrated.completeness) or None,
            "why_unknown": calibrated.why_no_share
            or (_TOO_FEW if selection["expected_purity"] is None else None),
        } | ({"why_no_completeness": _NO_COMPLETENESS} if calibrated.with_catalog else {})

    @property
    def lines(self) -> list[str]:
        calibrated, values = self._calibrated, self.summary
        sources = counted(self._measured, "measured source")
        ids = f" ({self._ids:,} ids)" * (self._ids > self._measured)
        lines = [
            f"selected {values['selected']:,} of {sources}{ids} at p_qso > {THRESHOLD}, "
            f"with a prior of {values['prior']:.3g}",
            self._share_line(values),
        ]
        if values["false_alarm_rate"] is not None:
            rate = values["false_alarm_rate"]
            lines.append(f"with their nights shuffled, {rate:.1%} of the sources are selected")
        if values["lower_cuts"]:
            lines.append("; ".join(map(_cut_clause, values["lower_cuts"])))
        if calibrated.completeness:
            bins = pd.DataFrame(calibrated.completeness)
            lines.append(
                f"completeness for {bins['injected'].sum()} simulated quasars injected into this "
                f"input: {_by_magnitude(bins)}"
            )
        if calibrated.with_catalog:
            lines.append(
                "these figures include the catalogue's evidence; the completeness of that combined "
                f"selection cannot be measured, since {_NO_COMPLETENESS}"
            )
        if calibrated.adaptation:
            lines.append(
                f"adapting to this input's quiet sources lowered p_qso by at most "
                f"{LARGEST_CHANGE:.2f}; --no-adapt turns that off"
            )
        return lines

    @property
    def cautions(self) -> list[str]:
        calibrated = self._calibrated
        remedy = (
            "it was taken out where it shows"
            if calibrated.can_adapt
            else "it passes for variability"
        )
        across = f" (observed across a step: {self._stepped})" * bool(self._stepped.count)
        cautions = [
            f"{step}, as if the zero point changed; {remedy}{across}" for step in calibrated.steps
        ]
        if self._brief.count:
            low, high = (10**edge for edge in calibrated.model.familiar["log_baseline"])
            cautions.append(
                f"{counted(self._brief.count, 'object')} with a baseline outside the model's "
                f"{low:,.0f} to {high:,.0f} days, so that p_qso cannot be trusted: {self._brief}"
            )
        elif self._unfamiliar.count > _MANY * self._measured and not calibrated.steps:
            cautions.append(
                f"{self._unfamiliar.count:,} of {self._measured:,} objects are unlike the model's "
                f"training data, so that p_qso cannot be trusted: {self._unfamiliar}; "
                "see unfamiliar_in"
            )
        blue, variable = self._variable_and_blue, self._variable_with_colours
        if variable >= _FEWEST_COLOURS and blue > variable / 2:
            cautions.append(
                f"{blue:,} of the {variable:,} sources with colours and clear quasar variability "
                f"have W1 - W2 below {_BLUE}: they are stars or wrong matches, or the WISE "
                "magnitudes are AB and not Vega"
            )
        selection, *lower = self._selections
        helpful = [each for each in lower if each["selected"]]
        if helpful and selection["selected"] <= 0.2 * (calibrated.share or 0) * self._measured:
            cautions.append(
                f"at a prior of {calibrated.model.prior:.2g}, only "
                f"{counted(selection['selected'], 'source')} can reach p_qso > {THRESHOLD}; "
                + _cut_clause(helpful[0])
            )
        return cautions

    @property
    def _selections(self) -> list[dict[str, Any]]:
        rows = zip(
            self._cuts.tolist(), self._selected.tolist(), self._quasars.tolist(), strict=True
        )
        return [
            {
                "p_qso": cut,
                "selected": selected,
                "expected_purity": expected_purity(
                    self._calibrated, cut, selected, quasars, self._measured
                )
                if selected >= FEWEST_FOR_A_PURITY
                else None,
            }
            for cut, selected, quasars in rows
        ]

    def _share_line(self, values: dict[str, Any]) -> str:
        purity = values["expected_purity"]
        if values["share_interval"]:
            low, high = values["share_interval"]
            share = f"share of quasars {values['estimated_share']:.1%} ({low:.1%} to {high:.1%})"
            return share + (
                f"; {_TOO_FEW}" if purity is None else f", and expected purity {purity:.0%} or more"
            )
        if purity is not None:
            return f"expected purity {purity:.0%}, if that prior is the true share of quasars"
        return f"no share of quasars, and so no purity, can be given: {values['why_unknown']}"


def _cut_clause(selection: dict[str, Any]) -> str:
    purity = selection["expected_purity"]
    clause = f"p_qso > {selection['p_qso']:.2g} would select {selection['selected']:,}"
    if not selection["selected"]:
        return clause
    return clause + (" of unknown purity" if purity is None else f" at a purity of {purity:.0%}")


def _by_magnitude(bins: pd.DataFrame) -> str:
    """Bins that would be spelt alike are given as one."""
    low, high = (bins[edge].map("{:.1f}".format) for edge in ("brightest", "faintest"))
    groups = bins.groupby(low.where(low == high, low + "-" + high), sort=False)
    return ", ".join(
        f"{np.average(rows['selected'], weights=rows['injected']):.0%} at {mags} mag"
        for mags, rows in groups
    )
