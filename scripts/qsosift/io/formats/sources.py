"""The files behind the paths that a user gives: folders, archives and compression undone."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, dropwhile, takewhile
from pathlib import Path, PurePosixPath
from typing import IO, Any
from urllib.parse import unquote

from qsosift.errors import InputError
from qsosift.io.files import PathLike, temporary_folder, write_temporary

CHUNK_BYTES = 4 * 2**20
# Formats that cannot be read piece by piece are held in memory, up to this size.
MAX_WHOLE_BYTES = 2**30
# Photometry packs about 5-fold. Only past both limits is a file taken for a compression bomb.
MAX_EXPANSION = 200
ALWAYS_ALLOWED_BYTES = 2**29

_HEAD_BYTES = 2**14
_PARTITION = re.compile(r"(\w+)=(.*)")
_PART = re.compile(r"part|data|chunk|[0-9a-f]{32}|\d{1,5}\.")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_HATS_KEYS = ("Norder", "Dir", "Npix")
_HATS_MARKS = {"hats.properties", "properties"}
_PRIMARY_TABLE = re.compile(r"^hats_primary_table_url *= *(?:.*/)?([^/\s]+)", re.MULTILINE)
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_READ_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    NotImplementedError,
    UnicodeError,
)
_ENDINGS = re.compile(r"(\.[a-z][a-z0-9]{0,7})??(\.(gz|bz2|xz))?\Z", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"^(\d*readme|licen[cs]e|thumbs\.db|desktop\.ini|_success|(_common)?_metadata|data_thumb)"
    r"|^(partition_info\.csv|point_map\.fits|skymap[.\d]*fits|(hats\.|collection\.)?properties)$"
    r"|(~|\.(md|rst|pdf|png|jpe?g|gif|svg|e?ps|html?|py|ipynb|sh|tcl|tcl\.dat|log|ya?ml))$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """One file, on disk or taken out of an archive. `name` is how messages refer to it."""

    name: str
    filename: str
    content: Path | bytes
    folders: tuple[str, ...] = ()  # those that hold it, the outermost first

    @property
    def partition(self) -> dict[str, str]:
        """What the key=value folders right above the file say of all its rows."""
        pairs = takewhile(bool, map(_PARTITION.fullmatch, reversed(self.folders)))
        return {
            pair[1]: unquote(pair[2]).replace(_NO_VALUE, "")
            for pair in pairs
            if pair and pair[1] not in _HATS_KEYS
        }

    @property
    def stem(self) -> str:
        """The file's name without endings. The last part of 1.4418.1930 is not an ending."""
        stem = _ENDINGS.sub("", self.filename, count=1) or self.filename
        if self._is_part and self._above_partitions:
            stem = self._above_partitions[-1]
        return stem.encode(errors="backslashreplace").decode()

    @property
    def origin(self) -> str:
        """The file's name, which the parts of one partitioned table share."""
        if not self.partition:
            return self.name
        return str(PurePosixPath(*self._above_partitions, "" if self._is_part else self.filename))

    @property
    def _is_part(self) -> bool:
        """A name such as part-0 says nothing, so the folder above the partitions stands in."""
        return bool(self.partition and _PART.match(self.filename))

    @property
    def _above_partitions(self) -> tuple[str, ...]:
        return tuple(dropwhile(_PARTITION.fullmatch, reversed(self.folders)))[::-1]

    @cached_property
    def head(self) -> bytes:
        """The first bytes, uncompressed."""
        with _reading(self.name), self.open() as stream:
            return stream.read(_HEAD_BYTES)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self._open_packed() as packed:
            decompress = self._decompressor
            yield decompress(packed) if decompress else packed

    def chunks(self) -> Iterator[bytes]:
        """The uncompressed content, piece by piece."""
        with _reading(self.name), self._open_packed() as packed:
            stream = self._decompressor(packed) if self._decompressor else packed
            is_measured, position = False, 0
            for chunk in _Allowance(self).read(stream):
                # To unpack alone is fast, so a bomb is found before anything parses it.
                if not is_measured and (packed.tell() - position) * MAX_EXPANSION < len(chunk):
                    with self.open() as ahead:
                        is_measured = all(_Allowance(self).read(ahead))
                position = packed.tell()
                yield chunk

    def whole(self) -> Path | io.BytesIO:
        """The uncompressed content, for formats that need to move about in it."""
        if isinstance(self.content, Path) and not self._decompressor:
            return self.content
        return self.in_memory()

    def in_memory(self) -> io.BytesIO:
        buffer = io.BytesIO()
        for chunk in self.chunks():
            buffer.write(chunk)
            if buffer.tell() > MAX_WHOLE_BYTES:
                raise InputError(
                    f"{self.name}: over {MAX_WHOLE_BYTES >> 20} MB must be held in memory to read "
                    "this; use CSV, or uncompressed Parquet or FITS"
                )
        buffer.seek(0)
        return buffer

    @property
    def packed_size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)

    @cached_property
    def _decompressor(self) -> Any:
        with _reading(self.name), self._open_packed() as packed:
            start = packed.read(8)
        return next((way for magic, way in _DECOMPRESSORS.items() if start.startswith(magic)), None)

    def _open_packed(self) -> IO[bytes]:
        return (
            self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)
        )


