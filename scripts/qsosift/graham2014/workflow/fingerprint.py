"""Checksums of the library's files that a step uses, so that an edit reruns just those steps."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[2]
# A step's settings reach it as values, defaults included, so the schema's text is not its code.
_NOT_CODE = ("qsosift.settings",)
_SUFFIXES = (".py", ".json", ".yaml", ".csv", ".j2")


def fingerprint(script: Path, *modules: str) -> str:
    """Of a script, the `modules` that it loads by name, all that those import in turn, and the
    library's data files that any of them names."""
    code = code_files(script, *modules)
    return _checksum(code.union(*map(_data_files, code)))[:16]


def library_checksum() -> str:
    return _checksum(_library_files())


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
def _library_files() -> list[Path]:
    """Without the workflow, which only a wheel has inside the library."""
    return [
        path
        for path in LIBRARY.rglob("*.*")
        if path.suffix in _SUFFIXES and not path.is_relative_to(LIBRARY / "bundled")
    ]


@cache
def _data_files(code: Path) -> list[Path]:
    data = (path for path in _library_files() if not path.name.endswith(".py"))
    return [path for path in data if f'{path.name}"'.encode() in _source(code)]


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
