"""`fit_population` between its arguments and its files."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, TextIO

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.catalog import match_catalog
from qsosift.io.figure_style import check_figure_path, save, styled
from qsosift.io.files import PathLike, as_plain, write_json
from qsosift.measure.parallel import map_chunks
from qsosift.population.variability.analysis import analyse_population
from qsosift.population.variability.covariates import WAVELENGTH
from qsosift.population.variability.figure import population_figure
from qsosift.population.variability.period_ranges import periods_from
from qsosift.settings.config import Config


def fit_and_write(
    curves: Iterable[RawCurve],
    catalog: pd.DataFrame,
    config: Config,
    *,
    against: Sequence[str],
    periods: str | Sequence[float] | None,
    band: str | None,
    jobs: int | None,
    figure: PathLike | None,
    output: PathLike | TextIO | None,
) -> dict[str, Any]:
    """The result in plain types. Its warnings are issued too."""
    edges = periods_from(periods)
    if WAVELENGTH in against:
        raise InputError(f"{WAVELENGTH} names the slope with the bands; rename that column")
    if figure is not None:
        check_figure_path(figure)
    listed, spread = match_catalog(curves, catalog), partial(map_chunks, jobs=jobs)
    result = as_plain(
        analyse_population(
            listed, catalog, config, against=against, periods=edges, band=band, map_chunks=spread
        )
    )
    for note in result["warnings"]:
        warn(note)
    if output is not None:
        write_json(output, result)
    if figure is not None and not result["power_spectrum"]:
        warn(f"{figure} was not written: there is nothing to draw")
    elif figure is not None:
        with styled(config.plots):
            save(population_figure(result), figure)
    return result
