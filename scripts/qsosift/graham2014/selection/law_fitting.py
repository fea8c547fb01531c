"""Refitting the wavelet laws to a survey's own classes (section 4.3)."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.measure.wavelet_laws import law_chi2, log_points
from qsosift.population.medians import binned_medians
from qsosift.settings.selection import BinningSettings, WaveletLaw, WaveletLawSettings

_BREAK_STEP = 0.02  # in log2(tau)


class TooFewBinsError(ValueError):
    """The median curve has too few bins for a law's free parameters."""


def law_terms(law: Mapping[str, Any]) -> dict[str, float]:
    """A law's fields as single numbers: break_at, below_0 (the constant), below_1 and so on."""
    terms = {"break_at": law["break_at"]}
    for branch in ("below", "above"):
        terms |= {f"{branch}_{power}": value for power, value in enumerate(law[branch][::-1])}
    return terms


def well_averaged(wavelets: pd.DataFrame) -> pd.DataFrame:
    """The levels whose window fits at least twice into its curve.

    A longer one gives the square of about one coefficient, whose median is under half its mean.
    """
    if "windows" not in wavelets:
        return wavelets
    return wavelets[(wavelets["windows"] > 2.0 ** wavelets["level"]).fillna(False)]


def refit_law(wavelets: pd.DataFrame, form: WaveletLaw, binning: BinningSettings) -> WaveletLaw:
    """Least squares through the binned medians: polynomials like `form`'s that meet at a break.

    It leaves out the levels that are not `well_averaged`, which would hide a rise.
    """
    medians = binned_medians(log_points(well_averaged(wavelets)), binning)
    x, y, weight = medians.log_tau, medians.log_variance, np.sqrt(medians.count)
    below, above = len(form.below) - 1, len(form.above) - 1
    if len(x) < below + above + 3:
        raise TooFewBinsError(f"only {len(x)} bins of tau hold {binning.min_points} points")

    def fit(break_at: float) -> tuple[float, float, Floats]:
        left, right = np.minimum(x - break_at, 0), np.maximum(x - break_at, 0)
        columns = [left**p for p in range(below + 1)] + [right**p for p in range(1, above + 1)]
        design = np.transpose(columns) * weight[:, None]
        terms = np.linalg.lstsq(design, y * weight)[0]
        return float(np.sum((design @ terms - y * weight) ** 2)), break_at, terms

    breaks = np.arange(x[below], x[-above - 1], _BREAK_STEP)
    _, break_at, terms = min(map(fit, breaks), key=lambda result: result[0])

    def about_zero(terms: Floats) -> tuple[float, ...]:
        shifted = np.polynomial.Polynomial(terms)(np.polynomial.Polynomial([-break_at, 1]))
        return tuple(np.pad(shifted.coef, (0, len(terms) - len(shifted.coef)))[::-1].tolist())

    return WaveletLaw(
        break_at=float(break_at),
        below=about_zero(terms[: below + 1]),
        above=about_zero(np.append(terms[0], terms[below + 1 :])),
    )


def refit_laws(
    training: pd.DataFrame,
    wavelets: pd.DataFrame,
    forms: WaveletLawSettings,
    binning: BinningSettings,
) -> dict[str, WaveletLaw]:
    """The law of each class, from that class's training objects."""
    label = wavelets["id"].map(training.set_index("id")["class"])
    return {
        name: refit_law(wavelets[label == name], getattr(forms, name), binning)
        for name in ("qso", "star")
    }


def law_margin(
    laws: dict[str, WaveletLaw], wavelets: pd.DataFrame, weighted: bool
) -> Callable[[pd.DataFrame], Floats]:
    """A function of objects that is positive where the quasar law fits better."""

    def margin(objects: pd.DataFrame) -> Floats:
        own = wavelets[wavelets["id"].isin(objects["id"])]
        difference = law_chi2(own, laws["star"], weighted) - law_chi2(own, laws["qso"], weighted)
        return difference.reindex(objects["id"]).to_numpy()

    return margin
