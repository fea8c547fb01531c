"""The options that every command on light curves shares."""

from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any

import click
import yaml
from pydantic import ValidationError

from qsosift.errors import InputError
from qsosift.settings.config import Config, check_config
from qsosift.settings.reading import ReadOptions

Command = Callable[..., Any]

inputs_argument = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
table_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write .csv, .tsv, .csv.gz, .parquet, .ecsv, .fits or .vot, not CSV to standard output.",
)
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(min=1), help="Processes to use.  [default: all cores]"
)


def reading_options(command: Command) -> Command:
    """A flag for each field of `ReadOptions`. The command gets them as `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> Any:
        given = {name: arguments.pop(name) for name in ReadOptions.model_fields}
        try:
            reading = ReadOptions(
                **{name: value for name, value in given.items() if value is not None}
            )
        except ValidationError as error:
            problem = error.errors()[0]
            message = problem["msg"].removeprefix("Value error, ")
            raise click.BadParameter(message, param_hint=_flag(str(problem["loc"][0]))) from None
        return command(reading=reading, **arguments)

    for name, field in reversed(ReadOptions.model_fields.items()):
        click.option(_flag(name), metavar="VALUE", help=field.description)(with_reading)
    return with_reading


def settings_options(command: Command) -> Command:
    """--config and --no-clean. The command gets the outcome as `settings`."""

    @click.option("--no-clean", is_flag=True, help="Do not clip outliers. Invalid rows still go.")
    @click.option("--config", metavar="FILE", help="Settings in the form of config.yaml.")
    @wraps(command)
    def with_settings(no_clean: bool, config: str | None, **arguments: Any) -> Any:
        settings = _read_config(config) if config else Config()
        if no_clean:
            cleaning = settings.cleaning.model_copy(update={"enabled": False})
            settings = settings.model_copy(update={"cleaning": cleaning})
        return command(settings=settings, **arguments)

    return with_settings


def refuse_overwriting(inputs: Iterable[str], output: str | None) -> None:
    if output and Path(output).resolve() in (Path(path).resolve() for path in inputs):
        raise InputError(f"{output}: the output would overwrite an input")


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def _read_config(path: str) -> Config:
    try:
        values = yaml.safe_load(Path(path).read_bytes()) or {}
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None
    if isinstance(values, dict):  # the commands take their data from the command line
        values = {key: value for key, value in values.items() if key not in ("dataset", "datasets")}
    return check_config(values, origin=path)
