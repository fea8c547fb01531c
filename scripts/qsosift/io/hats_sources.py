"""Opening a HATS catalogue, in a folder or at an address, and telling whether it has changed."""

import hashlib
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
from pydantic import ValidationError

from qsosift.errors import InputError
from qsosift.io.files import PathLike, is_address, temporary_folder, write_temporary
from qsosift.io.formats.sources import CHUNK_BYTES, Source

Catalog = Any
_PROTOCOLS = ("http://", "https://", "s3://")
_PROPERTIES = ("hats.properties", "collection.properties", "properties")
_VERSION_MARKS = ("ETag", "Content-MD5", "Digest", "Last-Modified")
_HTTP_ERROR = re.compile(r"ClientResponseError\(.*?URL\('(.*?)'.*status=(\d+)")
_CONNECTIONS = 8
_INSTALL = 'needs the extra lsdb: in a clone, pip install ".[lsdb]"'


def is_catalog(source: Any) -> bool:
    lsdb = sys.modules.get("lsdb")
    return lsdb is not None and isinstance(source, lsdb.Catalog)


def open_catalog(path: PathLike) -> Catalog:
    """Lazily, with all its columns."""
    try:
        import lsdb

        with reading_catalog(path):
            options = _storage_options(str(path)) if is_address(path) else None
            try:
                return lsdb.open_catalog(str(path), columns="all", storage_options=options)
            except (FileNotFoundError, TypeError, ValueError, pa.ArrowException) as error:
                is_incomplete = isinstance(error, ValidationError)
                cause = "its properties are incomplete" if is_incomplete else error
                need = "an address must be" if is_address(path) else "--dask needs"
                raise InputError(f"{path}: not a HATS catalogue, which {need}: {cause}") from None
    except ImportError:
        raise InputError(f"{path if is_address(path) else '--dask'} {_INSTALL}") from None


@contextmanager
def reading_catalog(place: object) -> Iterator[None]:
    """Turn the failures of disks, servers and their clients into one line."""
    try:
        yield
    except Exception as error:
        # Dask cannot send aiohttp's errors back from a worker, and sends their text instead.
        if type(error) is Exception and (reply := _HTTP_ERROR.match(str(error))):
            raise InputError(f"{place}: cannot read: {reply[2]} from {reply[1]}") from None
        library = type(error).__module__.partition(".")[0]
        if not isinstance(error, OSError) and library not in ("aiohttp", "botocore", "pyarrow"):
            raise
        # fsspec reports any failed request as a missing file.
        cause = error.__cause__ or error if isinstance(error, FileNotFoundError) else error
        is_missing = isinstance(cause, FileNotFoundError) and not cause.strerror
        detail = f"{cause} is missing" if is_missing else str(cause) or type(cause).__name__
        raise InputError(f"{place}: cannot read: {detail}") from None


def catalog_parts(source: Any) -> Iterator[Any]:
    """One partition at a time: an LSDB catalogue's as tables, and an address's as files."""
    if is_catalog(source):
        for pixel in source.get_healpix_pixels():
            with reading_catalog(f"the catalogue {source.name}"):
                part = source.partitions[[pixel]].compute(progress_bar=False)
            if len(part):
                yield part
        return
    with reading_catalog(source), temporary_folder() as folder:
        for file in _partition_files(open_catalog(source)):
            yield Source(str(file), file.name, write_temporary(folder / "part", _chunks(file)))


def fingerprint(catalog: Catalog) -> str:
    """Of the files of a catalogue that was just opened. It changes when any of them does."""
    home = catalog.hc_structure.catalog_base_dir
    with reading_catalog(home):
        files = list(_partition_files(catalog))
        pool = ThreadPoolExecutor(_CONNECTIONS)
        try:
            versions = list(pool.map(_version, files))
        finally:
            pool.shutdown(cancel_futures=True)
    return hashlib.sha256(repr(versions).encode()).hexdigest()


def _storage_options(address: str) -> dict[str, Any]:
    """What the server needs. hats would take one that fails or refuses for an empty folder."""
    from hats.io.file_io import get_upath

    if not address.startswith(_PROTOCOLS):
        raise InputError(f"{address}: an address must start with {', '.join(_PROTOCOLS)}")
    if address.startswith("s3://"):
        # A listing that is kept from an earlier call would hide a change.
        options = {"anon": True, "use_listings_cache": False}
        try:
            _properties_file(get_upath(address, **options))
        except PermissionError:  # Not public, so it needs the user's own credentials.
            options["anon"] = False
            _properties_file(get_upath(address, **options))
        return options
    file = _properties_file(get_upath(address))
    if len(file.fs.cat_file(file.path, start=0, end=1)) == 1:
        return {}
    # The server sends whole files only.
    return {"block_size": 0, "cache_options": {"parquet_precache_all_bytes": True}}


def _properties_file(folder: Any) -> Any:
    refusals = []
    for file in [folder] if folder.suffix == ".properties" else map(folder.joinpath, _PROPERTIES):
        try:
            file.fs.cat_file(file.path)
        except FileNotFoundError:
            continue
        except Exception as error:
            # A bucket that may not be listed refuses the files that it lacks.
            if not isinstance(error, PermissionError) and getattr(error, "status", None) != 403:
                raise
            refusals.append(error)
        else:
            return file
    if refusals:
        raise refusals[0]
    raise InputError(
        f"{folder}: no HATS catalogue is there, since it has no {_PROPERTIES[0]}; "
        "download other kinds of file first"
    )


def _partition_files(catalog: Catalog) -> Iterator[Any]:
    from hats.io import pixel_catalog_file

    home, suffix = (
        catalog.hc_structure.catalog_base_dir,
        catalog.hc_structure.catalog_info.npix_suffix,
    )
    for pixel in catalog.get_healpix_pixels():
        place = pixel_catalog_file(home, pixel, npix_suffix=suffix)
        if suffix == "/":
            yield from sorted(file for file in place.iterdir() if file.is_file())
        else:
            yield place


def _version(file: Any) -> tuple[Any, ...]:
    if not is_address(str(file)):
        state = Path(file.path).stat()
        return str(Path(file.path).resolve()), state.st_size, state.st_mtime_ns
    known = file.fs.info(file.path)
    if marks := [known[mark] for mark in _VERSION_MARKS if mark in known]:
        return str(file), known["size"], *marks
    digest = hashlib.sha256()  # The server tells nothing, so only the content can.
    for chunk in _chunks(file):
        digest.update(chunk)
    return str(file), digest.hexdigest()


def _chunks(file: Any) -> Iterator[bytes]:
    # Without blocks, HTTP streams the file in one request.
    options = {"cache_type": "none"} if file.protocol == "s3" else {"block_size": 0}
    with reading_catalog(file), file.fs.open(file.path, **options) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk
