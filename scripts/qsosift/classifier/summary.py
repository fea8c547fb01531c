"""The summary of a run: what was selected, how purely and completely, and any warnings."""

import heapq
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.decisions import THRESHOLD
from qsosift.io.notices import counted

_BEST = 24
_MANY = 0.2  # of the objects
WITHOUT_MODEL = {
    "measured": 0, "selected": 0, "estimated_share": None, "expected_purity": None,
    "adapted": False, "completeness": [],
}  # fmt: skip


class Summary:
    """Accumulates over the tables of one run."""

    def __init__(self, classifier: CalibratedModel) -> None:
        self._classifier = classifier
        self._measured = self._selected = self._unfamiliar = self._brief = 0
        self._quasars = 0.0  # expected among the selected
        self._best: list[dict[str, Any]] = []

    def add(self, table: pd.DataFrame) -> pd.DataFrame:
        selected, prior = table[table["p_qso"] > THRESHOLD], self._classifier.model.prior
        self._measured += int(table["p_qso"].count())
        self._selected += len(selected)
        self._unfamiliar += int(table["unfamiliar"].sum())
        self._brief += int(table["unfamiliar_in"].str.contains("log_baseline").sum())
        change = logit(self._classifier.share or prior) - logit(prior)
        self._quasars += float(expit(logit(selected["p_qso"].to_numpy()) + change).sum())
        contenders = self._best + selected.nlargest(_BEST, "p_qso").to_dict("records")
        self._best = heapq.nlargest(_BEST, contenders, key=lambda row: row["p_qso"])
        return table

    @property
    def best(self) -> pd.DataFrame:
        return pd.DataFrame(self._best)

    @property
    def summary(self) -> dict[str, Any]:
        calibrated = self._classifier
        return {
            "measured": self._measured,
            "selected": self._selected,
            "prior": calibrated.model.prior,
            "estimated_share": calibrated.share,
            "expected_purity": self._quasars / self._selected if self._selected else None,
            "adapted": calibrated.adaptation is not None,
            "completeness": list(calibrated.completeness),
        }

    @property
    def lines(self) -> list[str]:
        calibrated = self._classifier
        lines = [
            f"selected {self._selected:,} of {counted(self._measured, 'measured object')} "
            f"at p_qso > {THRESHOLD}, with a prior of {calibrated.model.prior:.3g}"
            + ", after adapting to their quiet ones"
            * (calibrated.adaptation is not None)
        ]
        if self._selected:
            basis = (
                f"the estimated share of quasars, {calibrated.share:.1%}"
                if calibrated.share
                else "that prior"
            )
            lines.append(f"expected purity {self._quasars / self._selected:.0%} at {basis}")
        if calibrated.completeness:
            bins = _by_magnitude(pd.DataFrame(calibrated.completeness))
            count = int(np.sum([row["injected"] for row in calibrated.completeness]))
            lines.append(
                f"completeness for {count} simulated quasars injected into this input: {bins}"
            )
        return lines

    @property
    def cautions(self) -> list[str]:
        calibrated = self._classifier
        remedy = (
            "it was taken out where it shows" if calibrated.is_sky else "it passes for variability"
        )
        cautions = [f"{step}, as if the zero point changed; {remedy}" for step in calibrated.steps]
        if self._brief:
            low, high = (10**edge for edge in calibrated.model.familiar["log_baseline"])
            cautions.append(
                f"{counted(self._brief, 'object')} with a baseline outside the model's "
                f"{low:,.0f} to {high:,.0f} days, so that p_qso cannot be trusted"
            )
        elif self._unfamiliar > _MANY * self._measured and not calibrated.steps:
            cautions.append(
                f"{self._unfamiliar:,} of {self._measured:,} objects are unlike the model's "
                "training data, so that p_qso cannot be trusted; see unfamiliar_in"
            )
        return cautions


def _by_magnitude(bins: pd.DataFrame) -> str:
    """Bins that would be spelt alike are given as one."""
    low, high = (bins[edge].map("{:.1f}".format) for edge in ("brightest", "faintest"))
    groups = bins.groupby(low.where(low == high, low + "-" + high), sort=False)
    return ", ".join(
        f"{np.average(rows['selected'], weights=rows['injected']):.0%} at {mags} mag"
        for mags, rows in groups
    )
