"""HATS catalogues through LSDB: the columns that are needed, a partition's curves, and writing."""

import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import ValidationError

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.files import PathLike, read_json, write_json
from qsosift.io.formats.cells import CellReader
from qsosift.io.formats.frames import open_frame
from qsosift.io.formats.table import column_key
from qsosift.io.formats.typed import Nesting
from qsosift.io.lightcurves import read_curves
from qsosift.io.notices import Notices
from qsosift.io.storage import write_parquet
from qsosift.io.surveys import known
from qsosift.io.surveys.checks.validator import Validator
from qsosift.io.surveys.common.layout import find_layout
from qsosift.settings.reading import ReadOptions, option_hint

Catalog = Any
_RUN_FILE = "qsosift_run.json"


def is_catalog(source: Any) -> bool:
    lsdb = sys.modules.get("lsdb")
    return lsdb is not None and isinstance(source, lsdb.Catalog)


def open_catalog(path: PathLike) -> Catalog:
    try:
        import lsdb
    except ImportError:
        raise InputError('--dask needs the extra lsdb: in a clone, pip install ".[lsdb]"') from None
    try:
        return lsdb.open_catalog(str(path), columns="all")
    except (OSError, ValueError, pa.ArrowException) as error:
        cause = "its properties are incomplete" if isinstance(error, ValidationError) else error
        raise InputError(f"{path}: not a HATS catalogue, which --dask needs: {cause}") from None


@dataclass(frozen=True)
class Partitions:
    """How the partitions of one catalogue are read."""

    reading: ReadOptions
    id_column: str
    position: tuple[str, str]

    @classmethod
    def of(cls, catalog: Catalog, reading: ReadOptions) -> tuple["Partitions", Catalog]:
        """Also the catalogue with only the columns that its layout uses."""
        meta, notices, info = catalog.meta, Notices(silent=True), catalog.hc_structure.catalog_info
        table = open_frame(meta, Nesting(known.is_known, reading.nested_column, notices))
        table.name = f"the catalogue {catalog.name}"
        product = known.recognise(table, reading)
        layout = find_layout(table, reading, notices, product)
        if not table.outer:
            raise InputError(
                f"{table.name} has a row for each measurement, so an object may span partitions; "
                "nest it with LSDB's join_nested, or read its folder without --dask"
            )
        if len(layout.id) != 1 or layout.id[0] not in table.outer:
            raise InputError(
                f"{table.name}: name the objects' column with {option_hint('id_column')}"
            )
        used = {key for column, key in enumerate(table.keys) if column not in layout.unused}
        # Each partition needs the columns that identify the layout, and those that are checked.
        used |= set(map(column_key, product.signature.replace("|", " ").split()))
        used |= {table.keys[column] for column in Validator(layout, notices).columns - table.outer}
        position, nested = (info.ra_column, info.dec_column), set(meta.nested_columns)
        wanted = [name for name in meta.columns if name not in nested and column_key(name) in used]
        wanted += [
            name for name in meta.get_subcolumns() if column_key(name.partition(".")[2]) in used
        ]
        columns = list(dict.fromkeys([*position, *wanted]))
        return cls(reading, table.columns[layout.id[0]], position), catalog[columns]

    def ids(self, frame: pd.DataFrame) -> list[str]:
        """Each row's, spelt as its curves have it."""
        table = open_frame(frame.reset_index()[[self.id_column]])
        cells = CellReader(table, self.reading, Notices(silent=True))
        return [name for batch in table.batches([0]) for name in cells.texts(batch, 0)]

    def curves(self, frame: pd.DataFrame) -> Iterator[RawCurve]:
        named = frame[[bool(name) for name in self.ids(frame)]]
        return (
            read_curves([named], self.reading, all_bands=True, is_part=True)
            if len(named)
            else iter(())
        )


def write_catalog(
    result: Catalog, folder: PathLike, run: dict[str, Any], compute: Callable[[Catalog], Any]
) -> list[Path]:
    """Write the partitions that an earlier, identical `run` has not, and give all their files."""
    from hats.catalog import PartitionInfo
    from hats.io import write_parquet_metadata

    root = _claim_folder(Path(folder).absolute(), run)
    pixels = result.get_healpix_pixels()
    if waiting := [pixel for pixel in pixels if not _file_of(root, pixel).exists()]:
        meta = pd.DataFrame({"rows": pd.Series(dtype="int64")})
        compute(
            result.partitions[waiting].map_partitions(_write, root, include_pixel=True, meta=meta)
        )
    for scratch in root.glob("dataset/**/.partial-*"):  # of workers that were killed
        scratch.unlink()
    written = [pixel for pixel in pixels if _file_of(root, pixel).exists()]
    if not written:
        raise InputError(f"the catalogue {result.name} has no rows")
    files = [_file_of(root, pixel) for pixel in written]
    write_parquet_metadata(root)
    PartitionInfo(written).write_to_file(root / "partition_info.csv")
    old = result.hc_structure.catalog_info
    rows = sum(pq.read_metadata(file).num_rows for file in files)
    kept = {key: getattr(old, key) for key in ("catalog_type", "ra_column", "dec_column")}
    # The properties come last: without them, nothing takes the folder for a finished catalogue.
    type(old)(catalog_name=root.name, total_rows=rows, **kept).to_properties_file(root)
    return files


def _claim_folder(root: Path, run: dict[str, Any]) -> Path:
    if (root / _RUN_FILE).is_file():
        if read_json(root / _RUN_FILE) != run:
            shutil.rmtree(root / "dataset", ignore_errors=True)
        for name in ("hats.properties", "properties"):
            (root / name).unlink(missing_ok=True)
    elif root.exists() and (not root.is_dir() or any(root.iterdir())):
        raise InputError(f"{root}: it exists, and is not an earlier result of qsosift")
    write_json(root / _RUN_FILE, run)
    return root


def _file_of(root: Path, pixel: Any) -> Path:
    group = f"Dir={pixel.pixel // 10_000 * 10_000}"
    return root / "dataset" / f"Norder={pixel.order}" / group / f"Npix={pixel.pixel}.parquet"


def _write(frame: pd.DataFrame, pixel: Any, root: Path) -> pd.DataFrame:
    if len(frame):
        write_parquet(_file_of(root, pixel), pd.DataFrame(frame).reset_index())
    return pd.DataFrame({"rows": [len(frame)]})
