"""The feature table's columns in the rest frame, where times are shorter by 1 + z."""

from collections.abc import Iterable, Iterator

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.catalog import match_catalog
from qsosift.io.notices import counted

# The power of 1 + z that takes each column to the rest frame.
_POWERS = {
    f"car1_{name}{end}": power
    for name, power in (("tau", -1), ("sigma2", 1))
    for end in ("", "_min", "_max")
}


def known_redshifts(catalog: pd.DataFrame) -> pd.Series:
    """By id. Catalogues write 0 or less for an unknown one."""
    return catalog[catalog["redshift"] > 0].set_index("id")["redshift"]


def required_redshifts(catalog: pd.DataFrame) -> pd.Series:
    """`known_redshifts` of a catalogue that was given for them alone."""
    redshifts = known_redshifts(catalog)
    if redshifts.empty:
        raise InputError(
            "the catalogue gives no positive redshift, which the rest-frame columns need; "
            "name its column `redshift`"
        )
    return redshifts


def checked_against(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> Iterator[RawCurve]:
    """The same curves, and at the end a word on the objects that get no rest-frame values."""
    lacking, count, last = set(catalog.loc[~(catalog["redshift"] > 0), "id"]), 0, None
    for raw in match_catalog(curves, catalog):
        if raw.problem != "no_light_curve":
            count, last = count + (raw.id in lacking and raw.id != last), raw.id
            yield raw
    if count:
        warn(f"{counted(count, 'object')} without a redshift, and so without rest-frame values")


def with_rest_frame(features: pd.DataFrame, redshifts: pd.Series | None) -> pd.DataFrame:
    """The table with `*_rest` columns, which are missing for an object without a redshift."""
    if redshifts is None:
        return features
    stretch = 1 + redshifts.reindex(features["id"]).to_numpy(float)
    powers = _POWERS | {"sf_amplitude": features["sf_gamma"]}
    return features.assign(
        **{f"{name}_rest": features[name] * stretch**power for name, power in powers.items()}
    )
