"""Errors and warnings about the input. A command shows their message, never a traceback."""

import logging
import sys
import warnings
from types import FrameType
from typing import Any

# The library, and those that consume its generators.
_NOT_THE_CALLER = ("qsosift.", "contextlib", "pandas.")


class InputError(ValueError):
    """A file, setting or archive reply cannot be used. The message names place and cause."""


class MissingInputsError(InputError):
    """The dataset lacks what a figure or table needs. The message goes into not_produced.csv."""


class UnusableCurveError(InputError):
    """One light curve cannot be measured. In a batch, `status` goes into the object's row.

    Parameters
    ----------
    status : str
        The reason as a keyword, such as "too_few_epochs"; see docs/measure-variability.md.
    explanation : str
        The reason in words. Both are kept as attributes.
    """

    def __init__(self, status: str, explanation: str) -> None:
        super().__init__(status, explanation)
        self.status = status
        self.explanation = explanation

    def __str__(self) -> str:
        return f"{self.status}: {self.explanation}"


class WorkerLostError(RuntimeError):
    """A worker process was killed, so the work could not be finished."""

    def __str__(self) -> str:
        return (
            "a worker process was killed, most likely for lack of memory; "
            "use fewer processes with --jobs, or ask for more memory"
        )


class InputWarning(UserWarning):
    """The input was used, but on an assumption or with a loss that its owner should know of."""


def warn(message: str | Warning) -> None:
    """Issue an `InputWarning` that points at the caller's own line, outside this library."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith(_NOT_THE_CALLER):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, InputWarning, stacklevel=depth)


def log_warnings() -> None:
    """For programs: send warnings to the log as plain messages, without a line of source."""

    def show(message: Any, *_: Any, **__: Any) -> None:
        logging.getLogger("qsosift").warning("%s", message)

    warnings.showwarning = show
    warnings.simplefilter("always", InputWarning)
