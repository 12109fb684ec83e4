"""Words for the loops round the kernels, which reach tables, results and machine code by their addresses."""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing.templates import Signature
from numba.extending import intrinsic

from halfspace.hints import Array, Integers
from halfspace.kernels.lowering import Definition, lowered_by


@intrinsic
def _invoke(
    _typing: object,
    address: types.Type,
    parameters: types.Type,
    rows: types.Type,
    points: types.Type,
    flags: types.Type,
) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        step = ir.FunctionType(ir.VoidType(), [ir.IntType(64)] * 4)
        builder.call(builder.inttoptr(args[0], step.as_pointer()), args[1:])
        return context.get_dummy_value()

    return types.none(*[types.int64] * 5), code


def _pointer_to(kind: types.Type) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        return builder.inttoptr(args[0], context.get_value_type(kind).as_pointer())

    return types.CPointer(kind)(types.int64), code


@intrinsic
def _doubles(_typing: object, address: types.Type) -> Definition:
    return _pointer_to(types.float64)


@intrinsic
def _singles(_typing: object, address: types.Type) -> Definition:
    return _pointer_to(types.float32)


@intrinsic
def _integers(_typing: object, address: types.Type) -> Definition:
    return _pointer_to(types.int64)


@intrinsic
def _copy(_typing: object, target: types.Type, source: types.Type, size: types.Type) -> Definition:
    def code(context: BaseContext, builder: ir.IRBuilder, _signature: Signature, args: list[ir.Value]) -> ir.Value:
        to, start = (builder.inttoptr(address, cgutils.voidptr_t) for address in args[:2])
        cgutils.raw_memcpy(builder, to, start, args[2], 1)
        return context.get_dummy_value()

    return types.none(*[types.int64] * 3), code


@lowered_by(_invoke)
def invoke(address: int, table: int, rows: int, points: int, flags: int) -> None:
    """Call the kernel at an address on a tile. ``table`` and ``rows`` are addresses too."""


@lowered_by(_doubles)
def doubles(address: int) -> Array:
    """The float64 numbers from an address on. They can only be indexed."""


@lowered_by(_singles)
def singles(address: int) -> Array:
    """The same in float32."""


@lowered_by(_integers)
def integers(address: int) -> Integers:
    """The same in int64."""


@lowered_by(_copy)
def copy(target: int, source: int, size: int) -> None:
    """So many bytes."""
