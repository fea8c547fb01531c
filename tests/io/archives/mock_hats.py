"""The mock sky's ZTF curves as a HATS catalogue, laid out like the data releases'."""

import pandas as pd


def ztf_rows(bodies):
    """A row for each measurement. As in ZTF, each field and band has its own `objectid`."""
    return pd.concat(
        pd.DataFrame(
            {
                "objectid": int(source) * 10 + "gri".index(band) + 1,
                "filterid": "gri".index(band) + 1,
                "objra": body.ra,
                "objdec": body.dec,
                **dict(zip(("hmjd", "mag", "magerr"), curve, strict=True)),
                "catflags": 0,
            }
        )
        for body in bodies
        for (archive, source, band), curve in body.curves.items()
        if archive == "ztf"
    ).reset_index(drop=True)


def nested(rows):
    from nested_pandas import NestedFrame

    return NestedFrame.from_flat(
        rows, ["filterid", "objra", "objdec"], on="objectid", name="lightcurve"
    ).reset_index()


def write_hats(table, folder, order=1):
    """Without a margin, and in partitions of one HEALPix order."""
    import lsdb

    catalog = lsdb.from_dataframe(
        table,
        ra_column="objra",
        dec_column="objdec",
        catalog_name="mock",
        lowest_order=order,
        highest_order=order,
        margin_threshold=None,
    )
    catalog.write_catalog(folder, catalog_name="mock", as_collection=False)
    return folder
