"""A simulated survey as the two tables that the public functions read."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import ValidationError

from qsosift.errors import InputError
from qsosift.seeds import shuffled_rank
from qsosift.settings.simulation import SimulationSettings
from qsosift.simulate import mock_survey

_BANDS = {"crts": "V", "stripe82": "r", "macho": "b"}
_CATALOG = ["id", "class", "subclass", "ra", "dec", "redshift", "w1", "w2", "w3", "w3_limit"]


def simulate_survey(
    *,
    quasars: int = 30,
    stars: int = 30,
    controls: int = 240,
    cadence: Literal["crts", "stripe82", "macho"] = "crts",
    seed: int = 0,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A small simulated survey in one band, for trying the other functions.

    The quasars are damped random walks, and the noise is tidier than a telescope's, so a score on
    these curves says nothing of real ones. Every id starts with "simulated", which marks whatever
    is made from it, and none gives away its class.

    Parameters
    ----------
    quasars : int, default 30
        The number of quasars.
    stars : int, default 30
        The number of stars, of which most pulsate or eclipse.
    controls : int, default 240
        The number of field sources, of which most are constant and none is a quasar.
    cadence : {"crts", "stripe82", "macho"}, default "crts"
        The survey whose seasons, depth and part of the sky are imitated.
    seed : int, default 0
        The same arguments give the same survey.

    Returns
    -------
    tuple of two pandas.DataFrame
        The light curves, with `id`, `time` (MJD), `mag`, `mag_err` (mag), `band`, `ra` and `dec`
        (degrees). Then the catalogue, with each `id`, its true `class` and `subclass`, its
        position, any `redshift`, and `w1`, `w2`, `w3` (Vega) and `w3_limit` if WISE would see it.

    Raises
    ------
    InputError
        If a number is negative or not whole, all are zero, or the cadence is unknown.
    """
    if cadence not in _BANDS:
        raise InputError(f"cadence must be one of {', '.join(_BANDS)}, not {cadence!r}")
    try:
        settings = SimulationSettings(
            quasars=quasars, stars=stars, controls=controls, control_quasar_fraction=0
        )
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"{problem['loc'][0]} must be a whole number, 0 or more, not {problem['input']!r}"
        ) from None
    objects = list(mock_survey.simulate_survey(cadence, settings, seed))
    if not objects:
        raise InputError("a survey needs at least one quasar, star or control")

    # The simulator's own ids name the class, so the objects are shuffled and numbered afresh.
    order = np.argsort(shuffled_rank((curve.id for _, curve in objects), seed, "numbering"))
    rows, curves = zip(*(objects[place] for place in order), strict=True)
    ids = [f"simulated-{number:04d}" for number in range(1, len(rows) + 1)]
    catalog = pd.DataFrame(rows).assign(id=ids).reindex(columns=_CATALOG)
    catalog["w3_limit"] = catalog["w3_limit"].eq(True)

    epochs = catalog.loc[catalog.index.repeat([len(curve.time) for curve in curves])]
    measured = {
        name: np.concatenate([getattr(curve, name) for curve in curves])
        for name in ("time", "mag", "mag_err")
    }
    table = epochs[["id"]].assign(**measured, band=_BANDS[cadence]).reset_index(drop=True)
    return table.join(epochs[["ra", "dec"]].reset_index(drop=True)), catalog
