"""Putting one table into each kind of file or frame. `id_` is its column of ids, if any."""

import gzip
import io
import json
import re
import tarfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from astropy.table import Table


def text(separator, name="lc.txt", **options):
    def write(table, id_, folder):
        table.to_csv(folder / name, sep=separator, index=False, na_rep="null", **options)
        return folder / name

    return write


def astropy_table(table):
    return Table(
        {
            name: cells.to_numpy(str if cells.dtype.kind == "O" else None)
            for name, cells in table.items()
        }
    )


def astropy_file(kind, **header):
    def write(table, id_, folder):
        content = astropy_table(table)
        if kind == "ascii.ipac":
            content.rename_columns(
                content.colnames, [re.sub(r"^.:|\(.*", "", name) for name in table]
            )
        content.meta.update(header)
        content.write(folder / "lc", format=kind)
        return folder / "lc"

    return write


def objects(table, id_):
    """Each object's id, as a record, and its other columns."""
    if not id_:
        return [({}, table)]
    return [({id_: int(name)}, rows.drop(columns=id_)) for name, rows in table.groupby(id_)]


def records(table):
    return table.astype(object).where(table.notna(), None).to_dict("records")


def as_json(content):
    def write(table, id_, folder):
        (folder / "lc.json").write_text(content(table, id_))
        return folder / "lc.json"

    return write


def envelope(table, id_):
    data = [
        name | {"detections": records(rows), "tags": ["a"], "notes": ["b"]}
        for name, rows in objects(table, id_)
    ]
    return json.dumps({"status": "success", "data": data})


def nested(shape):
    def build(table, id_):
        return pa.Table.from_pylist([name | shape(rows) for name, rows in objects(table, id_)])

    return build


lists = nested(lambda rows: rows.to_dict("list"))
struct_of_lists = nested(lambda rows: {"lightcurve": rows.to_dict("list")})
list_of_structs = nested(lambda rows: {"lightcurve": records(rows)})


def parquet(build):
    def write(table, id_, folder):
        pq.write_table(build(table, id_), folder / "lc.parquet")
        return folder / "lc.parquet"

    return write


def bracketed(table, id_, folder):
    return text(",")(pd.DataFrame(lists(table, id_).to_pylist()), id_, folder)


def hats_collection(table, id_, folder):
    (folder / "collection.properties").write_text("hats_primary_table_url=main\nall_margins=edge\n")
    for catalogue, rows in (("main", table), ("edge", table.iloc[:3])):
        pixel = folder / catalogue / "dataset/Norder=1/Dir=0"
        pixel.mkdir(parents=True)
        (folder / catalogue / "hats.properties").write_text("dataproduct_type=object\n")
        (folder / catalogue / "partition_info.csv").write_text("Norder,Npix\n1,4\n")
        for path in (pixel / "Npix=4.parquet", pixel.parents[1] / "data_thumbnail.parquet"):
            pq.write_table(struct_of_lists(rows, id_), path)
    return folder


def partitions(table, id_, folder):
    key = id_ if id_.isidentifier() else "year"
    table = table if key == id_ else table.assign(year=table.index % 2)
    table.to_parquet(folder / "lc", partition_cols=[key], index=False)
    return folder / "lc"


def nested_frame(table, id_, folder):
    frame = struct_of_lists(table, id_).to_pandas(types_mapper=pd.ArrowDtype)
    return frame.set_index(id_) if id_ else frame


CONTAINERS = {
    "csv": text(","),
    "blanks, gzip": text(" ", "lc.dat.gz"),
    "zip": text("\t", "lc.zip"),
    "bracketed arrays": bracketed,
    **{kind: astropy_file(kind) for kind in ("fits", "votable", "ascii.ecsv", "ascii.ipac")},
    "json": as_json(lambda table, _: json.dumps(records(table))),
    "json lines": as_json(lambda table, _: "\n".join(map(json.dumps, records(table)))),
    "json lists": as_json(lambda table, _: json.dumps(table.to_dict("list"))),
    "json split": as_json(lambda table, _: json.dumps(table.to_dict("split"))),
    "json by row": as_json(lambda table, _: json.dumps(table.to_dict("index"))),
    "json envelope": as_json(envelope),
    "parquet": parquet(lambda table, _: pa.Table.from_pandas(table)),
    "lists": parquet(lists),
    "list of structs": parquet(list_of_structs),
    "hats": hats_collection,
    "partitions": partitions,
    "pandas": lambda table, *_: table,
    "nested frame": nested_frame,
    "arrow": lambda table, id_, _: list_of_structs(table, id_),
    "astropy": lambda table, *_: astropy_table(table),
}


def tarball(files, level=1):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, body in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(body)
            archive.addfile(member, io.BytesIO(body))
    return gzip.compress(content.getvalue(), compresslevel=level, mtime=0)
