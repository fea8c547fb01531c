"""The two decorators that compile kernels, and where their machine code is cached."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it outside the installed package."""
    folder = _cache_folder()
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        return numba.njit(cache=bool(folder), error_model="numpy", nogil=True)(function)
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It may take and return `Lanes`."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return numba.njit(error_model="numpy", **options)(function)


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
        folder = Path(root, "qsosift", digest[:12])
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return str(folder)
    return ""