def file_source(path: PathLike) -> Source:
    file = Path(path)
    with _reading(str(path)):
        file.stat()
    if not file.is_file():
        raise InputError(f"{path}: not a regular file")
    return Source(str(path), file.name, file, file.absolute().parent.parts)


def input_files(paths: Sequence[PathLike]) -> list[Path]:
    """The files that `paths` stand for, each once. Folders are searched in order of name."""
    files: dict[str, Path] = {}
    for path in map(Path, paths):
        found = _data_files(path) if os.path.isdir(path) else [path]  # noqa: PTH112
        if not found:
            raise InputError(f"{path}: the folder holds no data files")
        for file in found:
            file_source(file)
            files.setdefault(os.path.realpath(file), file)
    return list(files.values())


def sources(files: Iterable[Path]) -> Iterator[Source]:
    """Each file, or each member of an archive. A member is valid until the next is taken."""
    for source in map(file_source, files):
        try:
            head = source.head
        except InputError:
            head = b""  # Reading it fails again, where one bad file among many is tolerated.
        if head[257:262] == b"ustar":
            yield from _unpack(source, _tar_members(source))
        elif head.startswith(b"PK\x03\x04") and not source.filename.endswith((".xlsx", ".ods")):
            yield from _unpack(source, _zip_members(source))
        else:
            yield source


def _data_files(folder: Path) -> list[Path]:
    """Beside tables, JSON files usually describe them. Alone, they are the data."""
    files = sorted(_files_below(folder))
    return [file for file in files if not _is_json(file.name)] or files


def _is_json(name: str) -> bool:
    return name.lower().endswith(".json")


def _files_below(folder: Path) -> Iterator[Path]:
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse_folder, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        if "collection.properties" in names:  # Its other catalogues repeat the main one's rows.
            described = Path(parent, "collection.properties").read_text(errors="replace")
            folders[:] = [name for name in folders if name in _PRIMARY_TABLE.findall(described)]
        elif "dataset" in folders and _HATS_MARKS.intersection(names):
            folders[:] = ["dataset"]
        else:
            yield from (Path(parent, name) for name in names if is_data(name))


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"{error.filename}: cannot read: {error.strerror}")


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) and name != ".."


def is_data(name: str) -> bool:
    """Whether a file of this name is read when its folder is."""
    path = PurePosixPath(name)
    return not any(map(_is_hidden, path.parts)) and not _NOT_DATA.search(path.name)


def _tar_members(archive: Source) -> Iterator[tuple[str, IO[bytes]]]:
    with archive.open() as stream:
        with tarfile.open(fileobj=stream, mode="r|") as tar:
            while member := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]  # It would grow without bound.
                if member.isfile() and (content := tar.extractfile(member)):
                    yield member.name, content
        # The checksum of a compressed archive is only tested once its end has been read.
        stream.read(CHUNK_BYTES)


def _zip_members(archive: Source) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(archive.whole()) as bundle:
        for member in bundle.infolist():
            if member.flag_bits & 1:
                raise InputError(f"{archive.name}: the archive is encrypted; unpack it first")
            if not member.is_dir():
                with bundle.open(member) as content:
                    yield member.filename, content


def _unpack(archive: Source, members: Iterable[tuple[str, IO[bytes]]]) -> Iterator[Source]:
    """Copy out one member at a time. Its name is only ever a label, never a path."""
    allowance = _Allowance(archive)
    with _reading(archive.name), temporary_folder() as folder:
        for name, stream in members:
            chunks = allowance.read(stream)
            first = next(chunks, b"")
            content: Path | bytes = first
            if second := next(chunks, b""):
                content = write_temporary(folder / "member", chain([first, second], chunks))
            if is_data(name) and not _is_json(name):
                member = PurePosixPath(name)
                label = name if name.isprintable() else repr(name)
                yield Source(f"{archive.name}:{label}", member.name, content, member.parent.parts)


class _Allowance:
    """Counts what a file unpacks to, and stops a compression bomb early."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._left = max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * source.packed_size)

    def read(self, stream: IO[bytes]) -> Iterator[bytes]:
        while chunk := stream.read(CHUNK_BYTES):
            self._left -= len(chunk)
            if self._left < 0:
                raise InputError(
                    f"{self._name}: unpacks to over {MAX_EXPANSION} times its size and over "
                    f"{ALWAYS_ALLOWED_BYTES >> 20} MB; if it is sound, unpack it first"
                )
            yield chunk


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except _READ_ERRORS as error:
        cause = getattr(error, "strerror", None) or f"damaged or cut short ({error})"
        raise InputError(f"{name}: cannot read: {cause}") from None
