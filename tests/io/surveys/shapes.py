"""Curves as nested records, in the shapes of alerts and crossmatches."""

import pandas as pd

from tests.io.surveys.containers import records
from tests.io.surveys.writers import (
    WRITERS,
    alerts,
    make_curves,
    without,
)

CURVES = make_curves(bands=("r", "i"))


def rows_of(columns, curves):
    return records(pd.DataFrame(columns(curves)))


def as_lists(row):
    """Lists of records become records of lists, as nested-pandas stores them."""
    return {
        name: {key: [record[key] for record in cell] for key in cell[0]}
        if isinstance(cell, list) and isinstance(cell[0], dict)
        else cell
        for name, cell in row.items()
    }


def ztf_alert(id_, curves):
    *earlier, newest = rows_of(alerts, curves)
    return {"objectId": id_, "candidate": newest | {"rb": 0.9}, "prv_candidates": earlier or None}


def prefixed(prefix, columns, curves):
    return {
        prefix + name: cells for name, cells in as_lists({0: rows_of(columns, curves)})[0].items()
    }


def matches(curves, inner):
    release = without(WRITERS["ztf release"].columns, "filterid")
    return [
        inner(
            {
                "objectid": 9000 + int(rows.index[0]),
                "filterid": " gri".index(band),
                "lc": rows_of(release, rows),
            }
        )
        for band, rows in curves.groupby("band")
    ]
