"""The decorators that compile kernels, and where their machine code is cached.

They use `compilers`, which rests on Numba's private interfaces. Where those have changed, they
use the public ones, which compile more slowly and give the same values.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
logger = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it outside the installed package."""
    options = {"error_model": "numpy", "nogil": True}
    is_cached = bool(_cache_folder())
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder()
    try:
        if compilers := _private_compilers():
            return compilers.kernel(function, is_cached, **options)
        return numba.njit(cache=is_cached, **options)(function)
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, inline. It may take and return `Lanes`."""
    return _inner(function, error_model="numpy", forceinline=True)


def routine(function: Function) -> Function:
    """A helper that is long and has several callers, so is not copied into each."""
    return _inner(function, error_model="numpy")


def _inner(function: Function, **options: Any) -> Function:
    if compilers := _private_compilers():
        return compilers.helper(function, **options)
    # Not `njit`, whose entry point for Python could not take `Lanes`.
    return register_jitable(**options)(function)


@cache
def _private_compilers() -> Any:
    """The module `compilers`, or None if it does not fit the installed Numba."""
    if numba.config.DISABLE_JIT:
        return None
    try:
        from qsosift.kernels import compilers

        compilers.check_interfaces()
    except Exception as error:  # A changed interface can raise anything.
        logger.info("using Numba's standard compiler, so a first run is slower: %r", error)
        return None
    return compilers


@cache
def _cache_folder() -> str:
    """The first writable place for compiled code, or "" to compile in every process."""
    here = Path(__file__).parent
    # Numba notices edits only to a kernel's own file, so the files of helpers name the cache.
    sources = (path.read_bytes() for path in sorted(here.glob("*.py")))
    digest = hashlib.sha256(b"".join(s for s in sources if b"\n@kernel" not in s)).hexdigest()
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    roots = os.environ.get("NUMBA_CACHE_DIR"), user_cache, str(here / "__pycache__")
    for root in filter(None, roots):
        # Two versions of Numba, as with and without conda, would erase each other's entries.
        folder = Path(root, "qsosift", f"{digest[:12]}-{numba.__version__}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return str(folder)
    return ""
