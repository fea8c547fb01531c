"""Writing a command's table in the format that the file's ending asks for."""

import gzip
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from qsosift.errors import InputError
from qsosift.io.csv_text import to_csv_text
from qsosift.io.files import PathLike, atomic_path, check_writable, is_address
from qsosift.io.formats.sources import input_files, is_data
from qsosift.io.storage import write_parquet_parts

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".csv.gz": ",", ".tsv.gz": "\t"}
_ASTROPY_FORMATS = {".ecsv": "ascii.ecsv", ".fits": "fits", ".vot": "votable", ".xml": "votable"}
_ENDINGS = (*_SEPARATORS, ".parquet", *_ASTROPY_FORMATS)
# What would not come back from each format. Readers take some control characters for line ends.
_NOT_IN_CSV = re.compile("[\0\r\x1a]")
_NOT_IN = {
    "ascii.ecsv": ("ECSV", re.compile("[\0\t-\r\x1a\x1c-\x1e\x85\u2028\u2029]")),
    "fits": ("FITS", re.compile("[^ -~]")),
    "votable": ("VOTable", re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")),
}


def check_output(path: PathLike | None) -> None:
    """Refuse a destination that `write_table` would refuse, before any work is done."""
    if path is not None:
        _ending(path)
        check_writable(path)


def check_files(outputs: Iterable[Any], inputs: Iterable[Any]) -> None:
    """Refuse files that cannot be written, or that would replace an input or one another."""
    paths, inputs = [one for one in outputs if isinstance(one, str | os.PathLike)], list(inputs)
    for number, path in enumerate(paths):
        check_writable(path)
        refuse_overwriting(inputs, path)
        if any(Path(path).resolve() == Path(other).resolve() for other in paths[:number]):
            raise InputError(f"{path}: two outputs have this name")


def refuse_overwriting(inputs: Iterable[Any], output: PathLike | None) -> None:
    """Refuse an output that would replace an input, or be read as one on the next run."""
    if output is None:
        return
    target = Path(output).resolve()
    local = (one for one in inputs if isinstance(one, str | os.PathLike) and not is_address(one))
    for path in map(Path, local):
        files = input_files([path]) if path.is_dir() else [path]
        if target.exists() and any(file.exists() and file.samefile(target) for file in files):
            raise InputError(f"{output}: the output would overwrite an input")
        folders = (
            {path.resolve(), *(file.parent.resolve() for file in files)} if path.is_dir() else ()
        )
        is_read = is_data(target.name) and (target.suffix != ".json" or files[0].suffix == ".json")
        if is_read and any(map(target.is_relative_to, folders)):
            raise InputError(
                f"{output}: the next run would read the output as part of {path}; "
                "write it outside that folder"
            )


def write_table(parts: Iterable[pd.DataFrame], path: PathLike | TextIO | None) -> None:
    """Write parts with equal columns as one table; as CSV to a stream, or standard output.

    CSV, TSV and Parquet hold one part in memory at a time, the other formats all of them.
    """
    if not isinstance(path, str | os.PathLike):
        _write_text(_checked(parts, "", "CSV", _NOT_IN_CSV), path or sys.stdout, ",")
        return
    ending = _ending(path)
    if ending == ".parquet":
        write_parquet_parts(path, parts)
        return
    with atomic_path(path) as scratch:
        if file_format := _ASTROPY_FORMATS.get(ending):
            frame = pd.concat(_checked(parts, f"{path}: ", *_NOT_IN[file_format]))
            _write_with_astropy(frame, scratch, file_format)
        else:
            parts = _checked(parts, f"{path}: ", ending[1:4].upper(), _NOT_IN_CSV)
            with scratch.open("wb") as file:
                # Unnamed, or unpacking would restore the scratch file's name.
                packed = gzip.GzipFile("", "wb", fileobj=file) if ending.endswith(".gz") else file
                with io.TextIOWrapper(packed, encoding="utf-8", newline="") as stream:
                    _write_text(parts, stream, _SEPARATORS[ending])


def _ending(path: PathLike) -> str:
    for ending in _ENDINGS:
        if Path(path).name.lower().endswith(ending):
            return ending
    raise InputError(f"{path}: unknown kind of table; end the name in {', '.join(_ENDINGS)}")


def _write_text(parts: Iterable[pd.DataFrame], stream: TextIO, separator: str) -> None:
    for number, part in enumerate(parts):
        stream.write(to_csv_text(part, header=number == 0, sep=separator))
        stream.flush()


def _checked(
    parts: Iterable[pd.DataFrame], place: str, kind: str, forbidden: re.Pattern[str]
) -> Iterator[pd.DataFrame]:
    """Pass the parts on, and refuse the first text that the format cannot hold."""
    for part in parts:
        for name in _text_columns(part):
            for cell in part[name].dropna().unique():
                if found := forbidden.search(str(cell)):
                    raise InputError(
                        f"{place}{kind} cannot hold the character {found[0]!a} of the {name} "
                        f"{cell!r}; write .parquet"
                    )
        yield part


def _text_columns(frame: pd.DataFrame) -> pd.Index:
    return frame.select_dtypes(exclude=["number", "bool"]).columns


def _write_with_astropy(frame: pd.DataFrame, path: Path, file_format: str) -> None:
    from astropy.table import Table

    table = Table.from_pandas(frame.drop(columns=_text_columns(frame)))
    for name in _text_columns(frame):
        table[name] = frame[name].astype("string").fillna("").to_numpy(dtype=str)
    table = table[list(frame.columns)]
    if file_format != "ascii.ecsv":
        table.write(path, format=file_format, overwrite=True)
        return
    text = io.StringIO()
    table.write(text, format=file_format)
    lines = text.getvalue().splitlines()
    start = len(lines) - len(table)
    # astropy leaves a first cell such as #12 unquoted, and then reads its row as a comment.
    lines[start:] = (re.sub("^([#%`][^ ]*)", r'"\1"', row) for row in lines[start:])
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
