"""Vectors of 16 numbers for kernels, which LLVM maps to whatever instructions the processor has.

The inner loops are over a few hundred taxa. Left to vectorise such short loops itself, the
compiler spends most of the time in alias checks and remainders. Arithmetic, comparisons and bit
operators work lane by lane, and a plain number stands for itself in every lane.
These are SIMD vectors, built with `numba.extending` and llvmlite alone.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
#: To mypy a vector is anything; only compiled code can hold one.
Lanes = Any

_ELEMENTS = {
    types.float32: (ir.FloatType(), "f32"),
    types.float64: (ir.DoubleType(), "f64"),
    types.int32: (ir.IntType(32), "i32"),
    types.boolean: (ir.IntType(1), "i1"),
}


def padded(count: int) -> int:
    """The count, rounded up to whole vectors."""
    return -(-count // WIDTH) * WIDTH


class _LanesType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"Lanes({element})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(_ELEMENTS[self.element][0], WIDTH)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.llvm)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, kind: _LanesType) -> Any:
    if isinstance(given, _LanesType):
        return value
    number = context.cast(builder, value, given, kind.element)
    first = builder.insert_element(kind.llvm(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _common(*given: Any) -> _LanesType | None:
    kinds = {kind for kind in given if isinstance(kind, _LanesType)}
    return kinds.pop() if len(kinds) == 1 else None


def _call(builder: Any, name: str, result: Any, *arguments: Any, **flags: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    function = builder.module.declare_intrinsic(name, fnty=signature)
    return builder.call(function, arguments, **flags)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(
        builder.gep(data, [index]), _LanesType(array_type.dtype).llvm.as_pointer()
    )


@intrinsic
def load(_typing: Any, array: Any, _index: Any) -> Any:
    """16 values of a contiguous array from this flat index on. Bounds are not checked."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return _LanesType(array.dtype)(array, types.intp), generate


@intrinsic
def store(_typing: Any, array: Any, _index: Any, value: Any) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        lanes = _as_lanes(context, builder, arguments[2], value, _LanesType(array.dtype))
        builder.store(lanes, _address(context, builder, array, *arguments[:2]), align=4)

    return types.void(array, types.intp, value), generate


