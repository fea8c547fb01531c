"""The seeded order in which candidates enter a sample."""

import numpy as np
import pandas as pd

from qsosift.seeds import shuffled_rank


def draw(candidates: pd.DataFrame, count: int | None, seed: int) -> pd.DataFrame:
    """The first `count` candidates, or all, in a random order that only ids and seed decide.

    A larger sample therefore contains the smaller one, and reuses its cached replies.
    """
    rank = shuffled_rank(candidates["id"], seed, "archive draw")
    return candidates.iloc[np.argsort(rank)[:count]]
