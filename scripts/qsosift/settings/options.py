"""The options of a command or function, turned into settings."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from qsosift.errors import InputError
from qsosift.settings.config import Config, check_config
from qsosift.settings.reading import ReadOptions

Configuration = str | os.PathLike[str] | Mapping[str, Any] | Config | None


def settings_from(
    config: Configuration,
    *,
    no_clean: bool = False,
    spikes_only: bool = False,
    jitter: bool = False,
) -> Config:
    """From a file in the form of config.yaml, or a mapping of the same keys."""
    if isinstance(config, Config):
        settings = config
    else:
        is_file = isinstance(config, str | os.PathLike)
        values = read_yaml(config) if isinstance(config, str | os.PathLike) else config or {}
        if isinstance(values, Mapping):  # The data come as arguments instead.
            values = {key: values[key] for key in values if key not in ("dataset", "datasets")}
        settings = check_config(values, origin=str(config) if is_file else "config")
    if no_clean and spikes_only:
        raise InputError("--no-clean clips nothing and --spikes-only clips spikes: choose one")
    if no_clean or spikes_only:
        change = {"enabled": False} if no_clean else {"enabled": True, "spikes_only": True}
        cleaning = settings.cleaning.model_copy(update=change)
        settings = settings.model_copy(update={"cleaning": cleaning})
    if jitter:
        car1 = settings.fit.car1.model_copy(update={"jitter": True})
        settings = settings.model_copy(
            update={"fit": settings.fit.model_copy(update={"car1": car1})}
        )
    return settings


def reading_from(options: Mapping[str, Any]) -> ReadOptions:
    """None stands for an option that is not given."""
    for name in options.keys() - ReadOptions.model_fields.keys():
        guesses = get_close_matches(name, [*ReadOptions.model_fields, "no_clean", "config"], n=1)
        raise TypeError(
            f"unknown option {name!r}" + "".join(f"; did you mean {g}?" for g in guesses)
        )
    try:
        return ReadOptions(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        problem = error.errors()[0]
        flag = "--" + str(problem["loc"][0]).replace("_", "-")
        raise InputError(f"{flag}: {problem['msg'].removeprefix('Value error, ')}") from None


def read_yaml(path: str | os.PathLike[str]) -> Any:
    try:
        return yaml.safe_load(Path(path).read_bytes()) or {}
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply to be a configuration") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None
