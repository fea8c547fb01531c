"""The parts of their docstrings that the public functions share."""

import re
import textwrap
from collections.abc import Callable
from typing import Any, Literal, TypeVar, get_args, get_origin

from qsosift.settings.reading import ReadOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = {
    "source": """\
source : path, table, or list of them
    Light curves: a file, a folder or a tarball; the https:// or s3:// address of a HATS
    catalogue; a pandas or nested DataFrame; an astropy or Arrow table; or an LSDB catalogue.
    docs/input-formats.md lists the formats, and docs/surveys.md the surveys' layouts.""",
    "no_clean": """\
no_clean : bool, default False
    Do not clip outliers. Invalid rows are always dropped and counted.""",
    "spikes_only": """\
spikes_only : bool, default False
    Clip only the outliers that are also far from their neighbours, so that a flare stays.""",
    "config": """\
config : path or mapping, optional
    Settings, in the form of config.yaml.""",
    "jobs": """\
jobs : int, optional
    The number of processes; by default one for each core.""",
    "jitter": """\
jitter : bool, default False
    Let CAR(1) fit white noise beyond the quoted errors.""",
    "dask": """\
dask : str, optional
    "local", or the address of a Dask scheduler. `source` is then a HATS catalogue, and
    `output` the folder for another. The same call resumes a stopped run.""",
    "output": """\
output : path or text stream, optional
    Write the table instead of returning it: as .csv, .tsv, .csv.gz or .parquet, in bounded
    memory, or as .ecsv, .fits or .vot. A stream gets CSV.""",
    "errors": """\
Raises
------
InputError
    If a file, an option or an output cannot be used. The message names the place and the cause.
TypeError
    If a keyword is unknown.

Warns
-----
InputWarning
    If the input was used on an assumption, or with a loss.""",
    "curve": """\
time : array_like
    Days, in any order; or dates, an astropy Time, or a quantity with a unit of time.
mag : array_like
    Magnitudes of one band. Invalid rows are dropped, and outliers are not clipped.
mag_err : array_like or float
    Their errors (mag, one standard deviation), or one error for all.""",
    "curve_errors": """\
Raises
------
UnusableCurveError
    If the curve cannot be measured, as with under 12 epochs. Its `status` gives the reason.
InputError
    If the arrays differ in length or have the wrong units, or an option is out of range.""",
}


def with_shared_docs(function: Function) -> Function:
    """Replace each line of the docstring that holds only `{name}` by the shared text."""

    def expand(line: re.Match[str]) -> str:
        text = _reading_options() if line[2] == "reading" else _SHARED[line[2]]
        return textwrap.indent(text, line[1])

    if function.__doc__:  # python -OO drops docstrings
        function.__doc__ = re.sub(r"^( *)\{(\w+)\}$", expand, function.__doc__, flags=re.MULTILINE)
    return function


def _reading_options() -> str:
    lines = ["**reading", "    How to read the source: see Other Parameters.", ""]
    lines += ["Other Parameters", "----------------"]
    for name, field in ReadOptions.model_fields.items():
        default = "optional" if field.default is None else f"default {field.default!r}"
        lines.append(f"{name} : {_type_name(field.annotation)}, {default}")
        lines += [f"    {line}" for line in textwrap.wrap(field.description or "", 88)]
    return "\n".join(lines)


def _type_name(annotation: Any) -> str:
    if get_origin(annotation) is Literal:
        return "{" + ", ".join(map(repr, get_args(annotation))) + "}"
    # The members of a union, or the type within a constrained one.
    inner = [one for one in get_args(annotation) if isinstance(one, type) or get_origin(one)]
    names = [_type_name(one) for one in inner if one is not type(None)]
    return " or ".join(names) or annotation.__name__
