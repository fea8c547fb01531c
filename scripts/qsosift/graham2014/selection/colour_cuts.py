"""WISE colour cuts (section 4.5), on Vega magnitudes."""

import numpy as np
import pandas as pd

from qsosift.classifier.decisions import AMBIGUOUS, QSO, verdicts
from qsosift.settings.selection import ColourSettings


def colour_verdicts(catalog: pd.DataFrame, cuts: ColourSettings) -> dict[str, np.ndarray]:
    """Each cut's verdicts; unknown where a magnitude that it needs is missing."""
    w1, w2, w3 = catalog[["w1", "w2", "w3"]].to_numpy(dtype=float).T
    # Magnitudes have three decimals: rounding keeps a colour on an edge from falling either way.
    colour = np.round(w1 - w2, 9)
    known = np.isfinite(colour)

    def reliable(alpha: float, beta: float, gamma: float, *, printed: bool = True) -> np.ndarray:
        # Assef et al. 2018 hold the edge at alpha for W2 <= gamma.
        offset = w2 - gamma if printed else np.maximum(w2 - gamma, 0)
        edge = alpha * np.exp(beta * offset**2)
        return verdicts((colour > edge) & (w2 < cuts.assef_max_w2), known)

    return {
        "mateos": _mateos(colour, np.round(w2 - w3, 9), catalog["w3_limit"].to_numpy(), cuts),
        "stern": verdicts((colour > cuts.stern_min_w1_w2) & (w2 < cuts.stern_max_w2), known),
        "assef_r90": reliable(*cuts.assef_r90),
        "assef_r75": reliable(*cuts.assef_r75),
        "assef_c90": verdicts(colour > cuts.assef_c90, known),
        "assef_c75": verdicts(colour > cuts.assef_c75, known),
        "assef_r90_corrected": reliable(*cuts.assef_r90, printed=False),
        "assef_r75_corrected": reliable(*cuts.assef_r75, printed=False),
    }


def _mateos(
    w1_w2: np.ndarray, w2_w3: np.ndarray, is_limit: np.ndarray, cuts: ColourSettings
) -> np.ndarray:
    """With an upper limit in W3 the true W2 - W3 is bluer, so it can only rule the wedge out."""
    lower, upper = cuts.mateos_intercepts
    reddest = (w1_w2 - lower) / cuts.mateos_slope
    bluest = (w1_w2 - upper) / cuts.mateos_slope
    red_enough = (w2_w3 >= cuts.mateos_min_w2_w3) & (w2_w3 > bluest)
    measured = verdicts(red_enough & (w2_w3 < reddest), np.isfinite(w1_w2 + w2_w3))
    could_be_inside = red_enough & (reddest > cuts.mateos_min_w2_w3)
    return np.where(is_limit & could_be_inside, AMBIGUOUS, measured)


def overlap(quasars: pd.DataFrame, cut: str, method: str) -> dict[str, int]:
    """How many of the quasars with W1 and W2 a colour cut and a variability method each find."""
    found = quasars.dropna(subset="w1_w2")[[cut, method]] == QSO
    colour, variability = found[cut], found[method]
    return {
        "colour_only": int((colour & ~variability).sum()),
        "both": int((colour & variability).sum()),
        "variability_only": int((~colour & variability).sum()),
        "neither": int((~colour & ~variability).sum()),
    }
