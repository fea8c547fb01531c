"""Atomic writes, temporary space and checksums."""

import errno
import hashlib
import json
import math
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from typing import IO, Any, TextIO

from qsosift.errors import InputError

PathLike = str | os.PathLike[str]
SCRATCH_PREFIX = ".partial-"
_ADDRESS = re.compile(r"[a-z][a-z0-9+]+://", re.IGNORECASE)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_address(path: Any) -> bool:
    return isinstance(path, str) and bool(_ADDRESS.match(path))


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A scratch path that replaces `path` only if the block finishes. It keeps the ending.

    Each writer has its own, so of several at once the last to finish leaves its whole file.
    """
    with _scratch_beside(path) as scratch:
        yield scratch
        scratch.replace(path)


def check_writable(path: PathLike) -> None:
    """Refuse a place that `atomic_path` would refuse, by trying it, and leave nothing there."""
    with _scratch_beside(path):
        pass


@contextmanager
def _scratch_beside(path: PathLike) -> Iterator[Path]:
    target = Path(path)
    if is_address(path):
        raise InputError(f"{path}: cannot write: outputs must be on a local or mounted disk")
    # A short name, since the target's may be as long as the system allows.
    scratch = target.parent / f"{SCRATCH_PREFIX}{os.urandom(6).hex()}-{target.name[-40:]}"
    new_folders = list(takewhile(lambda folder: not os.path.lexists(folder), target.parents))
    try:
        try:
            _create(scratch, target)
        except OSError as error:
            raise InputError(f"{target}: cannot write: {error.strerror}") from None
        yield scratch
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        raise InputError(f"{target}: cannot write: {os.strerror(error.errno)}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()
        for folder in new_folders:
            with suppress(OSError):  # It stays if it holds anything.
                folder.rmdir()


def _create(scratch: Path, target: Path) -> None:
    for is_last_try in (False, False, True):
        try:
            with suppress(FileExistsError):  # Then the next step names the cause better.
                target.parent.mkdir(parents=True)
            scratch.touch()
            break
        except FileNotFoundError:  # Another writer may just have removed its empty folder.
            if is_last_try:
                raise
    with suppress(FileNotFoundError):
        target.stat()  # fails if the name is too long
        if not target.is_file():
            kind = "a folder" if target.is_dir() else "not a regular file"
            raise InputError(f"{target}: cannot write: it is {kind}")


@contextmanager
def temporary_space() -> Iterator[None]:
    """For writes to the temporary folder: a failure names it, and the way to choose another."""
    try:
        yield
    except OSError as error:
        folder = tempfile.tempdir or os.environ.get("TMPDIR") or "the temporary folder"
        raise InputError(
            f"{folder}: cannot write temporary data: {error.strerror or error}; "
            "make room there, or set TMPDIR to a folder that has more"
        ) from None


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    """It has no name, so nothing else can write to it, and it vanishes with the process."""
    with temporary_space():
        file = tempfile.TemporaryFile(prefix="qsosift-")  # noqa: SIM115
    try:
        yield file
    finally:
        with suppress(OSError):  # Closing tries again to write what did not fit.
            file.close()


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with temporary_space():
        folder = tempfile.TemporaryDirectory(prefix="qsosift-", ignore_cleanup_errors=True)
    with folder as name:
        yield Path(name)


def write_temporary(path: Path, chunks: Iterable[bytes]) -> Path:
    """Fill a file in a `temporary_folder`. A failure to read the chunks is not blamed on it."""
    with temporary_space():
        path.write_bytes(b"")
    for chunk in chunks:
        with temporary_space(), path.open("ab") as file:
            file.write(chunk)
    return path


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: PathLike | TextIO, content: Any) -> None:
    """Write strict JSON: NumPy values become plain ones, and NaN or infinity becomes null."""
    text = json.dumps(as_plain(content), indent=2, ensure_ascii=False) + "\n"
    if isinstance(path, str | os.PathLike):
        write_text(path, text)
    else:
        path.write(text)


def read_json(path: PathLike) -> Any:
    try:
        return json.loads(Path(path).read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None


def sha256(path: PathLike) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def as_plain(value: Any) -> Any:
    """What strict JSON can hold of it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): as_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value
