"""Two Numba compilers that shorten a first run.

Numba optimises every function and turns it into machine code, and does both again in each
caller. Here only the kernel does either. That overrides private methods: should Numba rename
them, compilation gets slower and nothing else changes.
"""

import gc
from copy import copy
from typing import Any

from numba import config
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        was_collecting, was_vectorising = gc.isenabled(), config.LOOP_VECTORIZE
        gc.disable()  # The compiler makes millions of objects, and frees few.
        config.LOOP_VECTORIZE = False  # The loops that matter are on `Lanes` already.
        try:
            return super().compile_extra(function)
        finally:
            config.LOOP_VECTORIZE = was_vectorising
            if was_collecting:
                gc.enable()


class HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _UnbuiltLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _UnbuiltLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        # Without machine code, there is no address at which to store the function's environment.
        self._codegen = copy(self._codegen)
        self._codegen.set_env = lambda name, environment: None
