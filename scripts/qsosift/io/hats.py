"""HATS catalogues through LSDB: the columns that are needed, a partition's curves, and writing."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.files import (
    SCRATCH_PREFIX,
    PathLike,
    check_writable,
    is_address,
    read_json,
    write_json,
)
from qsosift.io.formats.cells import CellReader
from qsosift.io.formats.frames import open_frame
from qsosift.io.formats.table import column_key
from qsosift.io.formats.typed import Nesting
from qsosift.io.hats_sources import Catalog
from qsosift.io.lightcurves import read_curves
from qsosift.io.notices import Notices, collected_notices
from qsosift.io.positions import is_position
from qsosift.io.storage import write_parquet
from qsosift.io.surveys import known
from qsosift.io.surveys.checks.validator import Validator
from qsosift.io.surveys.common.layout import find_layout
from qsosift.io.surveys.common.survey_fields import SurveyFields
from qsosift.io.surveys.generic.lsdb_suffixes import original_names
from qsosift.settings.reading import ReadOptions, option_hint

_RUN_FILE = "qsosift_run.json"
_LOCK_FILE = ".qsosift.lock"


@dataclass(frozen=True)
class Partitions:
    """How the partitions of one catalogue are read."""

    reading: ReadOptions
    id_column: str
    position: tuple[str, str]
    renamed: dict[str, str] = field(default_factory=dict)  # columns, for the readers
    by_field: bool = False

    @classmethod
    def of(
        cls, catalog: Catalog, reading: ReadOptions, *, by_field: bool = False
    ) -> tuple["Partitions", Catalog]:
        """Also the catalogue with only the columns that its layout uses."""
        notices, info = Notices(silent=True), catalog.hc_structure.catalog_info
        nesting = Nesting(known.is_known, reading.nested_column, notices)
        position = info.ra_column, info.dec_column
        renamed = _unsuffixed(catalog, position, reading, nesting)
        table = open_frame(catalog.meta.rename(columns=renamed), nesting)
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
        used |= {table.keys[column] for column in SurveyFields(layout).columns if by_field}
        partitions = cls(reading, table.columns[layout.id[0]], position, renamed, by_field)
        with collected_notices() as told:  # No partition shows that there were other nests.
            nest = _nest_of_curves(catalog, replace(nesting, notices=told))
        return partitions, _with_columns(catalog, used, nest, partitions)

    @property
    def stored_id_column(self) -> str:
        """Its name in the catalogue."""
        return {new: old for old, new in self.renamed.items()}.get(self.id_column, self.id_column)

    def ids(self, frame: pd.DataFrame) -> list[str]:
        """Each row's, spelt as its curves have it."""
        name = self.stored_id_column
        column = frame[name] if name in frame.columns else frame.reset_index()[name]
        table = open_frame(column.to_frame())
        cells = CellReader(table, self.reading, Notices(silent=True))
        return [name for batch in table.batches([0]) for name in cells.texts(batch, 0)]

    def positions(self, frame: pd.DataFrame, ids: list[str]) -> dict[str, tuple[float, float]]:
        """RA and Dec of the objects that have a name; NaN where they have no position."""
        ra, dec = (frame[name].to_numpy(float, na_value=np.nan) for name in self.position)
        ra, dec = np.where(is_position(ra, dec), [ra % 360, dec], np.nan)
        if len(set(ids)) < len(ids):
            # Of an object's several rows, the median. As an actual value, it cannot cross RA 0.
            by_id = pd.DataFrame({"ra": ra, "dec": dec}).groupby(np.array(ids, object), sort=False)
            medians = by_id.quantile(0.5, interpolation="higher")
            ids, (ra, dec) = medians.index.tolist(), medians.to_numpy().T
        positions = dict(zip(ids, zip(ra.tolist(), dec.tolist(), strict=True), strict=True))
        positions.pop("", None)
        return positions

    def curves(self, frame: pd.DataFrame, ids: list[str] | None = None) -> Iterator[RawCurve]:
        """`ids` spares finding them again."""
        ids = self.ids(frame) if ids is None else ids
        named = frame.loc[[bool(name) for name in ids]] if "" in ids else frame
        named = named.rename(columns=self.renamed) if self.renamed else named
        return (
            read_curves([named], self.reading, all_bands=True, is_part=True, by_field=self.by_field)
            if len(named)
            else iter(())
        )


def only_partitions(catalog: Catalog, pixels: list[Any]) -> Catalog:
    """LSDB's own choice is a search, which first has to be compiled."""
    return (
        catalog if set(pixels) >= set(catalog.get_healpix_pixels()) else catalog.partitions[pixels]
    )


def with_original_names(catalog: Catalog, reading: ReadOptions) -> Catalog:
    """A cross-matched catalogue with its columns as the readers know them; any other as it is."""
    info = catalog.hc_structure.catalog_info
    nesting = Nesting(known.is_known, reading.nested_column, Notices(silent=True))
    renamed = _unsuffixed(catalog, (info.ra_column, info.dec_column), reading, nesting)
    return catalog.rename(renamed) if renamed else catalog


