"""The light curves that the benchmarks time."""

import os
import platform
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from qsosift.curves.gate import Curve, admit
from qsosift.io.lightcurves import read_curves
from qsosift.simulate.observing import CADENCES
from qsosift.simulate.random_walk import car1_signal
from qsosift.simulate.stars import rr_lyrae

EPOCHS = 250


def typical_curves(count: int) -> tuple[list[Curve], str]:
    """Curves of 245 to 255 epochs, and what they are: real if QSOSIFT_REAL_DATA has CRTS."""
    folder = os.environ.get("QSOSIFT_REAL_DATA")
    if not folder:
        return [simulated_curve(seed) for seed in range(count)], "simulated CRTS curves"
    raws = sorted(read_curves([Path(folder, "crts", "lightcurves.csv.gz")]), key=lambda raw: raw.id)
    screened = (raw.screened() for raw in raws)
    curves = [curve for curve in screened if abs(len(curve) - EPOCHS) <= 5]
    return list(islice(curves, 0, None, max(1, len(curves) // count)))[:count], "real CRTS curves"


def simulated_curve(seed: int, epochs: int = EPOCHS) -> Curve:
    """A quasar or, for an odd seed, an RR Lyrae star, in eight seasons of four-exposure visits."""
    rng = np.random.default_rng(seed)
    visits = -(-epochs // 4)
    nights = rng.integers(8, size=visits) * 365.25 + rng.uniform(0, 200, visits)
    time = np.sort((nights[:, None] + np.arange(4) / 144).ravel())[:epochs]
    signal = rr_lyrae(time, rng) if seed % 2 else car1_signal(time, 500, 1e-4, rng)
    return admit(time, *CADENCES["crts"].observe(rng.normal(18.4, 0.8) + signal, rng))


def write_catalog(
    folder: Path, count: int, columns: Callable[[np.ndarray], tuple[Any, Any]], **partitioning: Any
) -> None:
    """A HATS catalogue of objects all over the sky, whose ids count from 0.

    For some ids, `columns` gives the lengths of their curves, and by name those curves end to end.
    """
    import lsdb
    from nested_pandas.series.ext_array import NestedExtensionArray

    rng = np.random.default_rng(0)
    ra, dec = rng.uniform(0, 360, count), np.degrees(np.arcsin(rng.uniform(-1, 1, count)))
    objects = pd.DataFrame({"id": np.arange(count), "ra": ra, "dec": dec})
    catalog = lsdb.from_dataframe(objects, margin_threshold=None, **partitioning)

    def with_curves(frame: Any) -> Any:
        lengths, values = columns(frame["id"].to_numpy())
        edges = np.cumsum([0, *lengths])
        lists = [pa.ListArray.from_arrays(edges, part) for part in values.values()]
        return frame.assign(
            lc=NestedExtensionArray(pa.StructArray.from_arrays(lists, list(values)))
        )

    catalog.map_partitions(with_curves, meta=with_curves(catalog.meta)).write_catalog(
        folder,
        as_collection=False,
        progress_bar=False,
        write_table_kwargs={"compression": "zstd", "compression_level": 1},
    )


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    name = names[0] if names else platform.machine()
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"
