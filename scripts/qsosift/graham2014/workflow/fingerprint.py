"""Checksums of the library code that a step runs, so that an edit reruns just those steps."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[2]
# A step's settings reach it as values, defaults included, so the schema's text is not its code.
_NOT_CODE = ("qsosift.settings",)


def fingerprint(script: Path, *modules: str) -> str:
    """Of a script, the `modules` that it loads by name, and all that those import in turn."""
    return _checksum(code_files(script, *modules))[:16]


def library_checksum() -> str:
    return _checksum(LIBRARY.rglob("*.py"))


def code_files(script: Path, *modules: str) -> set[Path]:
    waiting, seen = [script, *filter(None, map(_module_file, modules))], set()
    while waiting:
        path = waiting.pop()
        if path not in seen:
            seen.add(path)
            waiting += _imported_files(path)
    return seen


def _checksum(paths: Iterable[Path]) -> str:
    """Of the contents alone, so that it is the same wherever the code is installed."""
    return hashlib.sha256(b"".join(sorted(map(_source, paths)))).hexdigest()


@cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@cache
def _imported_files(path: Path) -> list[Path]:
    """Imports inside functions count too."""
    names = []
    for node in _statements(ast.parse(_source(path))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    return list(filter(None, map(_module_file, names)))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """`ast.walk` without the expressions, which are most of a tree and hold no import."""
    yield node
    for block in ("body", "orelse", "handlers", "finalbody", "cases"):
        for inner in getattr(node, block, ()):
            yield from _statements(inner)


@cache
def _module_file(name: str) -> Path | None:
    if not name.startswith("qsosift.") or name.startswith(_NOT_CODE):
        return None
    path = LIBRARY.joinpath(*name.split(".")[1:])
    return next(
        (file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()), None
    )
