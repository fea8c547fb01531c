"""Assertions and summaries that the archive tests share."""

from pathlib import Path

import numpy as np
import pandas as pd


def positions_of(bodies):
    return pd.DataFrame([{"id": body.name, "ra": body.ra, "dec": body.dec} for body in bodies])


def assert_curve(curve, expected):
    """The curve's rows that have a magnitude are exactly the expected ones, in any order."""
    rows = np.column_stack([curve.time, curve.mag, curve.mag_err])
    assert curve.problem == ""
    assert sorted(map(tuple, rows[np.isfinite(curve.mag)])) == sorted(zip(*expected, strict=True))


def assert_rows(table, curves):
    """A fetched table has exactly these curves, each a (time, mag, mag_err) by (field, band)."""
    groups = dict(list(table.groupby(["field", "band"])))
    assert groups.keys() == curves.keys()
    for key, rows in groups.items():
        found = sorted(map(tuple, rows[["time", "mag", "mag_err"]].to_numpy()))
        np.testing.assert_allclose(found, sorted(zip(*curves[key], strict=True)), rtol=1e-12)


def curves_of(body, archive, name=None):
    """What `assert_rows` expects of a body."""
    own = ((key, curve) for key, curve in body.curves.items() if key[0] == archive)
    return {(f"{name or archive}:{source}", band): curve for (_, source, band), curve in own}


def problems(retrieved):
    return [curve.problem for curve in retrieved.curves]


def accepted(retrieved):
    """The catalogue rows that have a light curve, by id."""
    return retrieved.catalog[[not problem for problem in problems(retrieved)]].set_index("id")


def cached_replies(settings, archive):
    return list(Path(settings.cache, archive).rglob("*.json"))
