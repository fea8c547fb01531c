"""Records of where a survey's inputs came from."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from qsosift.io.files import PathLike, is_address, sha256
from qsosift.io.formats.sources import input_files
from qsosift.io.hats_sources import fingerprint, is_catalog, open_catalog


def file_origins(paths: Iterable[PathLike]) -> list[dict[str, Any]]:
    return [
        {"path": str(path), "bytes": Path(path).stat().st_size, "sha256": sha256(path)}
        for path in paths
    ]


def input_origins(inputs: Sequence[Any]) -> list[dict[str, Any]]:
    """Of paths, folders, addresses, LSDB catalogues and tables in memory."""
    paths = [one for one in inputs if isinstance(one, str | os.PathLike) and not is_address(one)]
    others = [one for one in inputs if not isinstance(one, str | os.PathLike) or is_address(one)]
    return file_origins(input_files(paths)) + list(map(_origin, others))


def _origin(source: Any) -> dict[str, Any]:
    if is_address(source):
        return {"address": source, "fingerprint": fingerprint(open_catalog(source))}
    if is_catalog(source):
        return {"catalogue": source.name}
    return {"table": type(source).__name__, "rows": len(source)}
