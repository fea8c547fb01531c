"""The order and the columns of a target list."""

import numpy as np
import pandas as pd

from qsosift.classifier.catalog_evidence.evidence import TERMS
from qsosift.classifier.targets.coordinates import coordinates

_COLUMNS = [
    "rank", "source_id", "coordinates", "ra", "dec", "median_mag", "p_qso", "known_as",
    "p_variability", *TERMS, "w1_w2", "w2_w3", "wise_limits", "expected_purity", "status",
    "unfamiliar", "unfamiliar_in",
]  # fmt: skip


def best_first(sources: pd.DataFrame) -> pd.DataFrame:
    """Those without a `p_qso` come last."""
    return sources.sort_values(["p_qso", "source_id"], ascending=[False, True], ignore_index=True)


def ranked(sources: pd.DataFrame) -> pd.DataFrame:
    """From a row of the classifier for each source. Without a catalogue, the terms are 0."""
    rows = best_first(sources)
    absent = {"known_as": "", "p_variability": rows["p_qso"], **dict.fromkeys(TERMS, 0.0)}
    rows = rows.assign(
        rank=np.arange(1, len(rows) + 1),
        coordinates=coordinates(rows),
        **{name: value for name, value in absent.items() if name not in rows},
    )
    return rows[[name for name in _COLUMNS if name in rows]]
