"""Errors that are the input's fault. Users see their message, never a traceback."""


class InputError(ValueError):
    """A file, setting or archive reply cannot be used. The message names place and cause."""


class MissingInputsError(InputError):
    """The dataset lacks what a figure or table needs. The message goes into not_produced.csv."""


class UnusableCurveError(InputError):
    """One light curve cannot be measured. In a batch, `status` goes into the object's row."""

    def __init__(self, status: str, explanation: str) -> None:
        super().__init__(status, explanation)
        self.status = status
        self.explanation = explanation

    def __str__(self) -> str:
        return f"{self.status}: {self.explanation}"
