"""Which quasars, controls and bands the timescale test uses."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Ints
from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.seeds import shuffled_rank
from qsosift.settings.config import Config

_PREFERRED_BANDS = ("r", "g")
_WELL_SAMPLED = 0.7  # of the best band's rows


@dataclass(frozen=True)
class Plan:
    """Which objects are measured, and in which bands."""

    redshifts: Mapping[str, float]  # of every quasar; NaN where unknown
    controls: frozenset[str]
    band: str
    second_band: str | None


def make_plan(
    catalog: pd.DataFrame,
    rows: Mapping[str, int],
    config: Config,
    band: str | None = None,
    *,
    without_curves: Collection[str] = (),
) -> Plan:
    """Choose the objects and bands. A class above its configured limit is sampled at random.

    `rows` is the result of `rows_by_band`. The ids `without_curves` are sampled last.
    """

    def subset(kind: str, limit: int) -> pd.DataFrame:
        members = catalog[catalog["class"] == kind]
        rank = sampling_rank(members["id"], without_curves, config.seed, "falling branch")
        return members[rank < limit]

    if band is not None and band not in rows:
        raise InputError(f"no quasar has rows in band {band!r}; they have {', '.join(rows)}")
    band = band or best_band(rows) or ""
    quasars = subset("qso", config.noise.max_quasars)
    controls = subset("control", config.noise.branch.max_controls)
    second = best_band({name: count for name, count in rows.items() if name != band and count})
    return Plan(
        quasars.set_index("id")["redshift"].to_dict(), frozenset(controls["id"]), band, second
    )


def sampling_rank(ids: pd.Series, last: Collection[str], seed: int, purpose: str) -> Ints:
    """`shuffled_rank`, but with the ids in `last` after all others."""
    return np.argsort(np.lexsort((shuffled_rank(ids, seed, purpose), ids.isin(last))))


def best_band(counts: Mapping[str, int]) -> str | None:
    """r, then g, if it has nearly the most measurements, and else the band that has."""
    good = [name for name in counts if counts[name] >= _WELL_SAMPLED * max(counts.values())]
    ranked = [name for name in _PREFERRED_BANDS if name in good]
    return next(iter(ranked + sorted(good, key=lambda name: (-counts[name], name))), None)


def ids_without_curves(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> set[str]:
    """The catalogue's quasars and controls that have no curve to measure."""
    return tested_ids(catalog) - {raw.id for raw in curves if not raw.problem}


def tested_ids(catalog: pd.DataFrame) -> set[str]:
    return set(catalog.loc[catalog["class"].isin(["qso", "control"]), "id"])


def rows_by_band(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> Counter[str]:
    """The number of the quasars' measurements in each band."""
    quasars, rows = set(catalog.loc[catalog["class"] == "qso", "id"]), Counter[str]()
    for raw in curves:
        rows[raw.band] += int(np.isfinite(raw.mag).sum()) * (raw.id in quasars)
    return +rows
