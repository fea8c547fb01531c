"""Two Numba compilers that halve a first run.

Numba optimises every function and turns it into machine code, and does both again in each
caller. Here only the kernel does either. That overrides private methods: should Numba rename
them, compilation gets slower and nothing else changes.
"""

import gc
from contextlib import suppress
from copy import copy
from typing import Any

from llvmlite import binding
from numba import config
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# For what no kernel has: closures, `with`, literal unrolling and expressions of large arrays.
_IDLE_PASSES = {
    "FindLiterallyCalls", "InlineClosureLikes", "InlineInlinables",
    "LiteralPropagationSubPipelinePass", "LiteralUnroll", "MakeFunctionToJitFunction",
    "NopythonRewrites", "WithLifting",
}  # fmt: skip


class _OptimisedOnce(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only move variables into registers, which leaves less to inline."""
        module.data_layout = self._codegen._data_layout
        with suppress(AttributeError):  # before Numba 0.62
            passes = binding.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.run(module, self._codegen._pass_builder())


class _Unbuilt(_OptimisedOnce):
    _codegen: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        # Without machine code, there is no address at which to store the function's environment.
        self._codegen = copy(self._codegen)
        self._codegen.set_env = lambda name, environment: None


class _LeanCompiler(Compiler):
    library_class: Any

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _IDLE_PASSES]
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class HelperCompiler(_LeanCompiler):
    library_class = _Unbuilt


class KernelCompiler(_LeanCompiler):
    library_class = _OptimisedOnce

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
