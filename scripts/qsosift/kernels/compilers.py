"""Two Numba compilers that halve a first run, and a cache that loads sooner and survives damage.

Numba optimises every function and turns it into machine code, and does both again in each
caller. Here only the kernel does either. That takes private interfaces, so `jit` does without
this module if it cannot be loaded, and each step here falls back to Numba's own if it fails.
"""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import cache, partial
from typing import Any

from llvmlite import binding
from numba import config, njit, types
from numba.core import ir
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.runtime import rtsys
from numba.core.typed_passes import NoPythonSupportedFeatureValidation

logger = logging.getLogger(__name__)

# For what no kernel has: closures, `with`, literal unrolling and expressions of large arrays.
_IDLE_PASSES = {
    "FindLiterallyCalls", "InlineClosureLikes", "InlineInlinables",
    "LiteralPropagationSubPipelinePass", "LiteralUnroll", "MakeFunctionToJitFunction",
    "NopythonRewrites", "WithLifting",
}  # fmt: skip
# The expressions that give an existing array, or a view of one.
_BORROWING = {"build_tuple", "cast", "exhaust_iter", "getattr", "getitem", "static_getitem"}
_VIEWS = ("array.reshape", "as_lanes")


def kernel(function: Callable[..., Any], is_cached: bool, **options: Any) -> Any:
    compiled = njit(pipeline_class=KernelCompiler, no_cfunc_wrapper=True, **options)(function)
    if is_cached:
        try:
            compiled._cache = _ForgivingCache(function)
        except Exception:
            return njit(cache=True, **options)(function)
    return compiled


def helper(function: Callable[..., Any], **options: Any) -> Any:
    no_wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    compiled = njit(pipeline_class=HelperCompiler, **no_wrappers, **options)(function)
    for_call = compiled.get_call_template
    # Numba would compile it anew for each constant that a caller passes.
    compiled.get_call_template = lambda kinds, named: for_call(list(map(_general, kinds)), named)
    return compiled


def _general(kind: Any) -> Any:
    is_tuple = type(kind) in (types.Tuple, types.UniTuple)
    return types.Tuple(list(map(_general, kind))) if is_tuple else types.unliteral(kind)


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
        # Numba would copy the module to make this change, since it could otherwise run.
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"
        # Without machine code, there is no address at which to store the function's environment.
        self._codegen = copy(self._codegen)
        self._codegen.set_env = lambda name, environment: None


@register_pass(mutates_CFG=False, analysis_only=True)
class _SkipReferenceCounts(FunctionPass):
    """A function that makes and returns no array only borrows its caller's, so it need not count
    references to them. That is much of the code of a short one."""

    _name = "skip_reference_counts"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        def is_counted(kind: Any) -> bool:
            return state.targetctx.data_model_manager[kind].contains_nrt_meminfo()

        def borrows(step: Any) -> bool:
            if step.op != "call":
                return step.op in _BORROWING
            key = getattr(state.typemap[step.func.name], "typing_key", "")
            return getattr(key, "__name__", key) in _VIEWS

        made = [
            state.typemap[step.target.name]
            for block in state.func_ir.blocks.values()
            for step in block.find_insts(ir.Assign)
            if isinstance(step.value, ir.Expr) and not borrows(step.value)
        ]
        if not any(map(is_counted, [*made, state.return_type])):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        return False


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

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(_SkipReferenceCounts, NoPythonSupportedFeatureValidation)
        pipeline.finalize()
        return [pipeline]


class KernelCompiler(_LeanCompiler):
    library_class = _OptimisedOnce

    def _compile_lean(self, function: Any) -> Any:
        was_vectorising = config.LOOP_VECTORIZE
        config.LOOP_VECTORIZE = False  # The loops that matter are on `Lanes` already.
        try:
            with _without_collections(), _remembering_operators(self.state.typingctx):
                return super()._compile_lean(function)
        finally:
            config.LOOP_VECTORIZE = was_vectorising


@contextmanager
def _without_collections() -> Iterator[None]:
    """The compiler makes millions of objects, and frees few."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This ages them, so that only the rare full collections search them.
            gc.freeze()
            gc.unfreeze()
        if was_collecting:
            gc.enable()


@contextmanager
def _remembering_operators(context: Any) -> Iterator[None]:
    """Numba searches all its rules for the type of each sum or product, however often it has."""
    resolve = context.resolve_function_type
    remembered = cache(lambda function, kinds: resolve(function, kinds, {}))

    def resolve_once(function: Any, kinds: Any, named: Any) -> Any:
        is_operator = (
            getattr(getattr(function, "typing_key", function), "__module__", "") == "_operator"
        )
        return (
            remembered(function, tuple(kinds)) if is_operator else resolve(function, kinds, named)
        )

    context.resolve_function_type = resolve_once
    try:
        yield
    finally:
        vars(context).pop("resolve_function_type", None)