def _unsuffixed(
    catalog: Catalog, position: tuple[str, str], reading: ReadOptions, nesting: Nesting
) -> dict[str, str]:
    meta = catalog.meta
    lists = (
        name for name in meta.columns if str(meta[name].dtype).startswith(("list", "large_list"))
    )
    curves = _nest_of_curves(catalog, nesting) or next(lists, "")
    chosen = (value for value in reading.model_dump().values() if isinstance(value, str))
    return original_names(list(meta.columns), curves, catalog.name, position, {*position, *chosen})


def _nest_of_curves(catalog: Catalog, nesting: Nesting) -> str | None:
    """The nested column that the readers pick, if none holds another."""
    meta = catalog.meta
    types = {name: str(meta[name].dtype.pyarrow_dtype) for name in meta.nested_columns}
    if any(kind.count("struct<") > 1 for kind in types.values()):
        return None
    tables = {name: list(meta[name].nest.columns) for name in types}
    return nesting.pick(f"the catalogue {catalog.name}", tables)


def _with_columns(
    catalog: Catalog, keys: set[str], nest: str | None, partitions: Partitions
) -> Catalog:
    """The position and the columns with these keys, also within `nest`."""
    meta, whole = catalog.meta, list(partitions.position)
    for name in meta.columns:
        if name in meta.nested_columns:
            is_needed = nest is None
        else:  # A struct may hold the light curves, or an alert's own point.
            key = column_key(partitions.renamed.get(name, name))
            is_needed = key in keys or "struct<" in str(meta[name].dtype)
        whole += [name] * is_needed
    inner = meta[nest].nest.columns if nest else ()
    parts = [f"{nest}.{name}" for name in inner if column_key(name) in keys]
    try:
        return catalog[list(dict.fromkeys([*whole, *parts]))]
    except KeyError:  # The empty margin of a catalogue in memory has no types for its nests.
        return catalog[list(dict.fromkeys([*whole, *filter(None, [nest])]))]


@contextmanager
def reserved(folder: PathLike) -> Iterator[None]:
    """Keep other runs out of an output folder. The lock ends with the process, even if killed."""
    from filelock import FileLock, Timeout

    root = Path(folder)
    if root.exists():
        _require_ours(root)
    check_writable(folder if is_address(folder) else root / _RUN_FILE)
    new_folders = [one for one in (root, *root.parents) if not one.exists()]
    root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / _LOCK_FILE)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"{folder}: another run is writing there; wait for it, or choose another output"
        ) from None
    try:
        yield
    finally:
        _remove_scratch(root)
        with suppress(OSError):  # Windows keeps a file that is open.
            (root / _LOCK_FILE).unlink()
        lock.release()
        for empty in new_folders:
            with suppress(OSError):
                empty.rmdir()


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
        todo = only_partitions(result, waiting)
        compute(todo.map_partitions(_write, root, run, include_pixel=True, meta=meta))
    _remove_scratch(root)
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
    if root.exists():
        _require_ours(root)
    if (root / _RUN_FILE).is_file():
        for name in ("hats.properties", "properties"):
            (root / name).unlink(missing_ok=True)
        if read_json(root / _RUN_FILE) != run:
            # No run may resume from what a stop during the removal would leave.
            write_json(root / _RUN_FILE, {})
            shutil.rmtree(root / "dataset", ignore_errors=True)
    write_json(root / _RUN_FILE, run)
    return root


def _require_ours(root: Path) -> None:
    if not (root / _RUN_FILE).is_file() and (
        not root.is_dir()
        or any(not one.name.startswith((_LOCK_FILE, SCRATCH_PREFIX)) for one in root.iterdir())
    ):
        raise InputError(f"{root}: it exists, and is not an earlier result of qsosift")


def _remove_scratch(root: Path) -> None:
    """That of workers that were killed."""
    for scratch in root.glob(f"dataset/**/{SCRATCH_PREFIX}*"):
        scratch.unlink(missing_ok=True)


def _file_of(root: Path, pixel: Any) -> Path:
    group = f"Dir={pixel.pixel // 10_000 * 10_000}"
    return root / "dataset" / f"Norder={pixel.order}" / group / f"Npix={pixel.pixel}.parquet"


def _write(frame: pd.DataFrame, pixel: Any, root: Path, run: dict[str, Any]) -> pd.DataFrame:
    if not (root / _RUN_FILE).is_file():
        raise InputError(f"{root}: a worker cannot see this folder; choose one on a shared disk")
    # A cluster finishes the tasks of a stopped run, by when another may have taken the folder.
    if len(frame) and read_json(root / _RUN_FILE) == run:
        write_parquet(_file_of(root, pixel), pd.DataFrame(frame).reset_index())
    return pd.DataFrame({"rows": [len(frame)]})
