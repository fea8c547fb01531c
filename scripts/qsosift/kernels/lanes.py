"""`Lanes`: eight floats that compiled code treats as one number.

The estimators solve thousands of small, identical problems whose recurrences no compiler can
vectorise. Written on `Lanes`, the plain scalar algorithm solves eight of them at once. LLVM maps
the type to the registers that the processor has, so the same source runs on x86 and ARM.

Arithmetic mixes `Lanes` and scalars freely, and `value[lane]` reads one float. Everything here
exists only inside compiled functions.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from qsosift.kernels.jit import helper

WIDTH = 8

# For annotations: mypy cannot follow types that exist only in compiled code.
Lanes = Any
LaneArray = Any

_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_INDEX = ir.IntType(32)
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023

_overload = partial(overload, strict=False, jit_options={"forceinline": True})


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _as_vector(context: Any, builder: Any, numba_type: Any, value: Any) -> Any:
    if numba_type == _LANES:
        return value
    scalar = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(_FLOATS(ir.Undefined), scalar, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))


def _elementwise(emit: Callable[..., Any], count: int) -> Any:
    """An intrinsic of one or two arguments, from a function that emits its instructions."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    if count == 1:
        return intrinsic(lambda _, x: (_LANES(x), generate))
    return intrinsic(lambda _, x, y: (_LANES(x, y), generate))


def _llvm_function(name: str, count: int) -> Any:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS] * count)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, vectors)

    return _elementwise(emit, count)


def _define_operator(instruction: str, *operators: Any) -> None:
    apply = _elementwise(lambda b, x, y: getattr(b, instruction)(x, y, flags=("contract",)), 2)

    def implement(x: Any, y: Any) -> Any:
        return (lambda x, y: apply(x, y)) if _LANES in (x, y) else None

    for each in operators:
        _overload(each)(implement)


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv, operator.itruediv)


def _integers(value: int) -> Any:
    return _INTEGERS([value] * WIDTH)


def _emit_power_of_two(builder: Any, exponent: Any) -> Any:
    # Adding 2^52 leaves the biased exponent in the low bits, without a float-to-int conversion.
    biased = builder.fadd(exponent, _FLOATS([2.0**_MANTISSA_BITS + _EXPONENT_BIAS] * WIDTH))
    bits = builder.shl(builder.bitcast(biased, _INTEGERS), _integers(_MANTISSA_BITS))
    return builder.bitcast(bits, _FLOATS)


def _emit_exponent(builder: Any, value: Any) -> Any:
    biased = builder.lshr(builder.bitcast(value, _INTEGERS), _integers(_MANTISSA_BITS))
    unbiased = builder.sub(biased, _integers(_EXPONENT_BIAS))
    return builder.sitofp(builder.trunc(unbiased, ir.VectorType(_INDEX, WIDTH)), _FLOATS)


splat = _elementwise(lambda _, x: x, 1)  # one scalar in every lane
sqrt = _llvm_function("sqrt", 1)
absolute = _llvm_function("fabs", 1)
nearest_integer = _llvm_function("rint", 1)
copysign = _llvm_function("copysign", 2)
maximum = _elementwise(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y), 2)
minimum = _elementwise(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y), 2)
power_of_two = _elementwise(_emit_power_of_two, 1)  # of whole numbers
binary_exponent = _elementwise(_emit_exponent, 1)  # floor(log2(x)), for x > 0


@intrinsic
def _extract(_: Any, value: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return types.float64(_LANES, types.intp), generate


@_overload(operator.getitem)
def _getitem(value: Any, lane: Any) -> Any:
    return (lambda value, lane: _extract(value, lane)) if value == _LANES else None


@intrinsic
def as_lanes(_: Any, array: Any) -> Any:
    """View a contiguous float array, whose last axis has length WIDTH, as an array of `Lanes`."""
    view_type = types.Array(_LANES, array.ndim - 1, "C", aligned=False)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(array)(context, builder, values[0])
        view = context.make_array(view_type)(context, builder)
        context.populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=cgutils.unpack_tuple(builder, source.shape)[:-1],
            strides=cgutils.unpack_tuple(builder, source.strides)[:-1],
            itemsize=8 * WIDTH,
            meminfo=source.meminfo,
        )
        context.nrt.incref(builder, view_type, view._getvalue())
        return view._getvalue()

    return (view_type(array), generate) if array.layout == "C" else None


@helper
def aligned_zeros(shape: tuple[int, ...]) -> Any:
    """Floats of shape `shape + (WIDTH,)` that start on a cache line, which halves load costs."""
    size = WIDTH
    for length in shape:
        size *= length
    memory = np.zeros(size + WIDTH)
    skip = -(np.int64(memory.ctypes.data) // 8) % WIDTH
    return memory[skip : skip + size].reshape(shape + (WIDTH,))  # noqa: RUF005


@helper
def lane_zeros(shape: tuple[int, ...]) -> LaneArray:
    return as_lanes(aligned_zeros(shape))


@helper
def total(value: Lanes) -> float:
    """The sum over lanes."""
    result = 0.0
    for lane in range(WIDTH):
        result += value[lane]
    return result


@helper
def largest_lane(value: Lanes) -> int:
    """The first lane that holds the largest value."""
    best = 0
    for lane in range(1, WIDTH):
        if value[lane] > value[best]:
            best = lane
    return best
