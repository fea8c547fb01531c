"""Two Numba compilers that halve a first run, and a cache that loads sooner and survives damage.

Numba optimises every function and turns it into machine code, and does both again in each
caller. Here only the kernel does either. That takes private interfaces, so `jit` does without
this module if it cannot be loaded, and each step here falls back to Numba's own if it fails.
"""

import gc
import logging
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any

from llvmlite import binding
from numba import config, njit
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags
from numba.core.runtime import rtsys

logger = logging.getLogger(__name__)

# For what no kernel has: closures, `with`, literal unrolling and expressions of large arrays.
_IDLE_PASSES = {
    "FindLiterallyCalls", "InlineClosureLikes", "InlineInlinables",
    "LiteralPropagationSubPipelinePass", "LiteralUnroll", "MakeFunctionToJitFunction",
    "NopythonRewrites", "WithLifting",
}  # fmt: skip


def kernel(function: Callable[..., Any], cache: bool, **options: Any) -> Any:
    compiled = njit(pipeline_class=KernelCompiler, no_cfunc_wrapper=True, **options)(function)
    if cache:
        try:
            compiled._cache = _ForgivingCache(function)
        except Exception:
            return njit(cache=True, **options)(function)
    return compiled


def helper(function: Callable[..., Any], **options: Any) -> Any:
    no_wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return njit(pipeline_class=HelperCompiler, **no_wrappers, **options)(function)


def check_interfaces() -> None:
    """Raise on the changes that no later step could notice or recover from."""
    trial = helper(lambda: None)
    # Numba rejects an unknown option only when it compiles.
    trial.targetdescr.options.parse_as_flags(Flags(), trial.targetoptions)
    for owner, name in ((trial, "_cache"), (Compiler, "compile_extra")):
        getattr(owner, name)


class _ForgivingCache(FunctionCache):
    """A damaged or unwritable cache costs a compilation, and never the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Unpickling damaged bytes can raise anything.
        with suppress(Exception):
            # Numba would first import all of its compiler, which stored code does not need.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        with suppress(Exception):
            return super().load_overload(signature, context)
        with suppress(Exception):
            self.flush()
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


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

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._standard_compiler = partial(Compiler, *arguments, **keywords)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _IDLE_PASSES]
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        try:
            return self._compile_lean(function)
        except Exception as error:
            failure = repr(error)
        # A fault in the function itself is raised here.
        compiled = self._standard_compiler().compile_extra(function)
        logger.info("%s needed Numba's standard compiler: %s", function.__name__, failure)
        return compiled

    def _compile_lean(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class HelperCompiler(_LeanCompiler):
    library_class = _Unbuilt


class KernelCompiler(_LeanCompiler):
    library_class = _OptimisedOnce

    def _compile_lean(self, function: Any) -> Any:
        was_collecting, was_vectorising = gc.isenabled(), config.LOOP_VECTORIZE
        gc.disable()  # The compiler makes millions of objects, and frees few.
        config.LOOP_VECTORIZE = False  # The loops that matter are on `Lanes` already.
        try:
            return super()._compile_lean(function)
        finally:
            config.LOOP_VECTORIZE = was_vectorising
            if was_collecting:
                gc.enable()
