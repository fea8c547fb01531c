"""`Lanes`: eight floats that compiled code treats as one number.

The estimators solve thousands of small, identical problems whose recurrences no compiler can
vectorise. Written on `Lanes`, the plain scalar algorithm solves eight of them at once. LLVM maps
the type to the registers that the processor has, so the same source runs on x86 and ARM.

Arithmetic mixes `Lanes` and scalars freely, and `value[lane]` reads one float. Everything here
exists only inside compiled functions.

This is written on Numba's low-level extension interface. Nothing public makes an array of a new
type, so `as_lanes` and the allocators have no fallback; `make check-versions` watches them.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from qsosift.kernels.jit import helper

WIDTH = 8
LANE_OFFSETS = np.arange(WIDTH).reshape(1, WIDTH) - (WIDTH - 1) / 2  # from the middle

# For annotations: mypy cannot follow types that exist only in compiled code.
Lanes = Any
LaneArray = Any

_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_INDEX = ir.IntType(32)
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023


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


def _generator(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    return generate


def _elementwise(emit: Callable[..., Any], count: int) -> Any:
    """An intrinsic of one or two arguments, from a function that emits its instructions."""
    if count == 1:
        return intrinsic(lambda _, x: (_LANES(x), _generator(emit)))
    return intrinsic(lambda _, x, y: (_LANES(x, y), _generator(emit)))


def _llvm_function(name: str, count: int) -> Any:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS] * count)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, vectors)

    return _elementwise(emit, count)


def _define_operator(instruction: str, *operators: Any) -> None:
    generate = _generator(lambda b, x, y: getattr(b, instruction)(x, y, flags=("contract",)))
    for each in operators:
        type_callable(each)(lambda _: lambda x, y: _LANES if _LANES in (x, y) else None)
        for pair in ((_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES)):
            lower_builtin(each, *pair)(generate)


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
def where_up_to(_: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where value <= limit, and `otherwise` in the rest, as for NaN."""
    generate = _generator(lambda b, x, y, *choices: b.select(b.fcmp_ordered("<=", x, y), *choices))
    return _LANES(value, limit, then, otherwise), generate


@type_callable(operator.getitem)
def _type_of_lane(_: Any) -> Any:
    return lambda value, lane: types.float64 if value == _LANES else None


@lower_builtin(operator.getitem, _LANES, types.Integer)
def _read_lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_element(*values)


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
        return impl_ret_borrowed(context, builder, view_type, view._getvalue())

    return (view_type(array), generate) if array.layout == "C" else None


def _allocator(dtype: Any, last_axis: tuple[int, ...] = ()) -> Any:
    """An intrinsic from a shape, as a tuple or a length, to zeros that start on a cache line.

    That halves the cost of loading `Lanes`, and NumPy's own are compiled anew for every shape.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given, kind = signature.args[0], signature.return_type
        is_tuple = isinstance(given, types.BaseTuple)
        shape = cgutils.unpack_tuple(builder, values[0]) if is_tuple else [values[0]]
        shape += [cgutils.intp_t(length) for length in last_axis]
        with cgutils.if_unlikely(builder, cgutils.is_neg_int(builder, reduce(builder.or_, shape))):
            context.call_conv.return_user_exc(builder, ValueError, ("a length is negative",))
        strides = [cgutils.intp_t(8 * WIDTH if dtype == _LANES else 8)]
        for length in reversed(shape):
            strides.insert(0, builder.mul(strides[0], length))
        size = strides.pop(0)
        memory = context.nrt.meminfo_alloc_aligned(builder, size, 8 * WIDTH)
        start = context.nrt.meminfo_data(builder, memory)
        cgutils.memset(builder, start, size, 0)
        array = context.make_array(kind)(context, builder)
        data = builder.bitcast(start, array.data.type)
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=memory
        )
        return array._getvalue()

    def allocate(_: Any, shape: Any) -> Any:
        is_tuple = isinstance(shape, types.BaseTuple)
        axes = len(shape) if is_tuple else 1
        kind = types.Array(dtype, axes + len(last_axis), "C", aligned=dtype != _LANES)
        return kind(types.UniTuple(types.intp, axes) if is_tuple else types.intp), generate

    return intrinsic(allocate)


zeros = _allocator(types.float64)
integer_zeros = _allocator(types.int64)
lane_zeros = _allocator(_LANES)
aligned_zeros = _allocator(types.float64, (WIDTH,))  # floats with a last axis for `as_lanes`


@helper
def up_to(stop: int) -> range:
    """An unsigned range, whose indices spare arrays the check for negative ones."""
    return range(np.uint64(stop))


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
