"""The decorators that compile kernels, and where their machine code is cached."""

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from qsosift.kernels.compilers import HelperCompiler, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
_compile = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)
_compile_inner = partial(_compile, pipeline_class=HelperCompiler, no_cpython_wrapper=True)


class _ForgivingCache(FunctionCache):
    """A damaged or unwritable cache costs a compilation, and never the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba would first import all of its compiler, which stored code does not need.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it outside the installed package."""
    folder = _cache_folder()
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder
    try:
        compiled = _compile(pipeline_class=KernelCompiler, nogil=True)(function)
        if folder and not numba.config.DISABLE_JIT:
            compiled._cache = _ForgivingCache(function)
        return compiled
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, inline. It may take and return `Lanes`."""
    return _compile_inner(forceinline=True)(function)


def routine(function: Function) -> Function:
    """A helper that is long and has several callers, so is not copied into each."""
    return _compile_inner()(function)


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