@intrinsic
def copy(_typing: Any, target: Any, source: Any, _count: Any) -> Any:
    """Copy so many leading values between contiguous arrays. A loop would be far more code."""
    assert target.dtype == source.dtype

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        kinds = zip((target, source), arguments, strict=False)
        data = (context.make_array(kind)(context, builder, array).data for kind, array in kinds)
        cgutils.raw_memmove(builder, *data, arguments[2], target.dtype.bitwidth // 8)

    return types.void(target, source, types.intp), generate


@intrinsic
def prefetch(_typing: Any, array: Any, _index: Any) -> Any:
    """Ask the processor to cache what `load` would read. Any index is safe."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        address = _address(context, builder, array, *arguments)
        address = builder.bitcast(address, ir.IntType(8).as_pointer())
        for_reading, to_second_level, as_data = map(ir.IntType(32), (0, 2, 1))
        flags = for_reading, to_second_level, as_data
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, *flags)

    return types.void(array, types.intp), generate


def _converter(element: Any) -> Callable[[Any], Lanes]:
    kind = _LanesType(element)

    @intrinsic
    def convert(_typing: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            if not isinstance(value, _LanesType) or value == kind:
                return _as_lanes(context, builder, arguments[0], value, kind)
            if element == types.int32:
                cast = builder.zext if value.element == types.boolean else builder.fptosi
            elif value.element == types.int32:
                cast = builder.sitofp
            else:
                cast = builder.fpext if element == types.float64 else builder.fptrunc
            return cast(arguments[0], kind.llvm)

        return kind(value), generate

    return convert


#: A vector converted to this type, or a number repeated in every lane.
floats, doubles, integers = map(_converter, (types.float32, types.float64, types.int32))


@intrinsic
def reinterpret(_typing: Any, value: Any) -> Any:
    """The bits of floats as integers, or the reverse."""
    kind = _LanesType(types.int32 if value.element == types.float32 else types.float32)
    return kind(value), lambda _context, builder, _, given: builder.bitcast(given[0], kind.llvm)


@intrinsic
def rough_log(_typing: Any, value: Any) -> Any:
    """Read from the bits of positive doubles: 256 × log₂, plus a constant, to within 23."""
    kind, halves = _LanesType(types.int32), ir.VectorType(ir.IntType(32), 2 * WIDTH)

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], halves)
        upper = builder.shuffle_vector(bits, bits, kind.llvm(list(range(1, 2 * WIDTH, 2))))
        return builder.lshr(upper, kind.llvm([12] * WIDTH))

    return kind(value), generate


@intrinsic
def counting(_typing: Any) -> Any:
    """The integers 0 … 15."""
    kind = _LanesType(types.int32)
    return kind(), lambda *_: kind.llvm(list(range(WIDTH)))


@intrinsic
def where(_typing: Any, condition: Any, yes: Any, no: Any) -> Any:
    """Lane by lane, `yes` if the condition holds and otherwise `no`."""
    kind = _common(yes, no)
    assert kind is not None, "one of the choices must be a vector"

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        choices = zip(arguments[1:], (yes, no), strict=True)
        return builder.select(
            arguments[0], *(_as_lanes(context, builder, *c, kind) for c in choices)
        )

    return kind(condition, yes, no), generate


@intrinsic
def true_lanes(_typing: Any, condition: Any) -> Any:
    """An integer whose bit k is set if lane k is true."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(condition), generate


@intrinsic
def trailing_zeros(_typing: Any, _bits: Any) -> Any:
    """The index of the lowest set bit, and so of the first true lane of `true_lanes`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@intrinsic
def lanes_of_bits(_typing: Any, _bits: Any) -> Any:
    """The reverse of `true_lanes`; bits above the sixteenth are ignored."""
    kind = _LanesType(types.boolean)

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(builder.trunc(arguments[0], ir.IntType(WIDTH)), kind.llvm)

    return kind(types.int64), generate


@intrinsic
def shifted(_typing: Any, value: Any, places: Any) -> Any:
    """Lane k takes the value of lane k − places, a constant; the first lanes take 0."""
    if not isinstance(places, types.IntegerLiteral):
        return None
    sources = [WIDTH + lane - places.literal_value for lane in range(WIDTH)]

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        mask = ir.VectorType(ir.IntType(32), WIDTH)(sources)
        return builder.shuffle_vector(value.llvm(None), arguments[0], mask)

    return value(value, places), generate


@intrinsic
def lane(_typing: Any, value: Any, _index: Any) -> Any:
    """The number in one lane."""
    signature = value.element(value, types.int32)
    return signature, lambda _context, builder, _, given: builder.extract_element(*given)


def _reducer(name: str, start: float | None) -> Callable[[Lanes], Any]:
    @intrinsic
    def reduce(_typing: Any, value: Any) -> Any:
        element, suffix = _ELEMENTS[value.element]

        def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            first = [] if start is None else [element(start)]
            full_name = f"llvm.vector.reduce.{name}.v{WIDTH}{suffix}"
            flags = ("reassoc", "nnan", "nsz")
            return _call(builder, full_name, element, *first, *arguments, fastmath=flags)

        return value.element(value), generate

    return reduce


#: The sum and the largest of a vector of floats or doubles.
total, largest = _reducer("fadd", 0.0), _reducer("fmax", None)


def _define(operations: tuple[Any, ...], emit: Callable[..., Any], compares: bool = False) -> None:
    """Teach numba an operator. Its low-level interface compiles far faster than `overload`."""

    def result_type(left: Any, right: Any) -> Any:
        kind = _common(left, right)
        return kind and (_LanesType(types.boolean) if compares else kind)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = _common(*signature.args)
        assert kind is not None
        sides = zip(arguments, signature.args, strict=True)
        real = isinstance(kind.element, types.Float)
        return emit(builder, real, *(_as_lanes(context, builder, *side, kind) for side in sides))

    for operation in operations:
        type_callable(operation)(lambda _context: result_type)
        for scalar in (_LanesType, types.Number, types.Boolean):
            lower_builtin(operation, _LanesType, scalar)(generate)
            if scalar is not _LanesType:
                lower_builtin(operation, scalar, _LanesType)(generate)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, real, *sides: getattr(builder, "f" + name if real else name)(*sides)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, real, *sides: (builder.fcmp_ordered if real else builder.icmp_signed)(
        sign, *sides
    )


def _extreme(sign: str) -> Callable[..., Any]:
    return lambda builder, real, *sides: builder.select(
        _comparison(sign)(builder, real, *sides), *sides
    )


_define((operator.add, operator.iadd), _arithmetic("add"))
_define((operator.sub, operator.isub), _arithmetic("sub"))
_define((operator.mul, operator.imul), _arithmetic("mul"))
_define((operator.truediv,), _arithmetic("div"))
_define((operator.and_,), _arithmetic("and_"))
_define((operator.or_,), _arithmetic("or_"))
_define((operator.lshift,), _arithmetic("shl"))
_define((operator.rshift,), _arithmetic("ashr"))
_define((min,), _extreme("<"))
_define((max,), _extreme(">"))
for _operation, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define((getattr(operator, _operation),), _comparison(_sign), compares=True)
