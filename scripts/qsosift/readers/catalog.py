"""Users' catalogues."""

from collections.abc import Iterable, Iterator

import pandas as pd

from qsosift.curves.batch import RawCurve
from qsosift.files import PathLike
from qsosift.readers.catalog_columns import complete_catalog


def read_catalog(path: PathLike) -> pd.DataFrame:
    return complete_catalog(pd.read_csv(path, converters={"id": str}))


def match_catalog(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> Iterator[RawCurve]:
    unseen = dict.fromkeys(catalog["id"])
    for curve in curves:
        unseen.pop(curve.id, None)
        yield curve
    for name in unseen:
        yield RawCurve(name, problem="no_light_curve")
