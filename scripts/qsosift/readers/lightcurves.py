"""Users' light-curve files, as a stream of objects."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from qsosift.curves.batch import RawCurve
from qsosift.files import PathLike
from qsosift.settings.reading import ReadOptions

_DEFAULTS = ReadOptions()


def read_curves(paths: Sequence[PathLike], options: ReadOptions = _DEFAULTS) -> Iterator[RawCurve]:
    table = pd.concat(pd.read_csv(path, converters={"id": str}) for path in paths)
    for name, rows in table.groupby("id", sort=False):
        yield RawCurve(str(name), *(rows[c].to_numpy(float) for c in ("time", "mag", "mag_err")))


def check_inputs(paths: Sequence[PathLike], options: ReadOptions = _DEFAULTS) -> None:
    for path in paths:
        pd.read_csv(path, nrows=1)


def input_files(paths: Sequence[PathLike]) -> list[Path]:
    return [Path(path) for path in paths]
