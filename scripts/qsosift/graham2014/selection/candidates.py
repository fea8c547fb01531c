"""Quasar candidates among unlabelled objects, and a representative few to observe (section 5.2)."""

import numpy as np
import pandas as pd

from qsosift.classifier.decisions import THRESHOLD
from qsosift.classifier.targets.coordinates import sexagesimal
from qsosift.graham2014.selection.cross_validation import is_unlabelled
from qsosift.seeds import shuffled_rank

_PROPERTIES = ["median_mag", "n_obs", "w1_w2"]


def rank_candidates(objects: pd.DataFrame) -> pd.DataFrame:
    """The unlabelled objects that the ensemble selects, likeliest first."""
    chosen = objects[is_unlabelled(objects) & (objects["p_qso"] > THRESHOLD)]
    ranked = chosen.sort_values(["p_qso", "bb11_signif_qso", "id"], ascending=[False, False, True])
    return ranked.assign(rank=np.arange(1, len(ranked) + 1))


def follow_up_list(objects: pd.DataFrame, size: int, seed: int) -> pd.DataFrame:
    """Representative candidates with positions, then those of subclass "observed", each by RA."""
    placed = objects.dropna(subset=["ra", "dec"])
    observed = placed["subclass"] == "observed"
    chosen = representative(rank_candidates(placed[~observed]), size, seed)
    return pd.concat([rows.sort_values(["ra", "id"]) for rows in (chosen, placed[observed])])


def representative(candidates: pd.DataFrame, size: int, seed: int) -> pd.DataFrame:
    """One random candidate from each of `size` equally full cells.

    The cells come from cutting by magnitude, epoch count and colour in turn.
    """
    properties = [name for name in _PROPERTIES if candidates[name].notna().any()]

    def pick(rows: pd.DataFrame, wanted: int, depth: int) -> list[int]:
        if len(rows) <= wanted:
            return list(rows.index)
        if wanted == 1:
            return [rows.index[shuffled_rank(rows["id"], seed, "follow-up").argmin()]]
        rows = rows.sort_values([properties[depth % len(properties)], "id"])
        share = wanted // 2
        cut = round(len(rows) * share / wanted)
        return pick(rows[:cut], share, depth + 1) + pick(rows[cut:], wanted - share, depth + 1)

    return candidates.loc[pick(candidates, size, 0)]


def qc_name(ra: float, dec: float) -> str:
    """The paper's designation, such as QC0015+2135: the position truncated to minutes."""
    return "QC" + "".join(
        text[: text.rindex(" ")].replace(" ", "") for text in sexagesimal(ra, dec)
    )
