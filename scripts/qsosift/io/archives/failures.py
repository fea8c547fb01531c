"""The ways in which a query fails, told apart by what is worth doing next."""

from qsosift.errors import InputError


class ReplyError(InputError):
    """One reply cannot be used. Asking again may help."""


class LostHostError(ReplyError):
    """A host that answered earlier no longer accepts connections. It may come back."""


class BadQueryError(ReplyError):
    """This query would fail in the same way again. Others may still succeed."""


class HostError(InputError):
    """No query to this host is worth making now."""


class OfflineError(HostError):
    """The reply is not in the cache, and the settings forbid asking for it."""


class FailuresInARow:
    """Tells a service that is down from one that fails on a single query."""

    def __init__(self, limit: int, noun: str = "objects") -> None:
        self._limit, self._noun = limit, noun
        self._count = 0

    def reset(self) -> None:
        self._count = 0

    def add(self, error: InputError) -> None:
        """Raises HostError at the limit."""
        self._count += 1
        if self._count >= self._limit:
            raise HostError(f"{self._count} {self._noun} in a row failed; the last: {error}")
