"""A model's file: JSON that holds numbers and names, and never code."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from qsosift.classifier.model import Model
from qsosift.errors import InputError
from qsosift.io.files import PathLike, write_text

FORMAT, FORMAT_VERSION = "qsosift model", 3
BUNDLED = Path(__file__).with_name("bundled_model.json")
_TIGHT = (",", ":")
_MAX_BYTES = 100 * 2**20


@cache
def bundled() -> Model:
    """The model that comes with the package."""
    return read_model(BUNDLED)


def write_model(path: PathLike, model: Model) -> None:
    """A line for each top-level key, with the long one last."""
    content = {"format": FORMAT, "format_version": FORMAT_VERSION}
    content |= model.model_dump(mode="json", by_alias=True)
    lines = (
        f'"{key}": {json.dumps(value, allow_nan=False, separators=_TIGHT)}'
        for key, value in content.items()
    )
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def read_model(path: PathLike) -> Model:
    """Read a model of this or any earlier release. Raises InputError for any other file."""
    content = _read_content(path)
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError(f"{path}: not a qsosift model; `qsosift train` makes one")
    version = content.pop("format_version", None)
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{path}: damaged model: it has no valid format_version")
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: model format {version} needs a newer qsosift")
    try:
        return Model.model_validate(content)
    except ValidationError as error:
        problem = error.errors()[0]
        place, message = ".".join(map(str, problem["loc"])), problem["msg"]
        detail = ": ".join(filter(None, [place, message.removeprefix("Value error, ")]))
        raise InputError(f"{path}: damaged model: {detail}") from None


def _read_content(path: PathLike) -> Any:
    try:
        if Path(path).stat().st_size > _MAX_BYTES:
            raise InputError(f"{path}: not a qsosift model: it is over {_MAX_BYTES >> 20} MB")
        text = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"{path}: not a qsosift model, or a damaged one: not valid JSON") from None
