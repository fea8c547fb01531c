"""Get one reply: from a hand-supplied file, from the cache, or from the archive with retries."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import tenacity

from qsosift.errors import InputError
from qsosift.io.archives.cache import Cache, Origin, Query
from qsosift.io.archives.failures import (
    BadQueryError,
    HostError,
    LostHostError,
    OfflineError,
    ReplyError,
)
from qsosift.io.archives.local import supplied_file
from qsosift.io.archives.session import PoliteSession, host_of
from qsosift.settings.archives import ArchiveSettings

logger = logging.getLogger(__name__)

T = TypeVar("T")
Ask = Callable[[], bytes]


class Client:
    """Fetches replies and records their origins.

    Each method takes `parse`, which turns a reply into a result or raises ReplyError. Only a
    reply that parses is cached.
    """

    def __init__(self, settings: ArchiveSettings, downloads: str | None = None) -> None:
        self.settings = settings
        self.downloads = downloads
        self.session = PoliteSession(settings)
        self.origins: list[Origin] = []
        self._cache = Cache(settings.cache)
        self._why_not_ask = "archives.offline is set" if settings.offline else ""

    def stop_asking(self, reason: str) -> None:
        """From now on, answer from the cache alone."""
        self._why_not_ask = reason

    def fetch(self, query: Query, ask: Ask, parse: Callable[[bytes], T]) -> T:
        """Parse the cached reply, or else the one that `ask` gets through `self.session`."""
        host = host_of(query.url)
        if cached := self._cache.load(query):
            body, origin = cached
            result = parse(body)
        elif self._why_not_ask:
            raise OfflineError(f"{host} was not asked, because {self._why_not_ask}")
        else:
            self.session.turn_to(query.archive, query.url)
            body, result = self._ask_until_parsed(host, ask, parse)
            origin = self._cache.store(query, body)
        self.origins.append(origin)
        return result

    def fetch_file(self, query: Query, ask: Ask, parse: Callable[[bytes], T], source: str) -> T:
        """Parse a file that the run cannot do without. `source` tells a person where to get it."""
        if path := supplied_file(self.downloads, query.file_name):
            return self.read_supplied(path, parse)
        try:
            return self.fetch(query, ask, parse)
        except (ReplyError, HostError) as error:
            folder = self.downloads or "a folder, named in the `downloads` setting"
            raise InputError(
                f"{error}. To supply the file by hand, save {source} as {query.file_name} "
                f"in {folder}."
            ) from None

    def read_supplied(self, path: Path, parse: Callable[[bytes], T]) -> T:
        try:
            body = path.read_bytes()
            result = parse(body)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        except ReplyError as error:
            raise InputError(f"{path}: {error}") from None
        # No date: a file's own changes when it is copied, and two runs should record the same.
        unknown = dict.fromkeys(("url", "query", "date"))
        checksum = hashlib.sha256(body).hexdigest()
        self.origins.append(unknown | {"sha256": checksum, "path": str(path), "by_hand": True})
        return result

    def _ask_until_parsed(
        self, host: str, ask: Ask, parse: Callable[[bytes], T]
    ) -> tuple[bytes, T]:
        def attempt() -> tuple[bytes, T]:
            body = ask()
            return body, parse(body)

        def report(state: tenacity.RetryCallState) -> None:
            failure = state.outcome and state.outcome.exception()
            logger.warning("%s: %s; trying again in %g s", host, failure, state.upcoming_sleep)

        settings = self.settings
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(_is_worth_retrying),
            stop=tenacity.stop_after_attempt(1 + settings.retries),
            wait=tenacity.wait_exponential(settings.backoff_seconds, settings.longest_wait_seconds),
            before_sleep=report,
            reraise=True,
        )
        try:
            return retrying(attempt)
        except LostHostError as error:
            raise HostError(str(error)) from None
        except ReplyError as error:
            raise ReplyError(f"{host}: {error}") from None


def _is_worth_retrying(error: BaseException) -> bool:
    return isinstance(error, ReplyError) and not isinstance(error, BadQueryError)
