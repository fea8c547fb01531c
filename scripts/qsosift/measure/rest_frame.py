"""The feature table's columns in the rest frame, where times are shorter by 1 + z."""

import pandas as pd

# The power of 1 + z that takes each column to the rest frame.
_POWERS = {
    f"car1_{name}{end}": power
    for name, power in (("tau", -1), ("sigma2", 1))
    for end in ("", "_min", "_max")
}


def redshifts_of(quasars: pd.DataFrame) -> pd.Series:
    """By id. Catalogues write 0 or less for an unknown one."""
    return quasars[quasars["redshift"] > 0].set_index("id")["redshift"]


def with_rest_frame(features: pd.DataFrame, redshifts: pd.Series | None) -> pd.DataFrame:
    """The table with `*_rest` columns, which are missing for an object without a redshift."""
    if redshifts is None:
        return features
    stretch = 1 + redshifts.reindex(features["id"]).to_numpy(float)
    powers = _POWERS | {"sf_amplitude": features["sf_gamma"]}
    return features.assign(
        **{f"{name}_rest": features[name] * stretch**power for name, power in powers.items()}
    )
