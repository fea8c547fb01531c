"""Work that a worker process unpacks once, however many tasks bring it."""

import pickle
import zlib
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, Self


class SharedWork:
    """Calls `work`. Dask keeps a copy of each task's arguments, and a model takes megabytes."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    @classmethod
    def of(cls, work: Callable[..., Any]) -> Self:
        import cloudpickle

        return cls(zlib.compress(cloudpickle.dumps(work), 1))

    def __call__(self, *arguments: Any) -> Any:
        return self._work(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self._packed,)

    @cached_property
    def _work(self) -> Callable[..., Any]:
        return pickle.loads(zlib.decompress(self._packed))


@lru_cache(maxsize=4)
def _received(packed: bytes) -> SharedWork:
    return SharedWork(packed)
