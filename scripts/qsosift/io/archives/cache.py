"""Replies kept on disk, each with the record of where it came from."""

import gzip
import hashlib
import zlib
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from qsosift.errors import InputError
from qsosift.io.files import atomic_path, read_json, write_json

Origin = dict[str, Any]


@dataclass(frozen=True)
class Query:
    """One question to an archive. `url` and `text` together identify its reply.

    A reply with a `file_name` is a whole file, and is kept as it came under that name. The others
    are compressed and named by a digest, so no identifier ever becomes a path.
    """

    archive: str
    url: str
    text: str = ""
    file_name: str = ""
    former_text: str = ""  # another wording of `text`, under which the reply may be cached


class Cache:
    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)

    def load(self, query: Query) -> tuple[bytes, Origin] | None:
        """The reply and its origin, or None if it is missing, damaged or for another query."""
        found = self._load(query)
        if found is None and query.former_text:
            return self._load(replace(query, text=query.former_text))
        return found

    def _load(self, query: Query) -> tuple[bytes, Origin] | None:
        path = self._path(query)
        try:
            record = read_json(_record_path(path))
            body = path.read_bytes() if query.file_name else gzip.decompress(path.read_bytes())
        except (InputError, OSError, EOFError, zlib.error):
            return None
        origin = self._origin(query, body, record.get("date"))
        intact = all(record.get(key) == origin[key] for key in ("url", "query", "sha256"))
        return (body, origin) if intact else None

    def store(self, query: Query, body: bytes) -> Origin:
        """Keep a reply. Its record is written last, so a killed run leaves no half entry."""
        path = self._path(query)
        origin = self._origin(query, body, datetime.now(UTC).isoformat(timespec="seconds"))
        with atomic_path(path) as scratch:
            scratch.write_bytes(body if query.file_name else gzip.compress(body, mtime=0))
        write_json(_record_path(path), origin)
        return origin

    def _path(self, query: Query) -> Path:
        if query.file_name:
            return self._folder / query.archive / query.file_name
        digest = hashlib.sha256(f"{query.url}\n{query.text}".encode()).hexdigest()
        return self._folder / query.archive / digest[:2] / f"{digest[2:32]}.gz"

    def _origin(self, query: Query, body: bytes, date: str) -> Origin:
        checksum = hashlib.sha256(body).hexdigest()
        origin = {"url": query.url, "query": query.text, "date": date, "sha256": checksum}
        return origin | {"path": str(self._path(query))} if query.file_name else origin


def _record_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")
